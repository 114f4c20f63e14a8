//! The heap automata: their states, the one kernel that composes them, and the fixed point.

pub mod fixpoint;
pub mod frame;
pub mod join;
pub mod layout;
pub mod project;
pub mod property;
pub mod rows;
pub mod summary;
pub mod table;
pub mod unfolding;
pub mod words;
