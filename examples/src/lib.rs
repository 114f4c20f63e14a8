//! The code that examples share with benchmarks.

pub mod executor;
