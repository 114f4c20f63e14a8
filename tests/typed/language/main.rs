//! Typed predicates on structures that are written out by hand.
#![allow(unsafe_code, reason = "raw pointers are among the links")]

mod blocks;
mod conditions;
mod events;
mod examples;
mod links;
mod messages;
mod nodes;
mod outlines;
mod rules;
mod shared;
mod shortcuts;
mod spelling;
mod violations;

use sid::{Address, Cause, Violation};

/// The cause of a violation, and the way to the fault.
#[track_caller]
fn fault<T: std::fmt::Debug>(verdict: Result<T, Violation<Address>>) -> (Cause, String) {
    let violation = verdict.unwrap_err();
    (violation.cause(), violation.path().map(ToString::to_string).unwrap_or_default())
}

/// The message of a violation, with `ADDRESS` for each address.
#[track_caller]
fn message<T: std::fmt::Debug>(verdict: Result<T, Violation<Address>>) -> String {
    let text = verdict.unwrap_err().to_string();
    let mut parts = text.split("0x");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + "ADDRESS" + part.trim_start_matches(|c: char| c.is_ascii_hexdigit()))
}
