//! A search tree with no links: its entries in preorder. It gives the number of states, with or without slots.

use std::collections::BTreeSet;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Model {
    /// Each key, with its slot.
    entries: Vec<(u8, usize)>,
    free: Vec<usize>,
}

/// The preorder of the tree into which the entries are inserted one by one.
fn preorder(entries: &[(u8, usize)]) -> Vec<(u8, usize)> {
    let [root, rest @ ..] = entries else { return Vec::new() };
    let (left, right): (Vec<_>, Vec<_>) = rest.iter().partition(|entry| entry.0 < root.0);
    [vec![*root], preorder(&left), preorder(&right)].concat()
}

impl Model {
    /// Inserts a key that is missing, or removes one that is there. The other call would change nothing.
    fn toggle(mut self, key: u8) -> Model {
        if let Some(at) = self.entries.iter().position(|entry| entry.0 == key) {
            // An entry is below this one if no earlier key lies between the two.
            let is_below = |other: u8| self.entries[..at].iter().all(|entry| (entry.0 < key) == (entry.0 < other));
            let below = (at + 1..self.entries.len()).filter(|&other| is_below(self.entries[other].0));
            let (left, right): (Vec<_>, Vec<_>) = below.partition(|&other| self.entries[other].0 < key);
            let successor = right.into_iter().min_by_key(|&other| self.entries[other].0);
            let gone = successor.filter(|_| !left.is_empty()).unwrap_or(at);
            self.entries[at].0 = self.entries[gone].0;
            self.free.push(self.entries.remove(gone).1);
        } else {
            self.entries.push((key, self.free.pop().unwrap_or(self.entries.len())));
        }
        Model { entries: preorder(&self.entries), ..self }
    }

    fn without_slots(self) -> Model {
        Model { entries: self.entries.iter().map(|&(key, _)| (key, 0)).collect(), free: Vec::new() }
    }
}

fn count(keys: u8, reduce: fn(Model) -> Model) -> usize {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![Model::default()]);
    while let Some(model) = pending.pop() {
        if seen.insert(model.clone()) {
            pending.extend((0..keys).map(|key| reduce(model.clone().toggle(key))));
        }
    }
    seen.len()
}

/// The trees over the keys `0..keys`.
pub fn trees(keys: u8) -> usize {
    count(keys, Model::without_slots)
}

/// The same, where the slot of each key and the order of the free ones count too.
pub fn arenas(keys: u8) -> usize {
    count(keys, |model| model)
}
