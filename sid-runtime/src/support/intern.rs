//! Sets that number their keys densely, in order of arrival.
//!
//! Nothing that they answer depends on a hash, so results are the same on every machine.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// 32 bits of a key's hash. Kept in the table, they let it grow without reading the keys again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tag(u32);

impl Tag {
    #[inline]
    fn of(key: impl Hash) -> Tag {
        Tag(FxBuildHasher.hash_one(key) as u32)
    }

    /// The table takes bits from both ends of a hash.
    #[inline]
    fn hash(self) -> u64 {
        u64::from(self.0).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    tag: Tag,
    number: u32,
}

impl Slot {
    #[inline]
    fn new(tag: Tag, number: usize) -> Slot {
        Slot { tag, number: u32::try_from(number).expect("a table holds at most 2^32 keys") }
    }
}

/// The numbers of keys that are stored elsewhere.
#[derive(Clone, Debug, Default)]
struct Index(HashTable<Slot>);

impl Index {
    #[inline]
    fn find(&self, tag: Tag, is_key: impl Fn(usize) -> bool) -> Option<usize> {
        let slot = self.0.find(tag.hash(), |slot| slot.tag == tag && is_key(slot.number as usize))?;
        Some(slot.number as usize)
    }

    /// Adds the slot of a key that is new.
    #[inline]
    fn insert(&mut self, slot: Slot) {
        self.0.insert_unique(slot.tag.hash(), slot, |slot| slot.tag.hash());
    }
}

/// A set of keys, each with a number.
#[derive(Clone, Debug)]
pub struct Numbering<K> {
    index: Index,
    keys: Vec<K>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Numbering { index: Index::default(), keys: Vec::new() }
    }
}

impl<K> Numbering<K> {
    /// The keys, by number.
    #[inline]
    pub fn keys(&self) -> &[K] {
        &self.keys
    }
}

impl<K: Eq + Hash> Numbering<K> {
    /// The number of `key`.
    #[inline]
    pub fn find(&self, key: &K) -> Option<usize> {
        self.index.find(Tag::of(key), |number| self.keys[number] == *key)
    }

    /// The number of `key`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> (usize, bool) {
        let tag = Tag::of(&key);
        if let Some(number) = self.index.find(tag, |number| self.keys[number] == key) {
            return (number, false);
        }
        let number = self.keys.len();
        self.index.insert(Slot::new(tag, number));
        self.keys.push(key);
        (number, true)
    }
}

/// Many short slices in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Slices<T = u32> {
    words: Vec<T>,
    ends: Vec<usize>,
}

impl<T: Copy> Slices<T> {
    /// Appends a slice.
    #[inline]
    pub fn push(&mut self, slice: &[T]) {
        self.push_with(|words| words.extend_from_slice(slice));
    }

    /// Appends the slice that `write` adds to the end of a vector.
    #[inline]
    pub fn push_with(&mut self, write: impl FnOnce(&mut Vec<T>)) {
        write(&mut self.words);
        self.ends.push(self.words.len());
    }

    /// The slice with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[T] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.words[start..self.ends[number]]
    }

    /// The number of slices.
    #[inline]
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.words.len() * size_of::<T>() + self.ends.len() * 8
    }
}

/// A set of slices, each with a number. Clearing it keeps its memory.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    index: Index,
    /// The newest slices of a large set. A write to a large index misses the cache, and the misses
    /// of many writes in a row overlap.
    recent: Index,
    slices: Slices,
}

impl Interner {
    /// The number of `slice`, and whether it is new.
    pub fn insert(&mut self, slice: &[u32]) -> (usize, bool) {
        const LARGE: usize = 1 << 15;
        const BATCH: usize = 256;
        let tag = Tag::of(slice);
        let is_key = |number: usize| self.slices.get(number) == slice;
        if let Some(number) = self.index.find(tag, is_key).or_else(|| self.recent.find(tag, is_key)) {
            return (number, false);
        }
        let number = self.slices.count();
        self.slices.push(slice);
        let index = if number < LARGE { &mut self.index } else { &mut self.recent };
        index.insert(Slot::new(tag, number));
        if self.recent.0.len() == BATCH {
            self.recent.0.drain().for_each(|slot| self.index.insert(slot));
        }
        (number, true)
    }

    /// The slice with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[u32] {
        self.slices.get(number)
    }

    /// The memory in use. The index is estimated, since its true size differs between machines, and
    /// limits on memory must not.
    pub fn bytes(&self) -> usize {
        /// A slot, with its share of the empty ones and of the old table while a new one is filled.
        const INDEX_BYTES_PER_KEY: usize = 24;
        self.slices.bytes() + self.slices.count() * INDEX_BYTES_PER_KEY
    }

    /// Forgets every slice.
    pub fn clear(&mut self) {
        self.index.0.clear();
        self.recent.0.clear();
        self.slices.words.clear();
        self.slices.ends.clear();
    }
}

#[test]
fn a_large_interner_knows_its_old_and_its_newest_slices() {
    let mut interner = Interner::default();
    for _ in 0..2 {
        for number in 0..40_000 {
            assert_eq!(interner.insert(&[number, 7]), (number as usize, true));
            for old in [number, number / 2, number.saturating_sub(200)] {
                assert_eq!(interner.insert(&[old, 7]), (old as usize, false));
            }
        }
        interner.clear();
    }
}
