//! The complete model checker: backtracking over the rules, for predicates that tests on known
//! values cannot decide, and for explaining every failure.
//!
//! It ends on every system. A recursion that marks cells is bounded by the heap. One that only
//! promises cells, such as left recursion, is cut off when it has promised more than are left. In
//! one that promises nothing, each call is first settled as empty, from the automata's table of its
//! empty unfoldings, or else counted as a promise; what can still go round repeats a state, and the
//! memo stops it.

mod agenda;
pub mod analysis;
mod bindings;
mod cells;
mod diagnose;
mod explain;
mod machine;
mod memo;
mod rules;
mod select;

use crate::heap::Names;
use crate::logic::system::{PointsTo, System, UNTYPED};
use crate::support::budget::{Budget, Limit};
use crate::support::intern::Numbering;
use crate::violation::Violation;
use alloc::{format, string::String, vec::Vec};
use analysis::Analysis;
use cells::{Cells, Source};
use core::{fmt::Debug, hash::Hash};
use machine::Machine;

/// The default budget of a search, before what it gets for each cell.
pub const BASE_STEPS: u64 = 50_000_000;
/// What the default budget grows by for each cell that the search reads.
pub const STEPS_PER_CELL: u64 = 500;

/// Calls that a checker has left to the search.
pub type Deferred<V> = Vec<(usize, Vec<Option<V>>)>;

/// Cells as the search sees them.
pub trait Memory {
    /// Locations and fields.
    type Value: Copy + Eq + Hash;
    /// A value as a violation reports it.
    type Shown: Copy + Debug;
    /// Null.
    const NULL: Self::Value;
    /// Whether the cells can be listed without following links. If not, the search lists them only
    /// when it must.
    const IS_LISTED: bool;

    /// Hands over the fields of the cell at `at`, and returns its kind.
    fn read(&self, at: Self::Value, field: &mut dyn FnMut(Self::Value)) -> Option<u64>;
    /// The slot of the cell at `at`, if there is such a cell and it has one.
    fn slot(&self, _at: Self::Value) -> Option<usize> {
        None
    }
    /// The names of the cell's type and fields.
    fn names(&self, at: Self::Value) -> Option<Names>;
    /// The number of cells.
    fn count(&self) -> usize;
    /// Hands over every location that has a cell, and possibly others.
    fn seeds(&self, seed: &mut dyn FnMut(Self::Value));
    /// A value as a violation reports it.
    fn show(value: Self::Value) -> Self::Shown;
}

/// What to decide.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// The rules.
    pub system: &'a System,
    /// What is known of them.
    pub analysis: &'a Analysis,
    /// Whether every cell must be used.
    pub whole: bool,
    /// Whether the budget grows by [`STEPS_PER_CELL`].
    pub grows: bool,
    /// Whether the calls are known to fail, so that only the explanation is wanted.
    pub refuted: bool,
}

/// The outcome of a search.
pub enum Verdict<V, Shown> {
    /// The calls hold of these cells.
    Holds(Vec<V>),
    /// They hold of no cells, or of no set that is large enough.
    Fails(Violation<Shown>),
    /// A limit was reached.
    Undecided(Limit, Violation<Shown>),
}

/// A memory with its values numbered, so that the search itself is compiled once.
struct Numbered<'a, M: Memory> {
    memory: &'a M,
    values: Vec<M::Value>,
    /// The numbers of cells by slot, which spares hashing them, or 0 if there is none yet.
    by_slot: Vec<u32>,
    /// All other values, and their numbers.
    others: (Numbering<M::Value>, Vec<u32>),
}

impl<M: Memory> Numbered<'_, M> {
    fn number(&mut self, value: M::Value) -> u32 {
        if value == M::NULL {
            return 0;
        }
        let (numbers, at) = match self.memory.slot(value) {
            Some(slot) => (&mut self.by_slot, slot),
            None => (&mut self.others.1, self.others.0.insert(value).0),
        };
        if at >= numbers.len() {
            numbers.resize(at + 1, 0);
        }
        if numbers[at] == 0 {
            numbers[at] = self.values.len() as u32;
            self.values.push(value);
        }
        numbers[at]
    }
}

impl<M: Memory> Source for Numbered<'_, M> {
    fn read(&mut self, at: u32, fields: &mut Vec<u32>) -> Option<u64> {
        self.memory.read(self.values[at as usize], &mut |field| fields.push(self.number(field)))
    }

    fn is_listed(&self) -> bool {
        M::IS_LISTED
    }

    fn count(&self) -> usize {
        self.memory.count()
    }

    fn seeds(&mut self) -> Vec<u32> {
        let mut seeds = Vec::new();
        self.memory.seeds(&mut |at| seeds.push(self.number(at)));
        seeds
    }

    fn names(&self, at: u32) -> Option<Names> {
        self.memory.names(self.values[at as usize])
    }

    fn show(&self, value: u32) -> String {
        shown(&M::show(self.values[value as usize]))
    }
}

/// A value as messages print it. Arenas make keys optional only to have a null.
pub fn shown(value: &dyn Debug) -> String {
    let text = format!("{value:?}");
    text.strip_prefix("Some(").and_then(|inner| inner.strip_suffix(')')).unwrap_or(&text).into()
}

/// Decides whether `calls`, separately conjoined, hold of `memory` or of a part of it.
pub fn search<M: Memory>(
    query: &Query<'_>,
    memory: &M,
    calls: &Deferred<M::Value>,
    budget: &mut Budget,
) -> Verdict<M::Value, M::Shown> {
    let mut source = Numbered { memory, values: alloc::vec![M::NULL], by_slot: Vec::new(), others: Default::default() };
    let mut number = |value: &Option<M::Value>| value.map(|value| source.number(value));
    let calls: Deferred<u32> =
        calls.iter().map(|(predicate, arguments)| (*predicate, arguments.iter().map(&mut number).collect())).collect();
    let verdict = decide(query, &mut source, &calls, budget);
    let value = |number: u32| source.values[number as usize];
    let converted = |violation: Violation<u32>| violation.map(|number| M::show(value(number)));
    match verdict {
        Verdict::Holds(cells) => Verdict::Holds(cells.into_iter().map(value).collect()),
        Verdict::Fails(violation) => Verdict::Fails(converted(violation)),
        Verdict::Undecided(limit, violation) => Verdict::Undecided(limit, converted(violation)),
    }
}

fn decide(query: &Query<'_>, source: &mut dyn Source, calls: &Deferred<u32>, budget: &mut Budget) -> Verdict<u32, u32> {
    let mut machine = Machine::new(query, Cells::new(source), calls, budget);
    let checked = &query.system.definitions[calls[0].0];
    let outcome = machine.run();
    let is_refuted = || query.refuted && !is_ambiguous(query.system, &machine.cells);
    match outcome {
        Ok(true) => {
            debug_assert!(
                !is_refuted(),
                "a model was rejected: the heap breaks the contract of `Heap`, or sid has a bug"
            );
            Verdict::Holds(machine.cells.marks.iter().map(|mark| mark.id).collect())
        }
        Err(limit) if !is_refuted() => Verdict::Undecided(limit, explain::undecided(checked, machine.budget.spent())),
        _ => Verdict::Fails(explain::explain(query, checked, &mut machine.cells, &machine.furthest)),
    }
}

/// Whether a cell may have fitted two record types. A generated checker then takes the first rule
/// that fits, so its failure refutes nothing.
fn is_ambiguous(system: &System, cells: &Cells<'_>) -> bool {
    let atoms = system.definitions.iter().flat_map(|definition| &definition.rules).flat_map(|rule| &rule.cells);
    let mut kinds = atoms.map(PointsTo::kind).filter(|&kind| kind != UNTYPED);
    cells.has_untyped && kinds.next().is_some_and(|first| kinds.any(|kind| kind != first))
}
