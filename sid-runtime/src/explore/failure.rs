//! How a run ends.

use crate::violation::Violation;
use alloc::{format, string::String};

#[derive(Clone)]
pub enum Failure {
    /// The invariant with this number does not hold, or is undecided.
    Violation { invariant: usize, is_undecided: bool, text: String },
    /// Something has panicked, with this text.
    Panic(Phase, String),
    /// The block itself is at fault, as this says.
    Misuse(String),
}

/// What a run is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Lets,
    Step,
    /// It checks the invariant with this number, or with none takes the rest of the fingerprint.
    Check(Option<usize>),
    Drop,
}

pub enum Ending {
    Healthy,
    /// The last step, or a `let`, has had nothing to pick.
    Impossible,
    Failed(Failure),
}

/// What an invariant gives.
#[diagnostic::on_unimplemented(
    message = "an invariant is a method of `sid!`, but this gives `{Self}`",
    label = "not the result of a check",
    note = "state the condition in `sid!`, as in `fn valid() <= emp : {{ … }};`, or assert it in a step"
)]
pub trait Verdict {
    /// The failure of the invariant with this number, if there is one.
    fn failure(self, invariant: usize) -> Option<Failure>;
}

impl<T, V: Copy> Verdict for Result<T, Violation<V>> {
    #[inline]
    fn failure(self, invariant: usize) -> Option<Failure> {
        let violation = self.err()?;
        Some(Failure::Violation { invariant, is_undecided: violation.is_undecided(), text: format!("{violation:#}") })
    }
}
