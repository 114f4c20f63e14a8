//! The table that generated code has for a method: its tests, and how each fails.

use super::guards::Obstacle;

/// What a pass needs to know of a method.
pub struct Method {
    /// Its name.
    pub name: &'static str,
    /// Its tests.
    pub sites: &'static [Site],
    /// How the report of `explore!` names each rule. The only rule of a `for` has no name.
    pub rules: &'static [&'static str],
}

/// A test in a rule.
pub struct Site {
    pub(super) predicate: &'static str,
    pub(super) rule: usize,
    /// How many tests of the rule come before it, and whether those show that the rule fits the data. Of the
    /// rules that are not chosen, the furthest of those that fit is blamed.
    pub(super) progress: usize,
    pub(super) fits: bool,
    /// The file and line of the test, and the test as it is written.
    pub(super) place: &'static str,
    pub(super) atom: &'static str,
    pub(super) fault: Fault,
    /// Whether it comes after all that the method does with nodes, so that a leak is the likely cause.
    pub(super) follows_walk: bool,
}

impl Site {
    /// The same, after the walk.
    pub const fn after_walk(self) -> Site {
        Site { follows_walk: true, ..self }
    }

    /// The same, in a rule that fits the data.
    pub const fn fitting(self) -> Site {
        Site { fits: true, ..self }
    }
}

/// How a test failed.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// The location is null, or has no node.
    NoNode,
    /// The `all` of the location type with this name does not list it.
    Unlisted(&'static str),
    /// The link cannot be read.
    Obstructed(Obstacle),
    /// The node does not match the pattern.
    Mismatch,
    /// The node is in use.
    UsedTwice,
    /// The node is shared, but its own call has come back to it.
    Cycle,
    /// Two locations differ.
    Unequal,
    /// Two locations are equal.
    Equal,
    /// A condition is false.
    False,
    /// The sides of an `=` differ.
    Differs,
    /// A call's output of this name differs from this expression.
    WrongOutput(&'static str, &'static str),
}

impl Fault {
    /// A test that fails like this.
    pub const fn at(
        self,
        predicate: &'static str,
        rule: usize,
        progress: usize,
        place: &'static str,
        atom: &'static str,
    ) -> Site {
        Site { predicate, rule, progress, fits: false, place, atom, fault: self, follows_walk: false }
    }
}
