//! Unfolding calls until a cell has an atom of its own.

use super::decide::decide;
use super::engine::{Engine, Stop};
use super::reversal::{is_fixed, reversed};
use super::sides::{Goal, State};
use crate::{AtomId, Formula, Property, Variable};
use sid_core::{Budget, Limit, SymbolicHeap, Unknown, Var};
use sid_runtime::internal::prover::Entry;
use std::collections::{BTreeMap, VecDeque, btree_map};
use std::{format, vec::Vec};

/// How many more unfoldings than the state has calls one case may take.
const MOST_UNFOLDINGS: usize = 16;

/// Bodies that unfold a predicate from its far end.
struct Reversal {
    bodies: Vec<SymbolicHeap>,
    /// Unless these parameters are null, the bodies may not cover a call.
    nulls: Vec<Var>,
}

#[derive(Default)]
pub struct Exposer {
    /// By the predicate's number in the library, and the parameter at its far end.
    reversals: BTreeMap<(usize, Var), Option<Reversal>>,
}

/// Where a parameter's cell lies in a predicate. The earlier are the more worth unfolding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Near,
    Far,
    Outside,
}

fn end_of(entry: Entry, parameter: Var) -> End {
    let mut states = entry.tables().predicates[entry.predicate].satisfiable();
    match states.any(|(_, state)| state.allocated(parameter)) {
        true if is_fixed(entry.system(), entry.predicate, parameter) => End::Far,
        true => End::Near,
        false => End::Outside,
    }
}

/// A list's rules may ask that its last cell is not the one before it, and say nothing of the others. Its front part is
/// then a list only if that cell is known to lie elsewhere.
fn reversal(entry: Entry, parameter: Var, budget: &mut Budget) -> Result<Option<Reversal>, Limit> {
    let (system, parameters) = (entry.system(), 1..=entry.definition().arity());
    let before = parameters.filter(|&it| end_of(entry, it) == End::Outside && !is_fixed(system, entry.predicate, it));
    for nulls in [Vec::new(), before.collect()] {
        if let Some(bodies) = reversed(system, entry.predicate, parameter, &nulls, budget)? {
            return Ok(Some(Reversal { bodies, nulls }));
        }
    }
    Ok(None)
}

/// Whether the engine shows that each model of a formula is one of the `cases` of a call.
fn covers(engine: &mut Engine, formula: &Formula, call: AtomId, cases: &[Formula], budget: &mut Budget) -> bool {
    let variables = Vec::from_iter(formula.variables());
    formula.unfold(call).iter().all(|unfolded| {
        let state = State::new(&mut engine.library, unfolded);
        let goal = |case: &Formula| Goal::new(&mut engine.library, &state, &case.project(&variables), &variables);
        let goals = Vec::from_iter(cases.iter().map(goal));
        decide(engine, &state, &goals, budget).is_ok()
    })
}

impl Exposer {
    /// The cases of a call from its far end, if there are such.
    fn backwards(
        &mut self,
        engine: &mut Engine,
        formula: &Formula,
        (call, entry, parameter): (AtomId, Entry, Var),
        budget: &mut Budget,
    ) -> Result<Option<Vec<Formula>>, Limit> {
        let known = match self.reversals.entry((engine.library.predicate(entry), parameter)) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(vacant) => vacant.insert(reversal(entry, parameter, budget)?),
        };
        let Some(Reversal { bodies, nulls }) = known else { return Ok(None) };
        let cases = Vec::from_iter(bodies.iter().map(|body| formula.with_body(call, body)));
        let is_evident = nulls.iter().all(|&at| formula.positions(call)[at - 1] == 0);
        Ok((is_evident || covers(engine, formula, call, &cases, budget)).then_some(cases))
    }

    /// The satisfiable cases of a state, each with its cell at `address`.
    pub fn cases(
        &mut self,
        engine: &mut Engine,
        state: &Formula,
        address: Variable,
        budget: &mut Budget,
    ) -> Result<Vec<(Formula, AtomId)>, Stop> {
        if let Some(sample) = state.sample(&!Property::allocated(address), budget)? {
            return Err(Stop::Refuted(sample.into()));
        }
        let (mut pending, mut cases) = (VecDeque::from([(state.clone(), 0)]), Vec::new());
        let most = state.calls().count() + MOST_UNFOLDINGS;
        while let Some((case, depth)) = pending.pop_front() {
            budget.spend(case.variables().len() as u64 + 100)?;
            if !case.can_have(&Property::SATISFIABLE, budget)? {
                continue;
            }
            let definite = case.definite();
            let is_address =
                |variable: Variable| definite.class(case.own(variable)) == definite.class(case.own(address));
            let cell = case.cells().find(|&(_, source)| is_address(source));
            if let Some((cell, _)) = cell {
                cases.push((case, cell));
                continue;
            }
            // Of equals the oldest is taken, so that each gets its turn.
            let places =
                case.calls().flat_map(|(call, _)| case.operands(call).zip(1..).map(move |place| (call, place)));
            let places = places.filter(|&(_, (argument, _))| is_address(argument));
            let ends = places.filter_map(|(call, (_, at))| Some((call, case.callee(call)?, at)));
            let (call, entry, parameter) =
                ends.min_by_key(|&(_, entry, at)| end_of(entry, at)).expect("a call allocates it");
            if depth == most {
                let name = &entry.definition().name.text;
                return Err(Stop::Unknown(Unknown::because(format!(
                    "no way was found to unfold `{name}` at that cell"
                ))));
            }
            let is_far = end_of(entry, parameter) == End::Far;
            let unfolded = if is_far { self.backwards(engine, &case, (call, entry, parameter), budget)? } else { None };
            pending.extend(unfolded.unwrap_or_else(|| case.unfold(call)).into_iter().map(|case| (case, depth + 1)));
        }
        Ok(cases)
    }
}
