//! The hygiene tests on edition 2015, with `std`, so that no `core` stands at the root.

pub mod surroundings;
