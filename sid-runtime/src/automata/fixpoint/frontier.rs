//! The states that have turned up, and the queue of those that are not yet in a table.

use super::inline::Production;
use crate::automata::table::Tables;
use crate::support::intern::{Interner, Slices};
use alloc::{borrow::ToOwned, collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

/// A state that has turned up. They are numbered in that order, which breaks ties in size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found(u32);

#[derive(Clone, Copy)]
enum Place {
    /// The number of its candidate.
    Waiting(u32),
    /// Its number in its predicate's table.
    Settled(u32),
}

/// The smallest unfolding known so far for a state that waits.
#[derive(Default)]
struct Candidate {
    size: u64,
    rule: u32,
    children: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Frontier {
    /// For each state, its predicate followed by its summary.
    keys: Interner,
    places: Vec<Place>,
    candidates: Vec<Candidate>,
    /// The candidates whose states are settled, to be used again.
    vacant: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, Found)>>,
    /// Predicate, rule, state, then the children.
    transitions: Slices,
    key: Vec<u32>,
    /// The memory of the tables, and of the candidates' children.
    bytes_elsewhere: usize,
}

impl Frontier {
    /// Notes that `production` makes an unfolding of this summary and size from `children`.
    pub(super) fn offer(&mut self, production: &Production<'_>, summary: &[u32], children: &[u32], size: u64) -> Found {
        self.key.clear();
        self.key.push(production.predicate as u32);
        self.key.extend_from_slice(summary);
        let (number, is_new) = self.keys.insert(&self.key);
        if is_new {
            let candidate = self.vacant.pop().unwrap_or_else(|| {
                self.candidates.push(Candidate::default());
                self.candidates.len() as u32 - 1
            });
            self.places.push(Place::Waiting(candidate));
        }
        let found = Found(number as u32);
        if let Place::Waiting(candidate) = self.places[number]
            && let candidate = &mut self.candidates[candidate as usize]
            && (is_new || size < candidate.size)
        {
            (candidate.size, candidate.rule) = (size, production.rule as u32);
            self.bytes_elsewhere += size_of_val(children);
            self.bytes_elsewhere -= size_of_val(candidate.children.as_slice());
            children.clone_into(&mut candidate.children);
            self.queue.push(Reverse((size, found)));
        }
        found
    }

    /// Keeps a transition for [`hand_over_transitions`](Self::hand_over_transitions).
    pub(super) fn record(&mut self, production: &Production<'_>, Found(state): Found, children: &[u32]) {
        self.transitions.push_with(|words| {
            words.extend([production.predicate as u32, production.rule as u32, state]);
            words.extend_from_slice(children);
        });
    }

    /// Moves the smallest state that waits to the end of its table, and gives its predicate.
    pub(super) fn settle(&mut self, tables: &mut Tables) -> Option<usize> {
        loop {
            let Reverse((_, Found(number))) = self.queue.pop()?;
            let place = &mut self.places[number as usize];
            let Place::Waiting(candidate) = *place else { continue };
            let key = self.keys.get(number as usize);
            let (predicate, summary) = (key[0] as usize, &key[1..]);
            let table = &mut tables.predicates[predicate];
            *place = Place::Settled(table.count() as u32);

            let Candidate { size, rule, children } = &self.candidates[candidate as usize];
            let before = table.bytes();
            table.push(summary, *rule, children, *size);
            self.bytes_elsewhere += table.bytes() - before;
            self.vacant.push(candidate);
            return Some(predicate);
        }
    }

    /// Adds the recorded transitions to the tables, once all states are settled.
    pub(super) fn hand_over_transitions(&self, tables: &mut Tables) {
        for number in 0..self.transitions.count() {
            if let [predicate, rule, found, children @ ..] = self.transitions.get(number)
                && let Place::Settled(state) = self.places[*found as usize]
            {
                tables.predicates[*predicate as usize].add_transition(state as usize, *rule as usize, children);
            }
        }
    }

    /// The memory in use, with that of the tables. It is estimated alike on every machine.
    pub(super) fn bytes(&self) -> usize {
        const PLACE: usize = 8;
        const QUEUED: usize = 16;
        /// With the least that an allocator gives to its children.
        const CANDIDATE: usize = 72;
        /// A transition takes this many times more once it is in a table.
        const TRANSITION_GROWTH: usize = 4;
        let waiting = CANDIDATE * self.candidates.len() + QUEUED * self.queue.len();
        let found = self.keys.bytes() + PLACE * self.places.len();
        found + waiting + self.bytes_elsewhere + TRANSITION_GROWTH * self.transitions.bytes()
    }
}
