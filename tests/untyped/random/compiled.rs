//! The random systems that the build script has put through `sid!`, behind one interface.

use crate::live::{Owned, Shared};
use sid::bitflags::Flags;
use sid::{Address, AtomId, Footprint, Formula, Generator, Predicate, Snapshot, Variable, Violation};
use sid_tests::{bridge, heaps::Instance, rules::Rules};
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// A state, as the names of its flags.
pub type FlagNames = BTreeSet<String>;
type Row = (usize, &'static [usize], FlagNames);

pub struct Automaton {
    pub states: fn() -> Vec<FlagNames>,
    pub row: fn(usize) -> Option<Row>,
    pub rule: fn(usize, &[usize]) -> FlagNames,
}

pub type LiveVerdict = Result<usize, Violation<Address>>;
type LiveChecks = (fn(&[Option<&Shared<'_>>]) -> LiveVerdict, fn(&[Option<&Owned>]) -> LiveVerdict);
/// From a size and a seed to a model and a near miss.
type Samples = Box<dyn Fn(usize, u64) -> [Option<Instance>; 2]>;

pub struct Checkers {
    pub check: fn(&Snapshot, &[u64]) -> Result<(), Violation>,
    pub footprint: fn(&Snapshot, &[u64]) -> Result<Footprint, Violation>,
    pub live: Option<LiveChecks>,
    pub call: fn(&mut Formula, &[Variable]) -> AtomId,
    pub generator: fn() -> Samples,
}

/// A system, with its generated items by predicate. A wide system has no `checkers`.
pub struct Compiled {
    pub rules: Rules,
    pub automata: Vec<Automaton>,
    pub checkers: Vec<Checkers>,
}

fn flags<State: Flags>(state: &State) -> FlagNames {
    state.iter_names().map(|(name, _)| name.into()).collect()
}

fn generator<const N: usize>(predicate: Predicate<N>) -> Samples {
    let generator = Generator::new(predicate);
    Box::new(move |cells, seed| {
        [generator.valid(cells, seed), generator.near_miss(cells, seed)].map(|sample| {
            sample.map(|sample| Instance { cells: bridge::cells(&sample.heap), arguments: sample.arguments.into() })
        })
    })
}

#[allow(unused_variables, reason = "a predicate may have no parameter, and a rule no call")]
pub static SYSTEMS: LazyLock<Vec<Compiled>> = LazyLock::new(|| include!(concat!(env!("OUT_DIR"), "/systems.rs")));

/// Every predicate that has checkers: its system, its number, and those.
pub fn predicates() -> impl Iterator<Item = (&'static Rules, usize, &'static Checkers)> {
    SYSTEMS
        .iter()
        .flat_map(|system| system.checkers.iter().enumerate().map(|(at, checkers)| (&system.rules, at, checkers)))
}
