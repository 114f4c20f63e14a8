//! Small tools that know nothing of separation logic.

pub mod addresses;
pub mod budget;
pub mod graph;
pub mod intern;
pub mod sort;
pub mod stack;

/// Tells the compiler that a branch is all but never taken, so that it stays out of the loop.
#[cold]
#[inline]
pub fn rarely() {}
