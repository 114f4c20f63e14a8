//! The unfoldings of a formula, one by one, smallest first.

use crate::rewrite::substituted;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::reversed;
use sid_runtime::{Budget, Limit, SymbolicHeap, System, Unfolding};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

/// The size of the smallest unfolding of each predicate, satisfiable or not, if there is one.
fn least_sizes(system: &System) -> Vec<Option<u64>> {
    let (callers, mut sizes) = (reversed(&system.call_graph()), vec![None; system.definitions.len()]);
    let mut pending: std::collections::VecDeque<usize> = (0..sizes.len()).rev().collect();
    while let Some(predicate) = pending.pop_front() {
        let least = system.definitions[predicate].rules.iter().filter_map(|rule| remaining(rule, &sizes)).min();
        let least = least.map(|size| size.saturating_add(1));
        if std::mem::replace(&mut sizes[predicate], least) != least {
            pending.extend(&callers[predicate]);
        }
    }
    sizes
}

fn remaining(heap: &SymbolicHeap, sizes: &[Option<u64>]) -> Option<u64> {
    heap.calls.iter().try_fold(0_u64, |sum, call| Some(sum.saturating_add(sizes[call.predicate]?)))
}

#[derive(PartialEq, Eq)]
struct Partial {
    /// The least size when finished, the rules applied so far, and a serial number.
    priority: (Reverse<u64>, u64, Reverse<u64>),
    heap: SymbolicHeap,
}

impl Ord for Partial {
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority.cmp(&other.priority)
    }
}

impl PartialOrd for Partial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A best-first search over partial unfoldings.
pub struct Unfoldings<'a> {
    system: &'a System,
    sizes: Vec<Option<u64>>,
    only_satisfiable: bool,
    queue: BinaryHeap<Partial>,
    added: u64,
}

impl<'a> Unfoldings<'a> {
    /// The search, at its start.
    pub fn new(system: &'a System, formula: &SymbolicHeap, only_satisfiable: bool) -> Self {
        let mut this =
            Unfoldings { system, sizes: least_sizes(system), only_satisfiable, queue: BinaryHeap::new(), added: 0 };
        this.add(formula.clone(), 0);
        this
    }

    fn add(&mut self, heap: SymbolicHeap, applied: u64) {
        if let Some(rest) =
            remaining(&heap, &self.sizes).filter(|_| !self.only_satisfiable || Frame::of(&heap).is_some())
        {
            self.added += 1;
            self.queue.push(Partial {
                priority: (Reverse(applied.saturating_add(rest)), applied, Reverse(self.added)),
                heap,
            });
        }
    }

    /// The next unfolding, with repeated names left as they are.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<SymbolicHeap>, Limit> {
        while let Some(Partial { priority: (_, applied, _), heap }) = self.queue.pop() {
            let Some(call) = heap.calls.first() else { return Ok(Some(heap)) };
            for rule in &self.system.definitions[call.predicate].rules {
                self.add(substituted(&heap, 0, rule), applied + 1);
            }
            budget.spend(2 * heap.weight() * self.system.definitions[call.predicate].rules.len() as u64)?;
            if self.queue.len().saturating_mul(96 * heap.weight() as usize) > budget.memory() {
                return Err(Limit::Memory);
            }
        }
        Ok(None)
    }
}

/// All unfoldings of `formula`, satisfiable or not, by the number of rules that they apply. There
/// may be infinitely many.
///
/// ```
/// use sid_core::{Document, Format, unfoldings};
///
/// let lists = Document::read("ls(x, y) <= emp : {x = y} | x -> u * ls(u, y)", Format::Harrsh).unwrap();
/// let third = unfoldings(&lists.system, &lists.system.call(0)).nth(2).unwrap();
/// assert_eq!(third.to_string(), "exists u u1. x -> u * u -> u1 : { u1 = y }");
/// ```
pub fn unfoldings<'a>(system: &'a System, formula: &SymbolicHeap) -> impl Iterator<Item = Unfolding> + use<'a> {
    let mut search = Unfoldings::new(system, formula, false);
    std::iter::from_fn(move || search.next(&mut Budget::unlimited()).ok()?.map(Unfolding::new))
}
