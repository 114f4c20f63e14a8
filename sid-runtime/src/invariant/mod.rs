//! What `#[sid::invariant]` runs around a method.
//!
//! The method makes a [`Call`](call::Call), and offers it each value of the type that it finds in its arguments
//! and its result. The call decides whether to check, by what the [thread](thread) remembers.

pub mod borrows;
pub mod call;
pub mod sampling;
pub mod thread;
pub mod values;
