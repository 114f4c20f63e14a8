//! From a checked program to a plan for each method, in which everything is decided: how the groups of
//! predicates are walked, where marks are elided, the operations of each rule, and what frames save.

mod builder;
mod conditions;
mod contents;
mod data;
mod frames;
mod functions;
mod groups;
pub mod lifetimes;
mod links;
mod locals;
mod marks;
mod method;
pub mod model;
pub mod ops;
mod ownership;
mod paths;
mod projection;
mod rules;
mod scout;
mod sharing;
mod shortcuts;
#[cfg(test)]
mod tests;

pub use links::lender;
pub use method::plan;
