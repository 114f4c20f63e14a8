//! The models of the left side, smallest first. If there are finitely many, this also proves.

use super::outcome::Answer;
use super::problem::{Probe, Problem};
use crate::automaton::unfoldings::Unfoldings;
use sid_runtime::{Budget, Limit};

/// Tries every unfolding with up to `merges` of its dangling values made equal to others.
pub(super) fn decide(problem: &Problem, merges: usize, budget: &mut Budget) -> Result<Option<Answer>, Limit> {
    let (mut unfoldings, mut is_exhaustive) = (Unfoldings::new(&problem.system, &problem.left, true), true);
    while let Some(unfolding) = unfoldings.next(budget)? {
        match problem.probe(&unfolding, &[], merges, budget)? {
            Probe::Refuted(model) => return Ok(Some(Answer::Invalid(model))),
            Probe::Inconclusive => is_exhaustive = false,
            Probe::Exhausted => {}
        }
    }
    Ok(is_exhaustive.then_some(Answer::Valid))
}
