//! The set that holds marks.

use alloc::{vec, vec::Vec};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// How many members an [`AddressSet`] holds without allocating.
const FEW: usize = 16;
/// The words of its first window, and those that it may come to have, besides some for each member.
const FIRST_WINDOW: usize = 64;
const FREE_WINDOW: usize = 1024;
const WINDOW_PER_MEMBER: usize = 4;

/// A set of numbers that is often small. Those of an array's nodes, and mostly those of one allocator's, lie in a
/// narrow range, where a plain bitmap is several times faster than hashing.
#[derive(Default)]
pub struct AddressSet {
    len: usize,
    /// A bit for each number from `64 * first` on. There are none while the members are `few`.
    window: Vec<u64>,
    first: usize,
    /// The words for the members that lie outside it.
    far: HashMap<usize, u64, FxBuildHasher>,
    few: [usize; FEW],
}

impl AddressSet {
    /// The number of members.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds `number`, and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, number: usize) -> bool {
        let (at, window) = ((number / 64).wrapping_sub(self.first), self.window.as_mut_slice());
        let is_new = if at < window.len() { set(&mut window[at], number) } else { self.insert_outside(number) };
        self.len += is_new as usize;
        is_new
    }

    /// Out of line, since it would take registers from the loop of a checker.
    #[inline(never)]
    fn insert_outside(&mut self, number: usize) -> bool {
        if !self.window.is_empty() {
            self.widen(number / 64);
            return set(self.word(number / 64), number);
        }
        if self.few[..self.len].contains(&number) {
            return false;
        }
        if self.len < FEW {
            self.few[self.len] = number;
            return true;
        }
        // The first members may be headers on the stack, so the window lies around the latest.
        (self.window, self.first) = (vec![0; FIRST_WINDOW], (number / 64).saturating_sub(FIRST_WINDOW / 2));
        for member in self.few.into_iter().chain([number]) {
            self.widen(member / 64);
            set(self.word(member / 64), member);
        }
        true
    }

    fn word(&mut self, block: usize) -> &mut u64 {
        match self.window.get_mut(block.wrapping_sub(self.first)) {
            Some(word) => word,
            None => self.far.entry(block).or_default(),
        }
    }

    /// Makes the window reach to this word, if the members are worth that. It at least doubles, so this is rare.
    #[inline]
    fn widen(&mut self, block: usize) {
        let (start, end) = (self.first, self.first + self.window.len());
        let needed = end.max(block + 1) - start.min(block);
        let len = needed.max(2 * self.window.len());
        if needed == self.window.len() || len > FREE_WINDOW + WINDOW_PER_MEMBER * self.len {
            return;
        }
        self.first = if block < start { end.saturating_sub(len) } else { start };
        let (first, mut window) = (self.first, vec![0; len]);
        window[start - first..end - first].copy_from_slice(&self.window);
        self.far.retain(|block, far| window.get_mut(block.wrapping_sub(first)).map(|word| *word = *far).is_none());
        self.window = window;
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        if self.window.is_empty() {
            return self.few[..self.len].contains(&number);
        }
        let word = self.window.get((number / 64).wrapping_sub(self.first)).or_else(|| self.far.get(&(number / 64)));
        word.is_some_and(|word| word >> (number % 64) & 1 == 1)
    }
}

/// Sets the bit for a number in its word, and says whether that was clear.
#[inline(always)]
fn set(word: &mut u64, number: usize) -> bool {
    let bit = 1 << (number % 64);
    let is_new = *word & bit == 0;
    *word |= bit;
    is_new
}

#[test]
fn it_agrees_with_a_tree_however_its_members_lie() {
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 24) as usize % bound
    };
    for round in 0..200 {
        let (mut set, mut tree) = (AddressSet::default(), alloc::collections::BTreeSet::new());
        let regions = [0, 1 << 20, 1 << 30, usize::MAX - (1 << 22)].map(|start| (start, 4 << below(21)));
        for _ in 0..below(3000) {
            let (start, width) = regions[(round + below(1 + round % 3)) % 4];
            let [asked, added] = [(); 2].map(|()| start + below(width));
            assert_eq!((set.contains(asked), set.insert(added)), (tree.contains(&asked), tree.insert(added)));
        }
        assert!(set.len() == tree.len() && tree.iter().all(|&member| set.contains(member)));
        assert!(set.window.len() <= FREE_WINDOW + WINDOW_PER_MEMBER * set.len());
    }
}
