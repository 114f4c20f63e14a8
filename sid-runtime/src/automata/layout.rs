//! Where each fact lives in a generated `State`.
//!
//! From the lowest bit: the five flags; one bit for each allocated parameter; then, for each
//! parameter `i` in turn, its row of equalities with positions `0..i`, its row of disequalities with
//! `0..i`, and its row of reachability to `0..=arity`. Position 0 is `null`.

use super::summary::{
    ALLOCATED, CYCLIC, DANGLING, EQUAL, GARBAGE, POINTS_TO, REACHES, Summary, UNEQUAL, UNSATISFIABLE,
};
use alloc::{vec, vec::Vec};

/// The number of whole-heap flags, which take the lowest bits.
pub const FLAGS: usize = 5;

/// The flags that a summary records as defects and a `State` as their absence.
pub const VIRTUES: u32 = UNSATISFIABLE | DANGLING | GARBAGE | CYCLIC;

/// The layout of the states of predicates with this many parameters.
#[derive(Clone, Copy, Debug)]
pub struct Layout(pub usize);

impl Layout {
    /// The bit that says that `parameter`, counted from 1, is allocated.
    pub const fn allocated(self, parameter: usize) -> usize {
        FLAGS + parameter - 1
    }

    /// The first bit of the parameter's row of equalities.
    pub const fn equal(self, parameter: usize) -> usize {
        FLAGS + self.0 + (parameter - 1) * (parameter + self.0 + 1)
    }

    /// The first bit of its row of disequalities.
    pub const fn unequal(self, parameter: usize) -> usize {
        self.equal(parameter) + parameter
    }

    /// The first bit of its row of reachability.
    pub const fn reaches(self, parameter: usize) -> usize {
        self.equal(parameter) + 2 * parameter
    }

    /// The number of bits in a state.
    pub const fn bits(self) -> usize {
        self.equal(self.0 + 1)
    }

    /// The bits of a summary that tracks everything, lowest word first.
    pub fn encode(self, summary: Summary<'_>) -> Vec<u64> {
        let mut words = vec![0; self.bits().div_ceil(64)];
        words[0] = u64::from((summary.flags() ^ VIRTUES) & (VIRTUES | POINTS_TO));
        let mut set = |bit: usize, holds: bool| words[bit / 64] |= u64::from(holds) << (bit % 64);
        if summary.has(UNSATISFIABLE) {
            (FLAGS..self.bits()).for_each(|bit| set(bit, true));
            return words;
        }
        let width = self.0 + 1;
        let mut class: Vec<usize> = (0..width).collect();
        let mut listed = vec![0_u8; width * width];
        for fact in summary.facts() {
            match fact {
                (EQUAL, position, first) => class[position] = first,
                (kind, first, second) => listed[first * width + second] |= 1 << kind,
            }
        }
        let lists = |kind: u32, first: usize, second: usize| listed[first * width + second] >> kind & 1 == 1;
        let taken = |class: usize| class == 0 || lists(ALLOCATED, class, 0);
        for parameter in 1..width {
            let own = class[parameter];
            set(self.allocated(parameter), lists(ALLOCATED, own, 0));
            for (position, &other) in class.iter().enumerate() {
                set(self.reaches(parameter) + position, lists(REACHES, own, other));
                if position < parameter {
                    let apart = taken(own) && taken(other) || lists(UNEQUAL, own.max(other), own.min(other));
                    set(self.equal(parameter) + position, own == other);
                    set(self.unequal(parameter) + position, own != other && apart);
                }
            }
        }
        words
    }
}
