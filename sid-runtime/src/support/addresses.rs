//! Sets of addresses.

use core::hash::Hash;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// The room that a table of words starts with, which spares it its first few doublings.
const FIRST_WORDS: usize = 48;

/// A set of numbers that tend to lie close together, each in a `Space`, as a bit each in words that cover
/// 64 neighbours. Allocators keep nodes close, so this is much smaller than a hash set of their addresses.
#[derive(Default)]
pub struct Clusters<Space> {
    words: HashMap<(usize, Space), u64, FxBuildHasher>,
    /// The block that was last written, and its word, which may be newer than that in `words`.
    block: (usize, Space),
    word: u64,
}

impl<Space: Copy + Eq + Hash> Clusters<Space> {
    /// Adds `number`, and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, number: usize, space: Space) -> bool {
        let (block, bit) = ((number / 64, space), 1 << (number % 64));
        if self.block.0 != block.0 || self.block.1 != block.1 {
            self.turn_to(block);
        }
        let is_new = self.word & bit == 0;
        self.word |= bit;
        is_new
    }

    /// Out of line, since the table's probing would take registers from the loop of a checker.
    #[inline(never)]
    fn turn_to(&mut self, block: (usize, Space)) {
        if self.word != 0 {
            self.words.reserve(FIRST_WORDS.saturating_sub(self.words.len()));
            self.words.insert(self.block, self.word);
        }
        (self.block, self.word) = (block, self.word_of(block));
    }

    #[inline]
    fn word_of(&self, block: (usize, Space)) -> u64 {
        if block == self.block { self.word } else { self.words.get(&block).copied().unwrap_or(0) }
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: usize, space: Space) -> bool {
        self.word_of((number / 64, space)) >> (number % 64) & 1 == 1
    }
}
