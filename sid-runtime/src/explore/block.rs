//! An `explore!` block, as text. In each piece of code, `\0N\0` stands for the pick with the number N.

/// All of it.
pub struct Block {
    /// Its `#![limit(steps = …)]`.
    pub limit: Option<u64>,
    /// The statements that make the first state.
    pub lets: &'static [&'static str],
    /// What may be done to a state.
    pub steps: &'static [Step],
    /// What must hold of each.
    pub invariants: &'static [&'static str],
    /// A statement for each `observe`.
    pub observations: &'static [&'static str],
    /// Every `pick!`.
    pub picks: &'static [Pick],
    /// A word that no name in the block starts with.
    pub unused_name: &'static str,
}

/// A `step`.
pub struct Step {
    /// Without a `;`.
    pub code: &'static str,
    /// For each variable that it mentions and whose type is inferred, its number, and how many values it passes to functions.
    pub passes: &'static [(usize, usize)],
}

/// A `pick!`.
pub struct Pick {
    /// Its argument.
    pub code: &'static str,
    /// What is known of that.
    pub items: Items,
    /// Whether a method can be called on the code without parentheses.
    pub is_postfix: bool,
    /// Whether it is a whole argument, so that a value in its place needs no parentheses.
    pub is_argument: bool,
    /// The step that it is in, or none for a `let`.
    pub step: Option<usize>,
}

/// What a pick ranges over.
pub enum Items {
    /// The integers from this one on, whose type is left to inference.
    Integers(i128),
    /// An array of these constants.
    Constants(&'static [&'static str]),
    /// Something that has no effects, so that a value can stand in its place.
    Pure,
    /// Anything.
    Unknown,
}
