//! What a generated check does on a heap, and whether the interpreter allows that.

use crate::heap::Heap;
use crate::interpreter::Interpreter;
use crate::log::{Entry, Log};
use crate::specification::Specification;
use sid::{Address, Cause, Violation};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Debug, PartialEq)]
enum Answer {
    Holds(u64),
    Fails(Cause, String),
    Panics,
}

pub struct Observation {
    /// Two checks of one structure.
    answers: [Answer; 2],
    /// What the first has logged.
    log: BTreeSet<Entry>,
    /// Whether they have left no node borrowed, locked or kept alive.
    pub is_restored: bool,
}

pub fn observe(log: &Log, check: &dyn Fn() -> Result<u64, Violation<Address>>) -> Observation {
    let answer = || match catch_unwind(AssertUnwindSafe(check)) {
        Ok(Ok(output)) => Answer::Holds(output),
        Ok(Err(violation)) => Answer::Fails(violation.cause(), violation.to_string()),
        Err(_) => Answer::Panics,
    };
    let (first, log) = (answer(), log.take());
    Observation { answers: [first, answer()], log, is_restored: true }
}

/// The verdict that both give, or how they differ.
pub fn compare(specification: &Specification, heap: &Heap, observation: &Observation) -> Result<bool, String> {
    let Observation { answers: [answer, again], log, is_restored } = observation;
    let mut interpreter = Interpreter::new(specification, heap);
    let (expected, reached) = (interpreter.check(), interpreter.log.take());
    let agrees = match answer {
        Answer::Holds(output) => expected == Some(*output),
        Answer::Fails(cause, message) => {
            expected.is_none() && *cause != Cause::Undecided && !message.contains("a condition has side effects")
        }
        Answer::Panics => false,
    };
    if !agrees {
        return Err(format!("the interpreter gives {expected:?}, but the check {answer:?}"));
    }
    if answer != again {
        return Err(format!("the first check gives {answer:?}, but the second {again:?}"));
    }
    if !is_restored {
        return Err(format!("a check that gives {answer:?} leaves a node borrowed, locked or kept alive"));
    }
    let is_listed = |entry: &Entry| match *entry {
        Entry::At(location, key) => {
            specification.store.locations[location].all.is_some() && heap.listed[location].binary_search(&key).is_ok()
        }
        Entry::Note(..) => false,
    };
    if let Some(entry) = log.difference(&reached).find(|entry| !is_listed(entry)) {
        return Err(format!("a check that gives {answer:?} evaluates {entry:?}, which the rules do not reach"));
    }
    match reached.difference(log).next() {
        Some(entry) if expected.is_some() => Err(format!("the check holds without evaluating {entry:?}")),
        _ => Ok(expected.is_some()),
    }
}
