//! Hash tables that number their keys densely, in order of arrival.
//!
//! These stand in for a general hash map because the macro runs them unoptimised, where plain loops
//! are several times faster, and because every user compiles this crate's dependencies.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Stirs `word` into `state` with a folded multiplication.
#[inline(always)]
pub fn mix(state: u64, word: u64) -> u64 {
    let product = ((state ^ word) as u128).wrapping_mul(MULTIPLIER as u128);
    product as u64 ^ (product >> 64) as u64
}

struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0, word);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

/// An open-addressing index. A slot holds 32 bits of hash above the key's number plus one.
#[derive(Clone, Debug, Default)]
struct Index {
    slots: Vec<u64>,
    len: usize,
}

impl Index {
    #[inline(always)]
    fn tag(hash: u64) -> u64 {
        hash.wrapping_mul(MULTIPLIER) >> 32
    }

    #[inline]
    fn find(&self, hash: u64, is_key: impl Fn(usize) -> bool) -> Option<usize> {
        let (tag, slots) = (Self::tag(hash), self.slots.as_slice());
        let mask = slots.len().checked_sub(1)?;
        let mut at = tag as usize & mask;
        loop {
            let slot = slots[at];
            if slot == 0 {
                return None;
            }
            let number = (slot as u32 - 1) as usize;
            if slot >> 32 == tag && is_key(number) {
                return Some(number);
            }
            at = (at + 1) & mask;
        }
    }

    #[inline]
    fn push(&mut self, hash: u64) -> usize {
        if self.len * 2 >= self.slots.len() {
            self.grow();
        }
        self.len += 1;
        self.place(Self::tag(hash) << 32 | self.len as u64);
        self.len - 1
    }

    #[inline]
    fn place(&mut self, slot: u64) {
        let slots = self.slots.as_mut_slice();
        let mask = slots.len() - 1;
        let mut at = (slot >> 32) as usize & mask;
        while slots[at] != 0 {
            at = (at + 1) & mask;
        }
        slots[at] = slot;
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.len < 1 << 31, "a table holds at most 2^31 keys");
        let old = core::mem::take(&mut self.slots);
        self.slots = alloc::vec![0; (old.len() * 2).max(16)];
        for slot in old {
            if slot != 0 {
                self.place(slot);
            }
        }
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
    #[inline]
    fn hash(key: &K) -> u64 {
        let mut mixer = Mixer(MULTIPLIER);
        key.hash(&mut mixer);
        mixer.0
    }

    /// The number of `key`.
    #[inline]
    pub fn find(&self, key: &K) -> Option<usize> {
        self.index.find(Self::hash(key), |number| self.keys[number] == *key)
    }

    /// The number of `key`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> (usize, bool) {
        let hash = Self::hash(&key);
        if let Some(number) = self.index.find(hash, |number| self.keys[number] == key) {
            return (number, false);
        }
        self.keys.push(key);
        (self.index.push(hash), true)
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
        let (mut hash, mut at) = (MULTIPLIER, 0);
        while at + 1 < slice.len() {
            hash = mix(hash, (slice[at] as u64) << 32 | slice[at + 1] as u64);
            at += 2;
        }
        if at < slice.len() {
            hash = mix(hash, slice[at] as u64);
        }
        if let Some(number) = self.index.find(hash, |number| self.slices.get(number) == slice) {
            return (number, false);
        }
        self.slices.push(slice);
        (self.index.push(hash), true)
    }

    /// The slice with this number.
    #[inline]
    pub fn get(&self, number: usize) -> &[u32] {
        self.slices.get(number)
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.slices.bytes() + self.index.len * 24
    }

    /// Forgets every slice.
    pub fn clear(&mut self) {
        if self.index.len > 0 {
            self.index.slots.fill(0);
            self.index.len = 0;
            self.slices.words.clear();
            self.slices.ends.clear();
        }
    }
}
