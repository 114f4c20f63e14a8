//! Abstraction: one call in place of the atoms around a variable that nobody needs.
//!
//! The model checker finds the arguments for which the call holds of those atoms in one model, and the engine must
//! confirm that it does in all.

use super::engine::Engine;
use super::sides::{Atom, Kind, State, variables_of};
use crate::{AtomKind, Formula};
use sid_core::{Budget, Coverage, Limit, Var};
use sid_runtime::internal::prover::{Entry, Sample};
use std::{vec, vec::Vec};

/// The most atoms that one call replaces at a time.
const MOST_ATOMS: usize = 8;

struct Folder<'a> {
    engine: &'a mut Engine,
    state: &'a State<'a>,
    predicate: Entry,
    /// The classes of the variables to keep.
    kept: Vec<Var>,
    budget: &'a mut Budget,
}

impl Folder<'_> {
    /// The atoms that have one of these variables.
    fn around(&self, variables: &[Var]) -> Vec<usize> {
        let has_one = |&at: &usize| self.state.atoms[at].operands.iter().any(|operand| variables.contains(operand));
        (0..self.state.atoms.len()).filter(has_one).collect()
    }

    /// The state with a call for a `group` of atoms. Its arguments lack the `junction`, and have all
    /// that tie the group to the rest.
    fn replace(&mut self, group: &[usize], junction: Var, sample: &Sample) -> Result<Option<Formula>, Limit> {
        let (state, arity) = (self.state, self.predicate.definition().arity());
        let mut pool = variables_of(group.iter().map(|&at| &state.atoms[at]));
        pool.retain(|&variable| variable != junction && variable < state.declared);
        let is_tie = |it: &Var| self.kept.contains(it) || self.around(&[*it]).iter().any(|at| !group.contains(at));
        let ties = Vec::from_iter(pool.iter().copied().filter(is_tie));
        if ties.len() > arity {
            return Ok(None);
        }
        pool.push(0);
        let mut part = Sample { heap: sample.heap.clone(), values: sample.values.clone(), owners: vec![] };
        for (location, _) in (1..).zip(&sample.owners).filter(|(_, id)| group.iter().all(|&at| state.ids[at] != **id)) {
            part.heap.remove(location);
        }
        let kind = Kind::Call(self.engine.library.predicate(self.predicate));
        for choice in 0..pool.len().saturating_pow(arity as u32) {
            self.budget.spend(1)?;
            let digits = std::iter::successors(Some(choice), |rest| Some(rest / pool.len()));
            let call = [Atom::new(kind, digits.take(arity).map(|digit| pool[digit % pool.len()]))];
            if ties.iter().all(|tie| call[0].operands.contains(tie))
                && self.engine.check(state, &call, &part, Coverage::Whole, self.budget)?.is_some()
                && self.engine.proves(state, group, &call, Some(self.budget))?
            {
                let mut folded = state.without(group);
                folded.add_call(self.predicate, call[0].operands.iter().map(|&at| state.formula.variable(at)));
                return Ok(Some(folded));
            }
        }
        Ok(None)
    }

    /// The state with one group of atoms folded, if any can be. A group grows from those around one variable.
    fn once(&mut self) -> Result<Option<Formula>, Limit> {
        let (state, mut sample) = (self.state, None);
        let mut inner = variables_of(&state.atoms);
        inner.retain(|variable| !self.kept.contains(variable) && self.around(&[*variable]).len() > 1);
        for &junction in &inner {
            let mut inside = vec![junction];
            while let group = self.around(&inside)
                && group.len() <= MOST_ATOMS
            {
                if sample.is_none() {
                    sample = state.formula.large_sample(self.budget)?;
                }
                let Some(sample) = &sample else { return Ok(None) };
                if let Some(folded) = self.replace(&group, junction, sample)? {
                    return Ok(Some(folded));
                }
                let leads_on =
                    |it: &Var| inner.contains(it) && self.around(&[*it]).iter().any(|at| !group.contains(at));
                let Some(next) = variables_of(group.iter().map(|&at| &state.atoms[at])).into_iter().find(leads_on)
                else {
                    break;
                };
                inside.push(next);
            }
        }
        Ok(None)
    }
}

/// Folds until nothing more can be, or the budget is spent.
pub fn fold(engine: &mut Engine, formula: &Formula, predicate: Entry, keep: &[Var], budget: &mut Budget) -> Formula {
    let mut formula = State::new(&mut engine.library, formula).without(&[]);
    loop {
        let state = &State::new(&mut engine.library, &formula);
        let kept = Vec::from_iter(keep.iter().map(|&variable| state.definite.class(variable)));
        let live = [&[0], &kept[..], &variables_of(&state.atoms)].concat();
        match (Folder { engine, state, predicate, kept, budget }).once() {
            Ok(Some(folded)) => formula = folded,
            _ if !state.definite.is_consistent => return formula,
            _ => {
                // A variable that is only compared can be chosen to suit.
                let is_dead = |&position: &Var| !live.contains(&state.definite.class(position));
                let comparisons =
                    formula.atoms().filter(|(_, kind)| matches!(kind, AtomKind::Equal | AtomKind::Unequal));
                let dead = Vec::from_iter(comparisons.filter(|&(id, _)| formula.positions(id).iter().any(is_dead)));
                dead.into_iter().for_each(|(id, _)| formula.remove(id));
                return formula;
            }
        }
    }
}
