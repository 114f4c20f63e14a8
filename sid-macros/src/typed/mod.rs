//! Typed predicates, from the tokens of an `impl` block to its methods. A stage uses only those before it.

pub mod emit;
pub mod parse;
pub mod plan;
pub mod validate;
