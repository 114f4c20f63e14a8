//! The statics that an invocation of `sid!` compiles to.

pub mod refinement_table;
pub mod specification;
pub mod state;
