//! Whether a state entails one of some goals: the cheap ways first, and last the whole question.

use super::engine::{Engine, SHARE, Stop};
use super::matching::{Residue, cancel, guess};
use super::sides::{Goal, State};
use crate::Property;
use sid_core::{Budget, Coverage, Limit, Var};
use sid_runtime::internal::prover::Sample;
use std::{vec, vec::Vec};

/// The most comparisons that one case may have been split on.
const MOST_SPLITS: usize = 6;

fn residue<'a>(engine: &Engine, state: &State<'_>, goal: &'a Goal) -> Residue<'a> {
    cancel(&engine.library.system, state, (0..state.atoms.len()).collect(), &goal.atoms)
}

/// An open comparison that stands between the state and a goal with the same cells and calls.
fn obstacle(engine: &Engine, state: &State<'_>, goal: &Goal) -> Option<[Var; 2]> {
    let Residue { left, right, .. } = residue(engine, state, goal);
    let is_open = |&(equal, one, other): &(bool, Var, Var)| {
        one.max(other) < state.declared && state.decides(equal, one, other).is_none()
    };
    let open: Option<Vec<_>> = right.iter().map(|atom| atom.comparison().filter(is_open)).collect();
    open.filter(|_| left.is_empty())?.first().map(|&(_, one, other)| [one, other])
}

/// The state's smallest model, or a larger one, if it satisfies none of the goals.
fn refute(
    engine: &mut Engine,
    state: &State<'_>,
    goals: &[Goal],
    budget: &mut Budget,
) -> Result<Option<Sample>, Limit> {
    'samples: for is_large in [false, true] {
        let formula = state.formula;
        let sample =
            if is_large { formula.large_sample(budget) } else { formula.sample(&Property::SATISFIABLE, budget) };
        let Some(sample) = sample? else { break };
        for goal in goals {
            if engine.check(state, &goal.atoms, &sample, Coverage::Whole, budget)?.is_some() {
                continue 'samples;
            }
        }
        return Ok(Some(sample));
    }
    Ok(None)
}

/// Tries the goals together, without the atoms that they all have in common with the state.
fn proves_together(engine: &mut Engine, state: &State<'_>, goals: &[Goal], budget: &mut Budget) -> Result<bool, Limit> {
    let residues = Vec::from_iter(goals.iter().map(|goal| residue(engine, state, goal)));
    let (common, own): (Vec<usize>, Vec<usize>) =
        (0..state.atoms.len()).partition(|at| residues.iter().all(|it| it.cancelled.contains(at)));
    let mut sides = vec![Vec::from_iter(own.iter().map(|&at| &state.atoms[at]))];
    for Residue { cancelled, mut right, .. } in residues {
        right.extend(cancelled.iter().filter(|at| own.contains(at)).map(|&at| &state.atoms[at]));
        sides.push(right);
    }
    Ok(!common.is_empty() && engine.proves_part(state, sides, common, Some(budget))?)
}

fn within(
    engine: &mut Engine,
    state: &State<'_>,
    goals: &[Goal],
    splits: usize,
    budget: &mut Budget,
) -> Result<(), Stop> {
    if !state.definite.is_consistent {
        return Ok(());
    }
    let all = Vec::from_iter(0..state.atoms.len());
    let guesses = Vec::from_iter(goals.iter().map(|goal| guess(state, goal)));
    for goal in &guesses {
        if engine.proves(state, &all, &goal.atoms, None)? {
            return Ok(());
        }
    }
    if goals.is_empty() {
        return state
            .formula
            .sample(&Property::SATISFIABLE, budget)?
            .map_or(Ok(()), |it| Err(Stop::Refuted(it.into())));
    } else if !state.formula.can_have(&Property::SATISFIABLE, budget)? {
        return Ok(());
    }
    // The cases of a loop's invariant often differ in their comparisons alone.
    if let Some(pair) = guesses.iter().filter(|_| splits > 0).find_map(|goal| obstacle(engine, state, goal)) {
        return state.split(pair).iter().try_for_each(|formula| {
            budget.spend(state.weight())?;
            let case = State::new(&mut engine.library, formula);
            within(engine, &case, &Vec::from_iter(goals.iter().map(|goal| goal.in_case(&case))), splits - 1, budget)
        });
    }
    if let Some(sample) = budget.share(SHARE, |budget| refute(engine, state, goals, budget))?.flatten() {
        return Err(Stop::Refuted(sample.into()));
    }
    // A guess may be wrong.
    for goal in guesses.iter().chain(goals) {
        if engine.proves(state, &all, &goal.atoms, Some(budget))? {
            return Ok(());
        }
    }
    for goals in [&guesses[..], goals].into_iter().filter(|goals| goals.len() > 1) {
        if proves_together(engine, state, goals, budget)? {
            return Ok(());
        }
    }
    engine.decide_whole(state, &Vec::from_iter(goals.iter().map(|goal| &goal.atoms[..])), budget)
}

/// It is `Ok` if each model of the state satisfies one of the goals.
pub fn decide(engine: &mut Engine, state: &State<'_>, goals: &[Goal], budget: &mut Budget) -> Result<(), Stop> {
    within(engine, state, goals, MOST_SPLITS, budget)
}
