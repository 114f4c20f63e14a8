//! What the verifier reports about a function that it cannot verify.

use super::Function;
use std::fmt;

/// What has gone wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// Null or a freed cell is read or written.
    BadAccess,
    /// Null or a freed cell is freed.
    BadFree,
    /// A callee lacks what it requires.
    Precondition,
    /// The function lacks what it ensures.
    Postcondition,
    /// It has that, and other cells too.
    Leak,
    /// The prover has no answer, or a loop's states do not settle. This has no heap.
    Unknown,
}

/// A fault, and a state in which it happens.
#[derive(Debug)]
pub struct Fault {
    /// What goes wrong.
    pub kind: FaultKind,
    /// The function, and the line with its number.
    pub place: String,
    /// The locals and the heap before that line. 0 is null.
    pub model: sid::Model,
}

impl Fault {
    pub(super) fn new(kind: FaultKind, function: &Function, line: usize, model: sid::Model) -> Box<Fault> {
        let text = function.text.lines().nth(line).unwrap_or_default().trim();
        Box::new(Fault { kind, place: format!("line {} of `{}`, `{text}`", line + 1, function.name), model })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let locals = Vec::from_iter(self.model.stack.iter().map(|(name, value)| format!("{name} = {value}")));
        let cells = Vec::from_iter(self.model.heap.iter().map(|(at, fields)| format!("{at} -> {fields:?}")));
        write!(
            out,
            "{:?} in {}\n  locals: {}\n  heap: {{{}}}",
            self.kind,
            self.place,
            locals.join(", "),
            cells.join(", ")
        )
    }
}
