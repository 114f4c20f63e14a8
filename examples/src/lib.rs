//! What the examples share with the benchmarks.
