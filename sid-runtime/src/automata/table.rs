//! What a fixed point leaves behind: the states of each predicate, each with a smallest unfolding.

use super::summary::{POINTS_TO, Summary, UNSATISFIABLE};
use crate::logic::system::System;
use crate::support::{intern::Slices, varint};
use alloc::{vec, vec::Vec};

/// One way to reach a state.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// The rule.
    pub rule: usize,
    /// For each of its calls, a state of the callee.
    pub children: Vec<u32>,
}

/// The states of one predicate, by ascending size.
#[derive(Clone, Debug, Default)]
pub struct StateTable {
    summaries: Slices,
    /// The rule and the children, which are mostly small numbers.
    first_steps: Slices<u8>,
    sizes: Vec<u64>,
    by_points_to: [Option<usize>; 2],
    transitions: Vec<Vec<Derivation>>,
    /// For each rule, whether a satisfiable unfolding begins with it.
    pub live_rules: Vec<bool>,
}

impl StateTable {
    /// Adds a state with the first step and the size of its smallest unfolding.
    pub fn push(&mut self, summary: &[u32], rule: u32, children: &[u32], size: u64) {
        self.by_points_to[usize::from(Summary(summary).has(POINTS_TO))].get_or_insert(self.sizes.len());
        self.summaries.push(summary);
        self.first_steps.push_with(|bytes| {
            varint::write(&[rule], bytes);
            varint::write(children, bytes);
        });
        self.sizes.push(size);
    }

    /// Notes one more way to reach a state.
    pub fn add_transition(&mut self, state: usize, rule: usize, children: &[u32]) {
        self.transitions.resize_with(self.count(), Vec::new);
        self.transitions[state].push(Derivation { rule, children: children.to_vec() });
    }

    /// The number of states.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// The summary of a state.
    #[inline(always)]
    pub fn summary(&self, state: usize) -> Summary<'_> {
        Summary(self.summaries.get(state))
    }

    /// The satisfiable states and their summaries.
    pub fn satisfiable(&self) -> impl Iterator<Item = (usize, Summary<'_>)> {
        (0..self.count()).map(|state| (state, self.summary(state))).filter(|(_, summary)| !summary.has(UNSATISFIABLE))
    }

    /// The number of rule applications in the state's smallest unfolding.
    #[inline(always)]
    pub fn size(&self, state: usize) -> u64 {
        self.sizes[state]
    }

    /// The rule with which that unfolding begins, and the states of its calls.
    pub fn first_step(&self, state: usize) -> (u32, Vec<u32>) {
        let mut numbers = varint::read(self.first_steps.get(state));
        (numbers.next().expect("a first step has a rule"), numbers.collect())
    }

    /// All ways to reach a satisfiable state, if the fixed point was asked for them.
    pub fn derivations(&self, state: usize) -> &[Derivation] {
        self.transitions.get(state).map_or(&[], Vec::as_slice)
    }

    /// The memory in use, but for the transitions.
    pub(super) fn bytes(&self) -> usize {
        self.summaries.bytes() + self.first_steps.bytes() + size_of::<u64>() * self.count()
    }

    pub(super) fn smallest_with_points_to(&self, wanted: bool) -> Option<usize> {
        self.by_points_to[usize::from(wanted)]
    }
}

/// The states of a system's predicates.
#[derive(Clone, Debug)]
pub struct Tables {
    /// By predicate. Empty for one that the fixed point did not need or spliced into its caller.
    pub predicates: Vec<StateTable>,
    /// The state of the first root that met the goal.
    pub found: Option<usize>,
    /// How often each shortcut was taken.
    pub shortcuts: Shortcuts,
    spliced: Vec<bool>,
}

/// Counts by which tests and benchmarks know what they have exercised.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shortcuts {
    /// Joins that left no choice, and were made on sets of bits.
    pub forced: u64,
    /// Look-ups of states in an index.
    pub indexed: u64,
}

impl Tables {
    /// Tables with no states yet.
    pub fn new(system: &System, spliced: Vec<bool>) -> Self {
        let table = |rules| StateTable { live_rules: vec![false; rules], ..StateTable::default() };
        let predicates = system.definitions.iter().map(|definition| table(definition.rules.len())).collect();
        Tables { predicates, found: None, shortcuts: Shortcuts::default(), spliced }
    }

    /// The rules of a state's smallest unfolding, in preorder.
    pub fn choices(&self, system: &System, predicate: usize, state: usize) -> impl Iterator<Item = usize> {
        // A spliced predicate has no states: its calls take theirs from the enclosing production,
        // which is why predicates and states are stacked apart.
        let (mut predicates, mut states) = (vec![predicate], vec![state as u32]);
        core::iter::from_fn(move || {
            let predicate = predicates.pop()?;
            let mut rule = 0;
            if !self.spliced[predicate] {
                let (first, children) = self.predicates[predicate].first_step(states.pop()? as usize);
                states.extend(children.iter().rev());
                rule = first as usize;
            }
            predicates.extend(system.definitions[predicate].rules[rule].calls.iter().rev().map(|call| call.predicate));
            Some(rule)
        })
    }
}
