//! What the procedures give back.

use sid_runtime::{Limit, Model};

pub(super) enum Answer {
    Valid,
    Invalid(Model),
}

/// The procedure that settled an entailment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Procedure {
    /// The left side has no model.
    Vacuous,
    /// Independent parts, one by one.
    Parts,
    /// The procedure for list segments.
    Segments,
    /// The automaton of contexts.
    Contexts,
    /// The same, after a case split on where a variable points.
    Cases,
    /// The same, after splitting the left side's rules on their dangling values.
    Dangling,
    /// The same, after guessing the right side's existentials or cancelling equal atoms.
    Matching,
    /// The enumeration of small models.
    SmallModels,
}

/// The answer and who found it, if anyone did.
pub(super) type Decided = Result<Option<(Answer, Procedure)>, Limit>;
