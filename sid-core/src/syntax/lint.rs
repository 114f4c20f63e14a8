//! The names of the default checks, as `#[allow(…)]` spells them.

/// A check that is made unless it is allowed to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    /// A predicate has no satisfiable unfolding.
    Unsatisfiable,
    /// A predicate has an unfolding that is not established.
    Unestablished,
    /// A rule is in no satisfiable unfolding.
    DeadRule,
}

impl Lint {
    /// All of them.
    pub const ALL: [Lint; 3] = [Lint::Unsatisfiable, Lint::Unestablished, Lint::DeadRule];

    /// Its name in `#[allow(…)]`.
    pub fn name(self) -> &'static str {
        match self {
            Lint::Unsatisfiable => "unsatisfiable",
            Lint::Unestablished => "unestablished",
            Lint::DeadRule => "dead_rule",
        }
    }
}
