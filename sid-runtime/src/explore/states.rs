//! The states that the search has found, in order: a fingerprint for each, and the step that first led there.

use super::script::{Choice, Script};
use crate::support::intern::Interner;
use alloc::vec::Vec;
use hashbrown::HashTable;

/// States lie in chunks, since doubling one vector would for a moment take three times their room.
const CHUNK: usize = 1 << 12;
const NO_PARENT: u32 = u32::MAX;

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
    index: HashTable<u32>,
    transitions: Interner,
}

#[inline(always)]
fn get(chunks: &[Vec<State>], number: u32) -> &State {
    &chunks[number as usize / CHUNK].as_slice()[number as usize % CHUNK]
}

impl States {
    /// The most that can be numbered.
    pub const MOST: usize = NO_PARENT as usize;

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn digest(&self, number: usize) -> u128 {
        let [low, high] = get(&self.chunks, number as u32).digest;
        u128::from(high) << 64 | u128::from(low)
    }

    pub fn contains(&self, digest: u128) -> bool {
        let (low, high, chunks) = (digest as u64, (digest >> 64) as u64, self.chunks.as_slice());
        let is_it = |&number: &u32| matches!(get(chunks, number).digest, [one, other] if one == low && other == high);
        self.index.find(low, is_it).is_some()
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
        let parent = parent.map_or(NO_PARENT, |parent| parent as u32);
        self.chunks[number / CHUNK].push(State { digest: [digest as u64, (digest >> 64) as u64], parent, transition });
        self.index.insert_unique(digest as u64, number as u32, |&other| get(&self.chunks, other).digest[0]);
    }

    /// The script of a state.
    pub fn script(&self, number: usize) -> Script {
        let (mut script, mut number) = (Script::new(), number as u32);
        while number != NO_PARENT {
            let state = get(&self.chunks, number);
            let pairs = self.transitions.get(state.transition as usize).rchunks(2);
            script.extend(pairs.map(|pair| Choice { site: pair[0], index: pair[1] as usize, count: 0 }));
            number = state.parent;
        }
        script.reverse();
        script
    }
}
