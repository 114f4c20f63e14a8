//! What `explore!` runs on.
//!
//! The macro makes a closure that builds the first state in the user's own variables, and then does what a
//! [`Run`](run::Run) tells it. No state outlives that closure: each is known by its fingerprint, and rebuilt from
//! its *script*, the steps and picks that lead to it.

pub mod block;
pub mod driver;
mod failure;
mod hunt;
mod panics;
pub mod picker;
mod program;
mod random;
pub mod report;
pub mod run;
mod runner;
mod script;
mod search;
mod settings;
mod shrink;
mod states;
mod watch;
