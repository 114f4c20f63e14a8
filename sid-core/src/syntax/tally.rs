//! The running size of a system. Every rule holds its own copy of its parameters, so a short text
//! can stand for a huge system, and readers have to count before they copy.

use super::cursor::Parsed;
use super::tree::Body;
use crate::diagnostic::Diagnostic;
use crate::limits;
use sid_runtime::{Name, Span};

#[derive(Clone, Copy, Default)]
pub struct Tally {
    rules: usize,
    size: usize,
}

/// Refuses a predicate with too many parameters.
pub fn limit_arity(predicate: &Name, arity: usize) -> Parsed<()> {
    if arity <= limits::ARITY {
        return Ok(());
    }
    let message = format!("`{}` has {arity} parameters, and the limit is {}", predicate.text, limits::ARITY);
    Err(Diagnostic::error(predicate.span, message))
}

impl Tally {
    /// Counts `size` more variables and atoms.
    pub fn grow(&mut self, size: usize, span: Span) -> Parsed<()> {
        self.size += size;
        if self.size <= limits::SIZE {
            return Ok(());
        }
        Err(Diagnostic::error(
            span,
            format!("the formulas can have at most {} variables and atoms in all", limits::SIZE),
        ))
    }

    /// Counts a rule with `arity` parameters.
    pub fn rule(&mut self, arity: usize, body: &Body) -> Parsed<()> {
        self.rules += 1;
        if self.rules > limits::RULES {
            return Err(Diagnostic::error(body.span, format!("a system can have at most {} rules", limits::RULES)));
        }
        self.grow(arity + body.size(), body.span)
    }
}
