//! What the tests of a trial share: seeded data, and the way to hand a result to the harness.

pub use fastrand::Rng;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn write(file: &str, text: &str) {
    // Cargo runs a test in the folder of its package.
    std::fs::write(format!("results/{file}"), text).expect("the harness makes this folder");
}

/// Runs an `explore!`, and records how it ends. The harness knows whether it should fail.
pub fn explored<T: Display>(name: &str, explore: impl FnOnce() -> T) {
    match catch_unwind(AssertUnwindSafe(explore)) {
        Ok(exploration) => write(&format!("{name}.healthy"), &exploration.to_string()),
        Err(panic) => write(&format!("{name}.fault"), panic.downcast_ref::<String>().expect("a report of `explore!`")),
    }
}

/// The message of a check that must fail, and must mention `culprit`.
#[track_caller]
pub fn rejected<T>(check: Result<T, impl Display>, culprit: &str) -> String {
    let message = check.err().expect("the fault was not found").to_string();
    assert!(message.contains(culprit), "{message}\ndoes not mention\n{culprit}");
    message
}

/// Records the message for the damage called `name`. It must mention `culprit`.
#[track_caller]
pub fn record(name: &str, message: &str, culprit: &str) {
    assert!(message.contains(culprit), "{message}\ndoes not mention\n{culprit}");
    write(&format!("{name}.fault"), message);
}
