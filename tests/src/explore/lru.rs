//! A cache that drops the entry used least recently: a doubly linked list in a vector, and a map into it.

use crate::explore::cloning::State;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

/// A mistake that the cache can be told to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A look-up does not count as a use.
    GetDoesNotPromote,
    /// A second `put` of a key keeps the first value, which the invariant does not read.
    PutKeepsOldValue,
    /// The entry after one that leaves the middle of the list still points back to it.
    StaleBackLink,
    /// An evicted key stays in the map.
    EvictedKeyStays,
    /// A freed slot is not linked to the other free ones.
    FreeSlotsLost,
    /// A full cache evicts its newest entry.
    EvictsNewest,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Entry<K, V> {
    key: K,
    value: V,
    prev: Option<usize>,
    next: Option<usize>,
}

/// A map of bounded size.
#[derive(Clone, PartialEq, Eq)]
pub struct Lru<K, V> {
    entries: Vec<Entry<K, V>>,
    map: BTreeMap<K, usize>,
    newest: Option<usize>,
    oldest: Option<usize>,
    free: Option<usize>,
    capacity: usize,
    fault: Option<Fault>,
}

sid::sid! {
    impl<K: Ord, V> Lru<K, V> {
        location Id(i: usize) -> Entry<K, V> { at: self.entries.get(i), all: 0..self.entries.len() }

        /// The list and the map have the same entries, and all other slots are free.
        pub fn valid() <= list(self.newest, null; self.oldest, len) * vacant(self.free)
            : { len == self.map.len(), len <= self.capacity };

        list(x: Id, before: Id; last: Id, len: usize) <= emp : { x = null, last = before, len = 0 }
            | exists n. x -> Entry { key, prev: before, next: n, .. } * list(n, x; last, rest)
                : { x = self.map.get(key), len = rest + 1 };

        vacant(x: Id) <= emp : { x = null } | exists n. x -> Entry { next: n, .. } * vacant(n);
    }
}

impl<K: Ord + Copy, V: Copy> Lru<K, V> {
    /// An empty cache with room for at least one entry, which makes this mistake.
    pub fn new(capacity: usize, fault: Option<Fault>) -> Self {
        Lru { entries: Vec::new(), map: BTreeMap::new(), newest: None, oldest: None, free: None, capacity, fault }
    }

    fn unlink(&mut self, slot: usize) {
        let Entry { prev, next, .. } = self.entries[slot];
        *prev.map_or(&mut self.newest, |prev| &mut self.entries[prev].next) = next;
        if self.fault != Some(Fault::StaleBackLink) || prev.is_none() || next.is_none() {
            *next.map_or(&mut self.oldest, |next| &mut self.entries[next].prev) = prev;
        }
    }

    fn link_first(&mut self, slot: usize) {
        let next = self.newest.replace(slot);
        (self.entries[slot].prev, self.entries[slot].next) = (None, next);
        *next.map_or(&mut self.oldest, |next| &mut self.entries[next].prev) = Some(slot);
    }

    fn release(&mut self, slot: usize) -> (K, V) {
        self.unlink(slot);
        let entry = &mut self.entries[slot];
        entry.next = self.free.replace(slot).filter(|_| self.fault != Some(Fault::FreeSlotsLost));
        (entry.key, entry.value)
    }

    fn evict(&mut self) -> Option<(K, V)> {
        let slot = if self.fault == Some(Fault::EvictsNewest) { self.newest } else { self.oldest }?;
        if self.fault != Some(Fault::EvictedKeyStays) {
            self.map.remove(&self.entries[slot].key);
        }
        Some(self.release(slot))
    }

    /// Sets the value of a key, and gives the entry that had to go.
    pub fn put(&mut self, key: K, value: V) -> Option<(K, V)> {
        if let Some(&slot) = self.map.get(&key) {
            if self.fault != Some(Fault::PutKeepsOldValue) {
                self.entries[slot].value = value;
            }
            self.unlink(slot);
            self.link_first(slot);
            return None;
        }
        let evicted = if self.map.len() == self.capacity { self.evict() } else { None };
        let (slot, entry) = (self.free.unwrap_or(self.entries.len()), Entry { key, value, prev: None, next: None });
        match self.entries.get_mut(slot) {
            Some(vacant) => self.free = std::mem::replace(vacant, entry).next,
            None => self.entries.push(entry),
        }
        self.map.insert(key, slot);
        self.link_first(slot);
        evicted
    }

    /// The value of a key, which is then the newest.
    pub fn get(&mut self, key: &K) -> Option<V> {
        let slot = *self.map.get(key)?;
        if self.fault != Some(Fault::GetDoesNotPromote) {
            self.unlink(slot);
            self.link_first(slot);
        }
        Some(self.entries[slot].value)
    }

    /// The values in the order of their keys.
    pub fn values(&self) -> Vec<V> {
        self.map.values().map(|&slot| self.entries[slot].value).collect()
    }

    /// Removes a key, and gives its value.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let slot = self.map.remove(key)?;
        Some(self.release(slot).1)
    }
}

impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> State for Lru<K, V> {
    fn feed(&self, hasher: &mut impl Hasher) {
        (&self.entries, self.newest, self.free).hash(hasher);
    }
}
