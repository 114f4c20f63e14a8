//! What `explore!` promises, and each way in which a block can go wrong.

#[macro_use]
mod support;

mod claims;
mod examples;
mod failures;
mod graph;
mod map;
mod picks;
mod process;
mod programs;
mod states;
