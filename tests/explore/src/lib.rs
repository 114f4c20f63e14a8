//! Structures for the tests and benchmarks of `explore!`, with faults that can be switched on.
