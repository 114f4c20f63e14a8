//! Joins that leave no choice: given the new state, one call after another has at most one state
//! that fits. They need no undo and no memo, so a rule that fires often tries them on sets of bits
//! first, and leaves the general join only what has a choice.

mod bit_frame;
mod effect;
mod pairs;
mod prepared;
mod set;

pub(super) use prepared::Forced;

use super::delta::Delta;
use super::inline::Production;
use crate::automata::summary::{NEEDS_EDGES, Tracking, UNSATISFIABLE};
use crate::logic::system::SymbolicHeap;
use crate::support::budget::{Budget, Limit};
use alloc::{boxed::Box, vec::Vec};
use prepared::{AnyPrepared, Prepared};
use set::Set;

/// The firings of a rule that go straight to the general join: at first, and after each choice.
const REST: u8 = 16;
/// The tests on sets that count as one step.
const TESTS_PER_STEP: usize = 8;

enum Slot {
    Unfit,
    Fit { rest: u8, rule: Option<Box<dyn AnyPrepared>> },
}

/// The forced joins of all productions.
pub(super) struct ForcedJoins {
    slots: Vec<Slot>,
    tracking: Tracking,
    count: u64,
    bytes: usize,
}

impl ForcedJoins {
    /// An `exhaustive` fixed point wants every combination, and one that tracks unsatisfiable
    /// unfoldings also those that do not fit, so neither has forced joins.
    pub(super) fn new(productions: &[Production<'_>], tracking: Tracking, exhaustive: bool) -> Self {
        let applies = !exhaustive && tracking & (NEEDS_EDGES | UNSATISFIABLE) == 0;
        let slot = |Production { body, .. }: &Production<'_>| {
            let fits = applies && !body.calls.is_empty() && body.variables.len() <= u128::WIDTH;
            if fits { Slot::Fit { rest: REST, rule: None } } else { Slot::Unfit }
        };
        ForcedJoins { slots: productions.iter().map(slot).collect(), tracking, count: 0, bytes: 0 }
    }

    /// The joins that it has made.
    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// The memory in use.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Tries to join the calls of the production with this number.
    #[inline]
    pub(super) fn join(
        &mut self,
        production: usize,
        body: &SymbolicHeap,
        calls: &Delta<'_>,
        budget: &mut Budget,
    ) -> Result<Forced<'_>, Limit> {
        let Slot::Fit { rest, rule } = &mut self.slots[production] else { return Ok(Forced::Unknown) };
        if *rest > 0 {
            *rest -= 1;
            return Ok(Forced::Unknown);
        }
        let (forced, cost) = rule.get_or_insert_with(|| prepare(body)).join(body, calls, self.tracking);
        match forced {
            Forced::Unknown => *rest = REST,
            Forced::Nothing | Forced::One { .. } => self.count += 1,
        }
        self.bytes += cost.bytes;
        budget.spend(1 + (cost.tests / TESTS_PER_STEP) as u64)?;
        Ok(forced)
    }
}

fn prepare(body: &SymbolicHeap) -> Box<dyn AnyPrepared> {
    if body.variables.len() <= u64::WIDTH {
        Box::new(Prepared::<u64>::new(body))
    } else {
        Box::new(Prepared::<u128>::new(body))
    }
}
