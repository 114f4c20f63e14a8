//! Sets of addresses.

use super::intern::Numbering;
use alloc::vec::Vec;
use core::hash::Hash;

/// A set of numbers that tend to lie close together, each in a `Space`, as a bit each in words that cover
/// 64 neighbours. Allocators keep nodes close, so this is much smaller than a hash set of their addresses.
pub struct Clusters<Space> {
    blocks: Numbering<(usize, Space)>,
    words: Vec<u64>,
    /// The position of the word that was last written.
    latest: usize,
}

impl<Space> Default for Clusters<Space> {
    #[inline(always)]
    fn default() -> Self {
        Clusters { blocks: Numbering::default(), words: Vec::new(), latest: 0 }
    }
}

impl<Space: Copy + Eq + Hash> Clusters<Space> {
    /// Adds `number`, and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, number: usize, space: Space) -> bool {
        let (block, bit) = ((number / 64, space), 1 << (number % 64));
        if self.blocks.keys().get(self.latest) != Some(&block) {
            self.turn_to(block);
        }
        let word = &mut self.words[self.latest];
        core::mem::replace(word, *word | bit) & bit == 0
    }

    /// Out of line, since the table's probing would take registers from the loop of a checker.
    #[inline(never)]
    fn turn_to(&mut self, block: (usize, Space)) {
        let (position, is_new) = self.blocks.insert(block);
        self.latest = position;
        if is_new {
            self.words.push(0);
        }
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: usize, space: Space) -> bool {
        self.blocks.find(&(number / 64, space)).is_some_and(|position| self.words[position] >> (number % 64) & 1 == 1)
    }
}

/// How many members an [`AddressSet`] holds without allocating.
const FEW: usize = 16;

/// The same in one space, for sets that are often small.
#[derive(Default)]
pub struct AddressSet {
    len: usize,
    /// The first members. Once there are more, all are among the `many`.
    few: [usize; FEW],
    many: Clusters<()>,
}

/// The address of an `N`, without the low bits in which two of them cannot differ alone.
#[inline(always)]
pub fn condensed<N>(address: usize) -> usize {
    address >> spacing::<N>()
}

/// Two values of `N` lie at least 2 to this power apart.
#[inline(always)]
pub const fn spacing<N>() -> u32 {
    const { if size_of::<N>() == 0 { 0 } else { size_of::<N>().ilog2() } }
}

impl AddressSet {
    /// The number of members.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds `number`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, number: usize) -> bool {
        let is_new = if self.len > FEW { self.many.insert(number, ()) } else { self.insert_among_few(number) };
        self.len += usize::from(is_new);
        is_new
    }

    fn insert_among_few(&mut self, number: usize) -> bool {
        if self.few[..self.len].contains(&number) {
            return false;
        }
        if self.len < FEW {
            self.few[self.len] = number;
            return true;
        }
        for member in self.few {
            self.many.insert(member, ());
        }
        self.many.insert(number, ())
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        if self.len <= FEW {
            return self.few[..self.len].contains(&number);
        }
        self.many.contains(number, ())
    }
}
