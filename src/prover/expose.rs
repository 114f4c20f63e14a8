//! Unfolding calls until a cell has an atom of its own.

use super::engine::Stop;
use super::reversal::{is_fixed, reversed};
use crate::{AtomId, Formula, Property, Variable};
use sid_core::{Budget, Limit, SymbolicHeap, System, Unknown, Var};
use sid_runtime::internal::prover::Entry;
use std::collections::VecDeque;
use std::{format, vec::Vec};

/// How many more unfoldings than the state has calls one case may take.
const MOST_UNFOLDINGS: usize = 16;

/// A parameter of a predicate, and the bodies that unfold the predicate from there, if any have been found.
struct Reversal {
    system: &'static System,
    place: (usize, Var),
    bodies: Option<Vec<SymbolicHeap>>,
}

#[derive(Default)]
pub struct Exposer {
    reversals: Vec<Reversal>,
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

impl Exposer {
    fn reversal(
        &mut self,
        entry: Entry,
        parameter: Var,
        budget: &mut Budget,
    ) -> Result<Option<&[SymbolicHeap]>, Limit> {
        let (system, place) = (entry.system(), (entry.predicate, parameter));
        let known = self.reversals.iter().position(|it| std::ptr::eq(it.system, system) && it.place == place);
        if known.is_none() {
            self.reversals.push(Reversal {
                system,
                place,
                bodies: reversed(system, entry.predicate, parameter, budget)?,
            });
        }
        Ok(self.reversals[known.unwrap_or(self.reversals.len() - 1)].bodies.as_deref())
    }

    /// The satisfiable cases of a state, each with its cell at `address`.
    pub fn cases(
        &mut self,
        state: &Formula,
        address: Variable,
        budget: &mut Budget,
    ) -> Result<Vec<(Formula, AtomId)>, Stop> {
        if let Some(sample) = state.sample(&!Property::allocated(address), false, budget)? {
            return Err(Stop::Refuted(sample));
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
            let bodies = if is_far { self.reversal(entry, parameter, budget)? } else { None };
            pending.extend(
                bodies.unwrap_or(&entry.definition().rules).iter().map(|body| (case.with_body(call, body), depth + 1)),
            );
        }
        Ok(cases)
    }
}
