//! What generated checkers run on, and the hand-over from them to the search.

pub mod footprint;
pub mod heap_walk;
pub mod live_walk;
pub mod rooted;
pub mod scope;
pub mod stack;
pub mod thread;

use crate::search::{self, Deferred, Memory, Query, Verdict};
use crate::support::budget::Budget;
use crate::tables::specification::Entry;
use crate::violation::Violation;
use alloc::vec::Vec;

/// What a points-to atom asks of a cell, and the `K` fields that the checker wants from it.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<const K: usize> {
    /// The record kind.
    pub kind: u64,
    /// The number of fields.
    pub count: usize,
    /// The positions of the wanted fields.
    pub wanted: [usize; K],
}

/// One run of a generated checker over some memory.
pub trait Walk {
    /// Locations and fields.
    type Value: Copy + Eq;
    /// What it takes to mark a cell that has been read.
    type Place: Copy;
    /// Null.
    const NULL: Self::Value;
    /// Whether every cell has a record type, so that none fits patterns of two types.
    const IS_TYPED: bool = false;

    /// The wanted fields of the cell at `at`, if there is one that fits the pattern.
    fn read<const K: usize>(&self, at: Self::Value, pattern: Pattern<K>) -> Option<(Self::Place, [Self::Value; K])>;

    /// Marks a cell as used; `None` if it was already.
    fn claim(&mut self, place: Self::Place) -> Option<()>;

    /// Leaves a call to the search. An argument that is `None` may be anything.
    fn defer(&mut self, predicate: usize, arguments: &[Option<Self::Value>]);

    /// The number of cells in the memory, if that is known.
    #[inline(always)]
    fn size(&self) -> Option<usize> {
        None
    }

    /// Adds a cell to the footprint, if one is wanted.
    #[inline(always)]
    fn list(&mut self, _at: Self::Value) {}

    /// Counts cells that are known to differ without marks.
    fn add_unmarked(&mut self, cells: usize);
}

/// Where a generated checker stopped, short of a plain success.
pub(crate) enum Unfinished<'a, M: Memory> {
    /// The heap is not a model; only the reason is missing.
    Refuted,
    /// It has shown nothing.
    Open,
    /// The heap is a model if these calls hold of this rest of it.
    Rest(&'a M, &'a Deferred<M::Value>),
}

/// The cells that a search has used.
pub(crate) enum Found<V> {
    All(Vec<V>),
    Rest(Vec<V>),
}

/// Decides what a generated checker has not, and explains a failure.
pub(crate) fn conclude<M: Memory>(
    memory: &M,
    entry: Entry,
    arguments: &[M::Value],
    whole: bool,
    steps: Option<u64>,
    unfinished: Unfinished<'_, M>,
) -> Result<Found<M::Value>, Violation<M::Shown>> {
    let loaded = entry.loaded();
    let steps = steps.or(entry.budget());
    let run = |memory: &M, calls: &Deferred<M::Value>, grows: bool, refuted: bool| {
        let mut budget = Budget::steps(steps.filter(|_| !grows).unwrap_or(search::BASE_STEPS));
        let query = Query { system: &loaded.system, analysis: loaded.analysis(), whole, grows, refuted };
        search::search(&query, memory, calls, &mut budget)
    };
    let refuted = match unfinished {
        Unfinished::Refuted => true,
        Unfinished::Open => false,
        Unfinished::Rest(rest, calls) => match run(rest, calls, steps.is_none(), false) {
            Verdict::Holds(cells) => return Ok(Found::Rest(cells)),
            Verdict::Undecided(_, violation) => {
                return Err(violation.about(&loaded.system.definitions[entry.predicate]));
            }
            Verdict::Fails(_) => true,
        },
    };
    let call = alloc::vec![(entry.predicate, arguments.iter().copied().map(Some).collect())];
    // A tight budget bounds the decision, and should not spoil the explanation of one already made.
    match run(memory, &call, steps.is_none() || refuted, refuted) {
        Verdict::Holds(cells) => Ok(Found::All(cells)),
        Verdict::Fails(violation) | Verdict::Undecided(_, violation) => Err(violation),
    }
}
