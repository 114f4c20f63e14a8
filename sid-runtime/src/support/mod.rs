//! Small tools that know nothing of separation logic.

pub mod addresses;
pub mod budget;
pub mod graph;
pub mod intern;
pub mod probe;
pub mod stack;
pub mod varint;

use alloc::vec::Vec;

/// Sorts `items` and drops repeats, without allocating.
pub fn make_set<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}

/// Tells the compiler that a branch is all but never taken, so that it stays out of the loop.
#[cold]
#[inline]
pub fn rarely() {}
