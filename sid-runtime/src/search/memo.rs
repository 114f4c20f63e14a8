//! The states that the search has been in. It stops at the first success, so a state that comes up
//! again has either failed or is its own ancestor, and need not be pursued.
//!
//! States are remembered by a 128-bit digest. With at most 2^23 of them kept, the chance that a new
//! state is taken for an old one is about 2^-105.

use super::agenda::{Agenda, Goal};
use super::bindings::{Bindings, Term};
use crate::support::intern::Numbering;
use alloc::vec::Vec;

const CAPACITY: usize = 1 << 23;

/// A hash of a sequence. Sums of digests hash multisets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Digest(u64, u64);

#[inline(always)]
fn scramble(mut word: u64) -> u64 {
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

impl Digest {
    #[inline(always)]
    pub(super) fn with(self, word: u64) -> Digest {
        let low = scramble((self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15));
        Digest(self.1 ^ low, scramble(low.wrapping_add(self.1.rotate_left(29)) ^ 0xd1b5_4a32_d192_ed03))
    }

    fn then(self, other: Digest) -> Digest {
        self.with(other.0).with(other.1)
    }
}

impl core::ops::AddAssign for Digest {
    #[inline(always)]
    fn add_assign(&mut self, other: Digest) {
        *self = Digest(self.0.wrapping_add(other.0), self.1.wrapping_add(other.1));
    }
}

#[derive(Default)]
pub(super) struct Memo {
    seen: Numbering<Digest>,
    /// The unbound unknowns of the state, in order of appearance.
    unknowns: Vec<Term>,
    excluded: Vec<u64>,
}

impl Memo {
    /// A number for the term that does not depend on how unknowns happen to be numbered.
    fn known(&self, term: Term) -> Option<u64> {
        if term.is_value() {
            return Some(term.id.into());
        }
        self.unknowns.iter().position(|other| other.same(term)).map(|at| 1 << 32 | at as u64)
    }

    /// Records the state in which `current` is about to be tried. Returns whether it is new, and
    /// the work done.
    pub(super) fn is_new(
        &mut self,
        current: (Goal, &[Term]),
        agenda: &Agenda,
        bindings: &Bindings,
        marks: Digest,
    ) -> (bool, u64) {
        self.unknowns.clear();
        let (mut digest, mut work) = (marks.then(agenda.closed_digest()), 1);
        for (goal, arguments) in
            core::iter::once(current).chain(agenda.open().map(|(_, goal, arguments)| (goal, arguments)))
        {
            digest = goal.digest(digest);
            for &argument in arguments {
                let argument = bindings.resolve(argument);
                if self.known(argument).is_none() {
                    self.unknowns.push(argument);
                }
                digest = digest.with(self.known(argument).unwrap_or(0));
            }
            work += 1 + self.unknowns.len() as u64 / 16;
        }
        for &unknown in &self.unknowns {
            let mut excluded = core::mem::take(&mut self.excluded);
            excluded.clear();
            excluded.extend(bindings.excluded(unknown).inspect(|_| work += 1).filter_map(|term| self.known(term)));
            crate::support::make_set(&mut excluded);
            digest = excluded.iter().fold(digest.with(u64::MAX), |digest, &term| digest.with(term));
            self.excluded = excluded;
        }
        let full = self.seen.keys().len() >= CAPACITY;
        (if full { self.seen.find(&digest).is_none() } else { self.seen.insert(digest).1 }, work)
    }
}
