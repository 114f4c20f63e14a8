//! What `explore!` promises, and each way in which a block can go wrong.

#[macro_use]
mod support;

mod claims;
mod counts;
mod examples;
mod failures;
mod faults;
mod graph;
mod map;
mod picks;
mod process;
mod programs;
mod states;
