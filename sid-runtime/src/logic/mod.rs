//! The logic: systems of inductive definitions, and their text.

pub mod names;
pub mod print;
pub mod system;
