//! What a generated check does on a heap, and whether the interpreter allows that.

use crate::heap::Heap;
use crate::interpreter::Interpreter;
use crate::log::{Entry, Log};
use crate::specification::Specification;
use sid::{Address, Cause, Outline, Violation};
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
    /// What the second has logged, along with any outlines and pictures.
    later_log: BTreeSet<Entry>,
    /// The violation's long form, if the heap is drawn. It is an error if drawing panics.
    drawing: Result<String, ()>,
    /// Whether they have left no node borrowed, locked or kept alive.
    pub is_restored: bool,
}

type Check<'a> = &'a dyn Fn() -> Result<u64, Violation<Address>>;

/// The most lines of a violation's outline.
const MOST_LINES: usize = 25;

/// Makes each outline and picture, and gives the long form of the violation, if there is one.
fn draw(check: Check<'_>, outline: &dyn Fn() -> Outline) -> String {
    let outline = outline();
    drop([outline.to_string(), outline.to_dot(), outline.to_mermaid()]);
    let Err(violation) = check() else { return String::new() };
    drop([violation.to_dot(), violation.to_mermaid()]);
    format!("{violation:#}")
}

pub fn observe(heap: &Heap, log: &Log, check: Check<'_>, outline: &dyn Fn() -> Outline) -> Observation {
    let answer = || match catch_unwind(AssertUnwindSafe(check)) {
        Ok(Ok(output)) => Answer::Holds(output),
        Ok(Err(violation)) => Answer::Fails(violation.cause(), violation.to_string()),
        Err(_) => Answer::Panics,
    };
    let (first, first_log, second) = (answer(), log.take(), answer());
    let drawing = || if heap.is_drawn { draw(check, outline) } else { String::new() };
    let drawing = catch_unwind(AssertUnwindSafe(drawing)).map_err(drop);
    Observation { answers: [first, second], log: first_log, later_log: log.take(), drawing, is_restored: true }
}

/// The verdict that both give, or how they differ.
pub fn compare(specification: &Specification, heap: &Heap, observation: &Observation) -> Result<bool, String> {
    let Observation { answers: [answer, again], log, later_log, drawing, is_restored } = observation;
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
    let Ok(drawing) = drawing else { return Err(format!("an outline or a picture of {answer:?} panics")) };
    if drawing.split_once("\n\n").is_some_and(|(_, outline)| outline.lines().count() > MOST_LINES) {
        return Err(format!("the outline is too long: {drawing}"));
    }
    let is_listed = |entry: &Entry| match *entry {
        Entry::At(location, key) => heap.listed[location].binary_search(&key).is_ok(),
        Entry::Note(..) => false,
    };
    if let Some(entry) = log.difference(&reached).chain(later_log.difference(&reached)).find(|entry| !is_listed(entry))
    {
        return Err(format!("a check that gives {answer:?} evaluates {entry:?}, which the rules do not reach"));
    }
    match reached.difference(log).next() {
        Some(entry) if expected.is_some() => Err(format!("the check holds without evaluating {entry:?}")),
        _ => Ok(expected.is_some()),
    }
}
