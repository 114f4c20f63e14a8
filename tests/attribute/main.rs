//! `#[sid::invariant]`.

mod blame;
mod guards;
mod sampling;
mod signatures;
mod unchanged;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message with which `run` panics, if it does.
fn panic_of<T>(run: impl FnOnce() -> T) -> Option<String> {
    catch_unwind(AssertUnwindSafe(|| drop(run()))).err().map(|panic| *panic.downcast().unwrap())
}

/// What that says before the violation, or nothing.
fn blamed<T>(run: impl FnOnce() -> T) -> String {
    let message = panic_of(run).unwrap_or_default();
    message.split(": `valid`").next().unwrap().trim_start_matches("the invariant check failed ").into()
}
