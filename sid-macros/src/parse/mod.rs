//! From tokens to syntax. `syn` parses all that is Rust; untyped predicates share their grammar with
//! the file formats, so their tokens go to `sid-core`'s parser.

pub mod derive;
pub mod formula;
pub mod groups;
pub mod text;
pub mod tokens;
