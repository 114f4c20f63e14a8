//! How a run ends.

use alloc::string::String;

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
