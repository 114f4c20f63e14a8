//! What must be clean under valgrind: conditions that meddle with the nodes, and links to freed ones.
//!
//! Each node owns a string on the heap, which a condition reads after it has meddled.

mod disposal;
#[allow(unsafe_code, reason = "raw pointers are the subject")]
mod freed;
mod meddling;
mod temporaries;
#[allow(unsafe_code, reason = "raw pointers are the subject")]
mod unread;
mod walks;

use std::panic::{AssertUnwindSafe, catch_unwind};

const TEXT: &str = "on the heap";

/// The result, unless there is a panic.
fn survive<T>(run: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(run)).ok()
}
