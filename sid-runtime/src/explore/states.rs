//! The states that the search has found, in order: a fingerprint for each, and the step that first led there.

use super::script::{Choice, Script};
use crate::support::intern::Interner;
use alloc::vec::Vec;

/// States lie in chunks, since doubling one vector would for a moment take three times their room.
const CHUNK: usize = 1 << 12;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    /// In halves, so that it needs no padding.
    digest: [u64; 2],
    parent: u32,
    /// The number of its step with its picks.
    transition: u32,
}

#[derive(Default)]
pub struct States {
    chunks: Vec<Vec<State>>,
    count: usize,
    /// The numbers of the states, each in the first free slot from that of its digest on. At least half are free.
    /// A digest needs no more hashing, and a `HashTable` is slow without optimisation.
    slots: Vec<u32>,
    transitions: Interner,
}

#[inline(always)]
fn get(chunks: &[Vec<State>], number: u32) -> &State {
    &chunks[number as usize / CHUNK].as_slice()[number as usize % CHUNK]
}

impl States {
    /// The most that can be numbered.
    pub const MOST: usize = NONE as usize;

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn digest(&self, number: usize) -> u128 {
        let [low, high] = get(&self.chunks, number as u32).digest;
        u128::from(high) << 64 | u128::from(low)
    }

    pub fn contains(&self, digest: u128) -> bool {
        let (low, high) = (digest as u64, (digest >> 64) as u64);
        let (slots, chunks) = (self.slots.as_slice(), self.chunks.as_slice());
        if self.count == 0 {
            return false;
        }
        let mut at = low as usize & (slots.len() - 1);
        while slots[at] != NONE {
            if matches!(get(chunks, slots[at]).digest, [one, other] if one == low && other == high) {
                return true;
            }
            at = (at + 1) & (slots.len() - 1);
        }
        false
    }

    /// Puts a state into a free slot.
    fn index(&mut self, number: u32) {
        let slots = self.slots.as_mut_slice();
        let mut at = get(self.chunks.as_slice(), number).digest[0] as usize & (slots.len() - 1);
        while slots[at] != NONE {
            at = (at + 1) & (slots.len() - 1);
        }
        slots[at] = number;
    }

    /// Adds a state that these choices lead to from its parent, unless it is known.
    pub fn insert(&mut self, digest: u128, parent: Option<usize>, choices: &[Choice]) {
        if self.contains(digest) {
            return;
        }
        // The search never comes to an index that is beyond its limit.
        let words = Vec::from_iter(choices.iter().flat_map(|choice| [choice.site, choice.index as u32]));
        let (number, transition) = (self.len(), self.transitions.insert(&words).0 as u32);
        if number.is_multiple_of(CHUNK) {
            self.chunks.push(Vec::new());
        }
        let parent = parent.map_or(NONE, |parent| parent as u32);
        self.chunks[number / CHUNK].push(State { digest: [digest as u64, (digest >> 64) as u64], parent, transition });
        self.count += 1;
        if 2 * self.count > self.slots.len() {
            // The old slots go first, so that both never take room at once.
            self.slots = Vec::new();
            self.slots = alloc::vec![NONE; (2 * self.count).next_power_of_two()];
            (0..number as u32).for_each(|earlier| self.index(earlier));
        }
        self.index(number as u32);
    }

    /// The script of a state.
    pub fn script(&self, number: usize) -> Script {
        let (mut script, mut number) = (Script::new(), number as u32);
        while number != NONE {
            let state = get(&self.chunks, number);
            let mut words = self.transitions.get(state.transition as usize);
            while let [earlier @ .., site, index] = words {
                script.push(Choice { site: *site, index: *index as usize, count: 0 });
                words = earlier;
            }
            number = state.parent;
        }
        script.reverse();
        script
    }
}
