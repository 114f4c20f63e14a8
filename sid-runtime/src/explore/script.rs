//! The steps and picks that lead to a state.

use alloc::{string::String, vec::Vec};

/// A step or a pick. The picks before the first step are those of the `let`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The number of the pick, or [`STEP`].
    pub site: u32,
    /// That of the step, or the position of the item.
    pub index: usize,
    /// How many items there were, once that is known.
    pub count: usize,
}

pub const STEP: u32 = u32::MAX;

pub type Script = Vec<Choice>;

impl Choice {
    pub fn step(index: usize) -> Choice {
        Choice { site: STEP, index, count: 0 }
    }

    #[inline(always)]
    pub fn is_step(&self) -> bool {
        self.site == STEP
    }
}

/// The positions at which the steps begin, and that at which the last ends.
pub fn bounds(script: &[Choice]) -> Vec<usize> {
    (0..=script.len()).filter(|&at| script.get(at).is_none_or(Choice::is_step)).collect()
}

pub fn steps(script: &[Choice]) -> usize {
    script.iter().filter(|choice| choice.is_step()).count()
}

/// Goes on to the next combination of the picks from position `start` on, unless this was the last. Those
/// after the one that changes are found anew, by running the step.
pub fn advance(script: &mut Script, start: usize) -> bool {
    while script.len() > start {
        let last = script.len() - 1;
        if script[last].index + 1 < script[last].count {
            script[last].index += 1;
            return true;
        }
        script.pop();
    }
    false
}

/// What a replay has seen of a picked item, for printing it.
#[derive(Clone)]
pub struct Seen {
    /// Its text and the references around it, if it is plain.
    pub text: Option<(String, usize)>,
    pub item_type: &'static str,
    pub is_array: bool,
}
