//! Entailment between symbolic heaps.

use sid_runtime::{Budget, Limit, Model, SymbolicHeap, System};
use std::fmt;

/// The answer to "does every model of the left side satisfy the right?".
#[derive(Clone, Debug)]
#[must_use]
pub enum Entailment {
    /// Yes, by a sound procedure.
    Valid,
    /// No: the model checker has confirmed that this satisfies the left side and not the right.
    Invalid(Model),
    /// Neither could be shown.
    Unknown(Unknown),
}

/// What kept an entailment from being decided. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    limit: Option<Limit>,
    obstacle: Option<String>,
}

impl Unknown {
    /// The limit that was reached, if one was.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.limit, &self.obstacle) {
            (Some(limit), Some(obstacle)) => write!(out, "{limit}, and {obstacle}"),
            (Some(limit), None) => limit.fmt(out),
            (None, Some(obstacle)) => obstacle.fmt(out),
            (None, None) => out.write_str("every procedure gave up"),
        }
    }
}

/// Decides `left |= right`.
pub fn entail(_: &System, _: &SymbolicHeap, _: &SymbolicHeap, _: &mut Budget) -> Entailment {
    Entailment::Unknown(Unknown { limit: None, obstacle: None })
}
