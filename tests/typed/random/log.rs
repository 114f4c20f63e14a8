//! What the expressions in a specification call.

use std::cell::RefCell;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    /// An expression's number, and its values.
    Note(u64, [u64; 3]),
    /// A location type, and the key that its `at` was given.
    At(usize, usize),
}

#[derive(Default)]
pub struct Log(RefCell<Vec<Entry>>);

impl Log {
    pub fn note(&self, expression: u64, values: &[u64]) -> u64 {
        let mut padded = [0; 3];
        padded[..values.len()].copy_from_slice(values);
        self.0.borrow_mut().push(Entry::Note(expression, padded));
        values[0]
    }

    pub fn at(&self, location: usize, key: usize) -> usize {
        self.0.borrow_mut().push(Entry::At(location, key));
        key
    }

    pub fn take(&self) -> BTreeSet<Entry> {
        self.0.take().into_iter().collect()
    }
}

/// A hash that is small enough to be added to others.
pub fn mix<'a>(values: impl IntoIterator<Item = &'a u64>) -> u64 {
    values.into_iter().fold(7, |hash, value| (31 * hash + value) % 1_000_003)
}
