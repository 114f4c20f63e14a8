//! The states on offer to the calls of a rule when one of them has a new state.

use crate::automata::join::{Calls, OPEN};
use crate::automata::summary::{POINTS_TO, Summary};
use crate::automata::table::StateTable;
use crate::logic::system::{Call, Var};
use alloc::vec::Vec;
use core::ops::Range;

/// The calls of a production when `trigger` has just got a new state. Earlier calls of the same
/// predicate keep to the old states, so that each combination comes up once.
pub(super) struct Delta<'a> {
    pub(super) calls: &'a [Call],
    pub(super) tables: &'a [StateTable],
    pub(super) trigger: usize,
}

impl Delta<'_> {
    #[inline(always)]
    fn table(&self, call: usize) -> &StateTable {
        &self.tables[self.calls[call].predicate]
    }

    /// The size of the chosen states together.
    pub(super) fn total(&self, chosen: &[u32]) -> u64 {
        (0..chosen.len()).fold(0, |sum, call| sum.saturating_add(self.size(call, chosen[call] as usize)))
    }

    /// The smallest way to fill the open calls so that the calls do, or do not, have a points-to.
    pub(super) fn complete(&self, chosen: &[u32], points_to: Option<bool>) -> Option<Vec<u32>> {
        let smallest = |call: usize, wanted: Option<bool>| -> Option<u32> {
            let range =
                if chosen[call] == OPEN { self.states(call) } else { chosen[call] as usize..chosen[call] as usize + 1 };
            let state = match wanted {
                Some(wanted) if range.len() > 1 => self.table(call).smallest_with_points_to(wanted)?,
                _ => range.start,
            };
            let has = Summary(self.summary(call, state)).has(POINTS_TO);
            (range.contains(&state) && wanted.is_none_or(|wanted| wanted == has)).then_some(state as u32)
        };
        let each = points_to.filter(|&wanted| !wanted);
        let mut filled: Vec<u32> = (0..chosen.len()).map(|call| smallest(call, each)).collect::<Option<_>>()?;
        if points_to == Some(true) {
            let extra = |&(call, state): &(usize, u32)| {
                self.size(call, state as usize) - self.size(call, filled[call] as usize)
            };
            let (call, state) =
                (0..chosen.len()).filter_map(|call| Some((call, smallest(call, points_to)?))).min_by_key(extra)?;
            filled[call] = state;
        }
        Some(filled)
    }
}

impl Calls for Delta<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.calls.len()
    }

    #[inline(always)]
    fn arguments(&self, call: usize) -> &[Var] {
        &self.calls[call].arguments
    }

    #[inline(always)]
    fn states(&self, call: usize) -> Range<usize> {
        let count = self.table(call).count();
        if call == self.trigger {
            count - 1..count
        } else if call < self.trigger && self.calls[call].predicate == self.calls[self.trigger].predicate {
            0..count - 1
        } else {
            0..count
        }
    }

    #[inline(always)]
    fn growing_table(&self, call: usize) -> Option<u32> {
        Some(self.calls[call].predicate as u32)
    }

    #[inline(always)]
    fn summary(&self, call: usize, state: usize) -> &[u32] {
        self.table(call).summary(state).0
    }

    #[inline(always)]
    fn size(&self, call: usize, state: usize) -> u64 {
        self.table(call).size(state)
    }
}
