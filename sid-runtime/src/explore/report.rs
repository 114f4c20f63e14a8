//! What an exploration that finds no failure has seen.

use alloc::{string::String, vec::Vec};
use core::fmt;

/// What `explore!` has tried without finding a failure. It prints as one line.
///
/// ```
/// struct Counter(u8);
///
/// sid::sid! {
///     impl Counter {
///         fn valid() <= emp : { self.0 < 5 };
///     }
/// }
///
/// let found = sid::explore! {
///     let mut counter = Counter(0);
///     invariant counter.valid();
///     step counter.0 = (counter.0 + 1) % 5;
/// };
/// assert_eq!((found.states(), found.depth(), found.is_complete()), (5, 4, true));
/// ```
#[derive(Clone, Debug)]
pub struct Exploration {
    pub(super) states: usize,
    pub(super) steps: u64,
    pub(super) depth: usize,
    pub(super) extent: Extent,
    pub(super) unused_rules: Vec<&'static str>,
    pub(super) impossible_steps: Vec<String>,
}

/// How much the search can claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Complete,
    Limited,
    Merged,
    Unsteady,
}

pub(super) const UNSTEADY: &str = "a replay gave another state, as it does with random numbers or a `HashMap`'s order";

impl Exploration {
    /// The distinct states that the search has found, the first included.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The steps that were tried, by the search and by random runs. Replays do not count.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The number of steps up to which every sequence was tried. If the search is complete, every state is reached
    /// in so many.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether the search has tried every step in every state, and no random run has met a state besides those.
    pub fn is_complete(&self) -> bool {
        self.extent == Extent::Complete
    }
}

impl fmt::Display for Exploration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Exploration { states, steps, depth, .. } = self;
        write!(out, "no failure in {states} state{} and {steps} steps: ", if *states == 1 { "" } else { "s" })?;
        match self.extent {
            Extent::Complete => write!(out, "the search is complete, at depth {depth}"),
            Extent::Limited => write!(out, "the limit was reached, with every sequence tried to depth {depth}"),
            Extent::Merged => out.write_str(
                "a random run met a state that the search did not, so some that differ were taken for one; \
                `observe` what the invariant does not read",
            ),
            Extent::Unsteady => write!(out, "{UNSTEADY}, so only random runs count"),
        }?;
        if !self.unused_rules.is_empty() {
            write!(out, "; no state used {}", self.unused_rules.join(", "))?;
        }
        self.impossible_steps.iter().try_for_each(|step| write!(out, "; `step {step}` was never possible"))
    }
}
