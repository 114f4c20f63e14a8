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

/// The numbers of keys that are stored elsewhere.
#[derive(Clone, Debug, Default)]
struct Index(HashTable<Slot>);

impl Index {
    #[inline]
    fn find(&self, tag: Tag, is_key: impl Fn(usize) -> bool) -> Option<usize> {
        let slot = self.0.find(tag.hash(), |slot| slot.tag == tag && is_key(slot.number as usize))?;
        Some(slot.number as usize)
    }

    /// The next number, for a key that is new.
    #[inline]
    fn push(&mut self, tag: Tag) -> usize {
        let number = u32::try_from(self.0.len()).expect("a table holds at most 2^32 keys");
        self.0.insert_unique(tag.hash(), Slot { tag, number }, |slot| slot.tag.hash());
        number as usize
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
        self.keys.push(key);
        (self.index.push(tag), true)
    }
}

/// Many short slices in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Slices {
    words: Vec<u32>,
    ends: Vec<usize>,
}

impl Slices {
    /// Appends a slice.
    pub fn push(&mut self, slice: &[u32]) {
        self.words.extend_from_slice(slice);
        self.ends.push(self.words.len());
    }

    /// The slice with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[u32] {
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
        self.words.len() * 4 + self.ends.len() * 8
    }
}

/// A set of slices, each with a number. Clearing it keeps its memory.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    index: Index,
    slices: Slices,
}

impl Interner {
    /// The number of `slice`, and whether it is new.
    pub fn insert(&mut self, slice: &[u32]) -> (usize, bool) {
        let tag = Tag::of(slice);
        if let Some(number) = self.index.find(tag, |number| self.slices.get(number) == slice) {
            return (number, false);
        }
        self.slices.push(slice);
        (self.index.push(tag), true)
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
        self.slices.words.clear();
        self.slices.ends.clear();
    }
}
