//! Which large tables have an index, and on which parameters.
//!
//! A table gets one index for each set of parameters that it shares with the calls joined before
//! it. The index is on the parameters of which something is known when the table is asked, the most
//! often known first. That is seen from the questions so far, and revised ever more rarely.

use super::Calls;
use super::trie::{Scratch, Trie};
use crate::automata::frame::Frame;
use crate::automata::summary::Summary;
use crate::logic::system::Var;
use crate::support::budget::{Budget, Limit};
use crate::support::intern::Interner;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;
use core::ops::ControlFlow;

/// A table with fewer states is scanned.
const LARGE: usize = 64;
/// Making an index costs about as much as this many scans, so that many come first.
const FIRST_REVISION: u64 = 16;
/// The questions between two revisions grow by this factor.
const REVISION_GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct IndexId(usize);

#[derive(Clone, Debug)]
struct Index {
    /// It has no positions, and no states, while scanning is as good.
    trie: Trie,
    questions: u64,
    next_revision: u64,
    /// For each argument, in how many questions since the last revision something was known of it.
    known: Vec<u64>,
}

impl Index {
    fn new(arity: usize) -> Index {
        Index { trie: Trie::new(Vec::new()), questions: 0, next_revision: FIRST_REVISION, known: vec![0; arity] }
    }

    fn bytes(&self) -> usize {
        /// The struct's size differs between machines, and limits on memory must not.
        const FIXED: usize = 256;
        FIXED + self.known.len() * size_of::<u64>() + self.trie.bytes()
    }

    fn note_question(&mut self, frame: &Frame, arguments: &[Var]) {
        for (known, &argument) in self.known.iter_mut().zip(arguments) {
            *known += u64::from(frame.constrains(argument));
        }
        self.questions += 1;
        if self.questions == self.next_revision {
            self.revise();
        }
    }

    fn revise(&mut self) {
        let known = |position: Var| self.known[position - 1];
        let mut positions: Vec<Var> = (1..=self.known.len()).filter(|&position| known(position) > 0).collect();
        positions.sort_by_key(|&position| Reverse(known(position)));
        if positions != self.trie.positions() {
            self.trie = Trie::new(positions);
        }
        self.known.fill(0);
        self.next_revision *= REVISION_GROWTH;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Indexes {
    /// For each index, its table and then the shared arguments.
    keys: Interner,
    indexes: Vec<Index>,
    key: Vec<u32>,
    scratch: Scratch,
    bytes: usize,
    look_ups: u64,
}

impl Indexes {
    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.keys.bytes()
    }

    pub(super) fn look_ups(&self) -> u64 {
        self.look_ups
    }

    /// An index with all states on offer to `call`, or `None` if they are to be scanned.
    #[inline(always)]
    pub(super) fn choose(
        &mut self,
        calls: &impl Calls,
        call: usize,
        frame: &Frame,
        is_shared: impl Fn(Var) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<IndexId>, Limit> {
        let offered = calls.states(call);
        let Some(table) = calls.growing_table(call).filter(|_| offered.end - offered.start >= LARGE) else {
            return Ok(None);
        };
        self.key.clear();
        self.key.push(table);
        let arguments = calls.arguments(call).iter().zip(0..);
        self.key.extend(arguments.filter(|&(&argument, _)| is_shared(argument)).map(|(_, at)| at));
        self.update(calls, call, frame, budget)
    }

    /// Brings the index for `self.key` up to date.
    fn update(
        &mut self,
        calls: &impl Calls,
        call: usize,
        frame: &Frame,
        budget: &mut Budget,
    ) -> Result<Option<IndexId>, Limit> {
        let arguments = calls.arguments(call);
        let (number, is_new) = self.keys.insert(&self.key);
        if is_new {
            self.indexes.push(Index::new(arguments.len()));
        } else {
            self.bytes -= self.indexes[number].bytes();
        }
        let index = &mut self.indexes[number];
        index.note_question(frame, arguments);
        let is_useful = !index.trie.positions().is_empty();
        while is_useful && index.trie.count() < calls.states(call).end {
            let summary = Summary(calls.summary(call, index.trie.count()));
            budget.spend(1 + (arguments.len() + summary.0.len()) as u64 / 4)?;
            index.trie.push(summary, arguments.len(), &mut self.scratch);
            if self.bytes + index.bytes() > budget.memory() {
                return Err(Limit::Memory);
            }
        }
        self.bytes += index.bytes();
        Ok(is_useful.then_some(IndexId(number)))
    }

    /// Reports states that `frame` admits for `call`, until `visit` breaks. All others contradict it.
    fn look_up(
        &mut self,
        IndexId(number): IndexId,
        calls: &impl Calls,
        call: usize,
        frame: &Frame,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> u64 {
        self.look_ups += 1;
        let (arguments, offered) = (calls.arguments(call), calls.states(call));
        let fits = |state: usize| offered.contains(&state) && frame.admits(calls.summary(call, state), arguments);
        self.indexes[number].trie.walk(frame, arguments, &mut self.scratch, |state| {
            if fits(state as usize) { visit(state) } else { ControlFlow::Continue(()) }
        })
    }

    /// Whether more than one state may fit.
    pub(super) fn has_several(
        &mut self,
        index: IndexId,
        calls: &impl Calls,
        call: usize,
        frame: &Frame,
        steps: &mut u64,
    ) -> bool {
        let mut count = 0;
        *steps += self.look_up(index, calls, call, frame, |_| {
            count += 1;
            if count > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        count > 1
    }

    /// Appends the states that may fit, in ascending order.
    pub(super) fn list(
        &mut self,
        index: IndexId,
        calls: &impl Calls,
        call: usize,
        frame: &Frame,
        steps: &mut u64,
        matches: &mut Vec<u32>,
    ) {
        let start = matches.len();
        *steps += self.look_up(index, calls, call, frame, |state| {
            matches.push(state);
            ControlFlow::Continue(())
        });
        matches[start..].sort_unstable();
    }

    /// Of the states that [`list`](Self::list) left out, those that stand for all: a contradiction
    /// keeps nothing of a state but its size and whether it has a points-to.
    pub(super) fn smallest_misfits(&self, IndexId(number): IndexId, matches: &[u32]) -> [Option<u32>; 2] {
        self.indexes[number].trie.first_others(matches)
    }
}
