//! The choice of one state for each call of a symbolic heap.
//!
//! Calls are joined one at a time. A call with a single state left goes first, a partial
//! combination is dropped at its first contradiction, and one that looks the same as an earlier one
//! from the variables that still matter is not pursued again. The states of a large table are
//! looked up by what is known of the arguments, and those of a small one are scanned.

mod indexes;
mod trie;

use super::frame::{Checkpoint, Frame};
use super::project::{Projector, Roots};
use super::summary::{MAX_POSITION, Summary, Tracking, UNSATISFIABLE};
use crate::logic::system::Var;
use crate::support::budget::{Budget, Limit};
use crate::support::intern::Interner;
use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};
use indexes::{IndexId, Indexes};

/// The memo starts afresh at this size, which costs time but no answers.
const MEMO_BYTES: usize = 1 << 27;

/// The calls to join, numbered from 0, and the states on offer for each.
pub trait Calls {
    /// The number of calls.
    fn count(&self) -> usize;
    /// The arguments of a call.
    fn arguments(&self, call: usize) -> &[Var];
    /// The numbers of the states on offer.
    fn states(&self, call: usize) -> Range<usize>;
    /// A number for the call's table, if later joins meet the same table under it, with states added
    /// at most. Only such a table is indexed, and all of it must be on offer but for its last state.
    #[inline(always)]
    fn growing_table(&self, _call: usize) -> Option<u32> {
        None
    }
    /// The summary of one of them.
    fn summary(&self, call: usize, state: usize) -> &[u32];
    /// The size of its smallest unfolding, which grows with its number. A join pursues a repeat only if it is smaller.
    fn size(&self, call: usize, state: usize) -> u64;
}

/// What a join is after.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    /// The variables that the resulting summaries speak of.
    pub interface: &'a [Var],
    /// The variables that count as free.
    pub roots: Roots<'a>,
    /// What the summaries track.
    pub tracking: Tracking,
    /// Report every consistent combination, not just one for each result.
    pub exhaustive: bool,
    /// The call to begin with.
    pub first: Option<usize>,
}

/// The state of a call that has none yet.
pub const OPEN: u32 = u32::MAX;

/// What a join reports: the state chosen for each call, and how it turned out.
#[derive(Clone, Copy, Debug)]
pub enum Outcome<'a> {
    /// Every call has a state, and this is the summary of the whole.
    Consistent(&'a [u32], &'a [u32]),
    /// The states chosen so far contradict each other; the other calls are [`OPEN`].
    Contradictory(&'a [u32]),
}

#[derive(Clone, Copy, Debug)]
struct Level {
    call: usize,
    /// The states left to try: their numbers or, if they were looked up, their places in `matches`.
    next: usize,
    end: usize,
    /// Where its states begin in `matches`, if they were looked up.
    first_match: Option<usize>,
    /// No call before this one is open.
    first_open: usize,
    branches: bool,
    checkpoint: Checkpoint,
    size: u64,
}

/// Reusable working memory for joins.
#[derive(Clone, Debug, Default)]
pub struct Join {
    /// The facts that hold before any call is joined. Load it before [`run`](Self::run).
    pub frame: Frame,
    projector: Projector,
    levels: Vec<Level>,
    chosen: Vec<u32>,
    /// For each variable, its occurrences in the interface and in open calls, and in joined calls.
    uses: Vec<(u32, u32)>,
    live: Vec<Var>,
    key: Vec<u32>,
    memo: Interner,
    memo_sizes: Vec<u64>,
    indexes: Indexes,
    /// The states that were looked up, level after level.
    matches: Vec<u32>,
}

impl Join {
    /// The memory that its indexes take.
    pub(super) fn bytes(&self) -> usize {
        self.indexes.bytes()
    }

    /// How often an index was asked.
    pub(super) fn look_ups(&self) -> u64 {
        self.indexes.look_ups()
    }

    /// Reports combinations to `visit` until it breaks, and returns whether it did.
    pub fn run(
        &mut self,
        calls: &impl Calls,
        question: &Question<'_>,
        budget: &mut Budget,
        mut visit: impl FnMut(Outcome<'_>) -> ControlFlow<()>,
    ) -> Result<bool, Limit> {
        self.prepare(calls, question);
        budget.spend((self.uses.len() + calls.count()) as u64 / 4 + 1)?;
        let mut size = 0;
        loop {
            if self.levels.len() == calls.count() {
                budget.spend(self.projection_cost())?;
                self.key.clear();
                self.projector.project(
                    &self.frame,
                    question.interface,
                    question.roots,
                    question.tracking,
                    &mut self.key,
                );
                if visit(Outcome::Consistent(&self.chosen, &self.key)).is_break() {
                    return Ok(true);
                }
            } else {
                let level = self.select(calls, question, size, budget)?;
                self.count_uses(calls.arguments(level.call), 1);
                self.levels.push(level);
            }
            loop {
                let Some(level) = self.levels.last_mut() else { return Ok(false) };
                let Level { call, next, end, first_match, branches, checkpoint, size: before, .. } = *level;
                if next == end {
                    self.levels.pop();
                    if let Some(first) = first_match {
                        self.matches.truncate(first);
                    }
                    self.chosen[call] = OPEN;
                    self.count_uses(calls.arguments(call), -1);
                    continue;
                }
                level.next += 1;
                let state = if first_match.is_some() { self.matches[next] as usize } else { next };
                self.chosen[call] = state as u32;
                let summary = calls.summary(call, state);
                budget.spend(1 + Summary(summary).weight() / 4)?;
                self.frame.roll_back(checkpoint);
                if !self.frame.apply(summary, calls.arguments(call)) {
                    if visit(Outcome::Contradictory(&self.chosen)).is_break() {
                        return Ok(true);
                    }
                    continue;
                }
                size = before.saturating_add(calls.size(call, state));
                let may_repeat = branches && !question.exhaustive && self.levels.len() < calls.count();
                if !may_repeat || self.is_new(question, size, budget)? {
                    break;
                }
            }
        }
    }

    fn prepare(&mut self, calls: &impl Calls, question: &Question<'_>) {
        self.levels.clear();
        self.matches.clear();
        self.chosen.clear();
        self.chosen.resize(calls.count(), OPEN);
        self.uses.clear();
        self.uses.resize(self.frame.variables(), (0, 0));
        for call in 0..calls.count() {
            for &variable in calls.arguments(call) {
                self.uses[variable].0 += 1;
            }
        }
        for &variable in question.interface {
            self.uses[variable].0 += 1;
        }
        self.memo.clear();
        self.memo_sizes.clear();
    }

    #[inline]
    fn count_uses(&mut self, arguments: &[Var], joined: i32) {
        for &variable in arguments {
            let (open, done) = &mut self.uses[variable];
            *open = open.wrapping_add_signed(-joined);
            *done = done.wrapping_add_signed(joined);
        }
    }

    fn projection_cost(&self) -> u64 {
        (self.frame.variables() + self.frame.edges.len()) as u64 / 2 + 1
    }

    /// The first open call with at most one state left, or else the one most tied to those joined.
    #[inline]
    fn select(
        &mut self,
        calls: &impl Calls,
        question: &Question<'_>,
        size: u64,
        budget: &mut Budget,
    ) -> Result<Level, Limit> {
        let mut first_open = self.levels.last().map_or(0, |level| level.first_open);
        while self.chosen[first_open] != OPEN {
            first_open += 1;
        }
        let checkpoint = self.frame.checkpoint();
        let mut best =
            Level { call: 0, next: 0, end: 0, first_match: None, first_open, branches: true, checkpoint, size };
        if let Some(call) = question.first.filter(|_| self.levels.is_empty()) {
            let Range { start, end } = calls.states(call);
            return Ok(Level { call, next: start, end, branches: end - start > 1, ..best });
        }
        let (mut best_ties, mut best_index, mut tested) = (None, None, 0);
        for call in first_open..self.chosen.len() {
            if self.chosen[call] != OPEN {
                continue;
            }
            let is_tied = |variable: Var| variable != 0 && self.uses[variable].1 > 0;
            let index = self.indexes.choose(calls, call, &self.frame, is_tied, budget)?;
            let (left, branches) = match index {
                Some(index) => (0..0, self.indexes.has_several(index, calls, call, &self.frame, &mut tested)),
                None => self.states_left(calls, call, question, &mut tested),
            };
            // Contradictions are results, too, where unsatisfiable unfoldings count.
            let Range { start, end } = if question.tracking & UNSATISFIABLE == 0 { left } else { calls.states(call) };
            let level = Level { call, next: start, end, branches, ..best };
            if !branches {
                (best, best_index) = (level, index);
                break;
            }
            let ties = Some(calls.arguments(call).iter().filter(|&&variable| is_tied(variable)).count());
            if ties > best_ties {
                (best, best_index, best_ties) = (level, index, ties);
            }
        }
        if let Some(index) = best_index {
            let Range { start, end } = self.look_up(index, calls, best.call, question, &mut tested);
            best = Level { next: start, end, first_match: Some(start), ..best };
        }
        budget.spend(tested)?;
        Ok(best)
    }

    /// Adds to `matches` the states of `call` that are worth trying, and gives their places.
    fn look_up(
        &mut self,
        index: IndexId,
        calls: &impl Calls,
        call: usize,
        question: &Question<'_>,
        tested: &mut u64,
    ) -> Range<usize> {
        let start = self.matches.len();
        self.indexes.list(index, calls, call, &self.frame, tested, &mut self.matches);
        if question.tracking & UNSATISFIABLE != 0 {
            let misfits = self.indexes.smallest_misfits(index, &self.matches[start..]);
            let offered = calls.states(call);
            self.matches.extend(misfits.into_iter().flatten().filter(|&state| offered.contains(&(state as usize))));
            self.matches[start..].sort_unstable();
        }
        start..self.matches.len()
    }

    /// A range that holds the states of `call` that are worth trying, and whether they are several.
    /// Of states that would add the same single fact, the first, which is the smallest, will do.
    #[inline(always)]
    fn states_left(
        &self,
        calls: &impl Calls,
        call: usize,
        question: &Question<'_>,
        tested: &mut u64,
    ) -> (Range<usize>, bool) {
        let (arguments, Range { start, end }) = (calls.arguments(call), calls.states(call));
        let effect = |state: usize| self.frame.sole_effect(calls.summary(call, state), arguments, question.tracking);
        let tries_all = question.exhaustive || question.tracking & UNSATISFIABLE != 0;
        let (mut first, mut state) = (end, start);
        while state < end {
            *tested += 1;
            if self.frame.admits(calls.summary(call, state), arguments) {
                if first == end {
                    first = state;
                } else if tries_all || effect(first).is_none_or(|same| Some(same) != effect(state)) {
                    return (first..end, true);
                }
            }
            state += 1;
        }
        (first..end.min(first + 1), false)
    }

    /// Whether no earlier partial combination, at most as large, has the same future.
    fn is_new(&mut self, question: &Question<'_>, size: u64, budget: &mut Budget) -> Result<bool, Limit> {
        budget.spend(self.projection_cost())?;
        self.live.clear();
        self.live.extend((1..self.uses.len()).filter(|&variable| self.uses[variable].0 > 0));
        if self.live.len() > MAX_POSITION {
            return Ok(true);
        }
        self.key.clear();
        let open = |states: &[u32]| states.iter().fold(0, |word, &state| word << 1 | u32::from(state == OPEN));
        self.key.extend(self.chosen.chunks(32).map(open));
        self.projector.project(
            &self.frame,
            &self.live,
            Roots { interface: true, ..question.roots },
            question.tracking,
            &mut self.key,
        );
        if self.memo.bytes() > MEMO_BYTES {
            self.memo.clear();
            self.memo_sizes.clear();
        }
        let (entry, new) = self.memo.insert(&self.key);
        if new {
            self.memo_sizes.push(size);
        }
        let smaller = size < self.memo_sizes[entry];
        if smaller {
            self.memo_sizes[entry] = size;
        }
        Ok(new || smaller)
    }
}
