//! Abstraction: one call in place of the atoms around a variable that nobody needs.
//!
//! The model checker finds the arguments for which the call holds of those atoms in one model, and the engine must
//! confirm that it does in all.

use super::engine::Engine;
use super::sides::{Atom, Kind, State, variables_of};
use crate::{AtomKind, Formula};
use sid_core::{Budget, Coverage, Limit, Var};
use sid_runtime::internal::prover::{Entry, Sample};
use sid_runtime::internal::support::make_set;
use std::{vec, vec::Vec};

/// The most atoms that one call replaces at a time.
const MOST_ATOMS: usize = 8;

struct Folder<'a> {
    engine: &'a mut Engine,
    state: &'a State<'a>,
    predicate: Entry,
    /// The classes of the variables to keep.
    kept: Vec<Var>,
    /// For each variable, the atoms that have it.
    uses: Vec<Vec<usize>>,
    budget: &'a mut Budget,
}

impl Folder<'_> {
    /// The atoms that have one of these variables.
    fn around(&self, variables: &[Var]) -> Vec<usize> {
        let mut atoms = Vec::from_iter(variables.iter().flat_map(|&variable| &self.uses[variable]).copied());
        make_set(&mut atoms);
        atoms
    }

    /// A group and the cells of the kept variables in it, if that is more. A call may own its end, as a queue's does.
    fn with_ends(&self, group: &[usize]) -> Option<Vec<usize>> {
        let atoms = &self.state.atoms;
        let mut ends = variables_of(group.iter().map(|&at| &atoms[at]));
        ends.retain(|end| self.kept.contains(end));
        let mut longer = self.around(&ends);
        longer.retain(|&at| atoms[at].source().is_some_and(|source| ends.contains(&source)));
        longer.extend(group);
        make_set(&mut longer);
        (group.len() < longer.len() && longer.len() <= MOST_ATOMS).then_some(longer)
    }

    fn is_outside(&self, variable: Var, group: &[usize]) -> bool {
        self.uses[variable].iter().any(|at| !group.contains(at))
    }

    /// Whether a call for the group must have this variable. One that only its cells hold may be data, and be
    /// forgotten, unless other atoms begin there that nothing kept would lead to.
    fn is_tie(&self, variable: Var, group: &[usize]) -> bool {
        let atoms = |is_inside| self.uses[variable].iter().filter(move |at| group.contains(at) == is_inside);
        let is_field = |&at: &usize| self.state.atoms[at].source().is_some_and(|source| source != variable);
        match (self.kept.contains(&variable), atoms(true).all(is_field)) {
            (is_kept, false) => is_kept || self.is_outside(variable, group),
            (is_kept, true) => !is_kept && !atoms(false).all(is_field),
        }
    }

    /// The state with a call for a `group` of atoms. Its arguments lack the `junction`.
    fn replace(&mut self, group: &[usize], junction: Var, sample: &Sample) -> Result<Option<Formula>, Limit> {
        let (state, arity) = (self.state, self.predicate.definition().arity());
        let mut pool = variables_of(group.iter().map(|&at| &state.atoms[at]));
        pool.retain(|&variable| variable != junction && variable < state.declared);
        let ties = Vec::from_iter(pool.iter().copied().filter(|&variable| self.is_tie(variable, group)));
        if ties.len() > arity {
            return Ok(None);
        }
        pool.push(0);
        self.budget.spend(sample.owners.len() as u64)?;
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
                let remains = |it: Var| {
                    it == 0 || self.kept.contains(&it) || call[0].operands.contains(&it) || self.is_outside(it, group)
                };
                let mut folded = state.without(group, remains);
                folded.add_call(self.predicate, call[0].operands.iter().map(|&at| state.formula.variable(at)));
                return Ok(Some(folded));
            }
        }
        Ok(None)
    }

    /// The variables, from null and loose ends backwards. In that order, the proof that a chain cannot run in a circle
    /// takes few other atoms.
    fn backwards(&self) -> Vec<Var> {
        let (atoms, mut order) = (&self.state.atoms, Vec::new());
        let is_loose = |&it: &Var| matches!(self.uses[it][..], [only] if atoms[only].operands[0] != it);
        let (mut is_listed, mut next) = (vec![false; self.uses.len()], 0);
        for end in [0].into_iter().chain((1..self.uses.len()).filter(is_loose)).chain(1..self.uses.len()) {
            order.extend((!std::mem::replace(&mut is_listed[end], true)).then_some(end));
            while let Some(&variable) = order.get(next) {
                let near = self.uses[variable].iter().flat_map(|&at| &atoms[at].operands);
                order.extend(near.filter(|&&it| !std::mem::replace(&mut is_listed[it], true)));
                next += 1;
            }
        }
        order
    }

    /// The state with one group of atoms folded, if any can be. A group grows from those around one variable.
    fn once(&mut self) -> Result<Option<Formula>, Limit> {
        let (state, mut sample) = (self.state, None);
        self.budget.spend(state.weight())?;
        let mut inner = self.backwards();
        inner.retain(|&variable| variable != 0 && !self.kept.contains(&variable) && self.uses[variable].len() > 1);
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
                if let Some(longer) = self.with_ends(&group)
                    && let Some(folded) = self.replace(&longer, junction, sample)?
                {
                    return Ok(Some(folded));
                }
                let leads_on = |it: &Var| inner.contains(it) && self.is_outside(*it, &group);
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
    let mut formula = State::new(&mut engine.library, formula).without(&[], |_| true);
    loop {
        let state = &State::new(&mut engine.library, &formula);
        let kept = Vec::from_iter(keep.iter().map(|&variable| state.definite.class(variable)));
        let live = [&[0], &kept[..], &variables_of(&state.atoms)].concat();
        let mut uses = vec![Vec::new(); state.universals()];
        for (at, atom) in state.atoms.iter().enumerate() {
            let null = atom.operands.contains(&0).then_some(0);
            variables_of([atom]).into_iter().chain(null).for_each(|variable| uses[variable].push(at));
        }
        match (Folder { engine, state, predicate, kept, uses, budget }).once() {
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
