//! What the benchmarks share: timing, tables, a counting allocator and their inputs.

pub mod allocator;
pub mod formulas;
pub mod measure;
pub mod shapes;
