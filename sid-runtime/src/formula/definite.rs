//! What a formula's atoms imply without a case split, and how to keep that when some are taken out.

use super::{AtomId, Formula, Kind};
use crate::automata::frame::Frame;
use crate::automata::summary::{POINTS_TO, Summary};
use crate::logic::system::Var;
use crate::support::make_set;
use alloc::{vec, vec::Vec};

/// A call, and its states that fit the facts.
struct Call {
    id: AtomId,
    states: Vec<Summary<'static>>,
}

/// Facts that hold in all models of a formula. There may be more.
pub struct Definite {
    /// Only the cells are allocated in it.
    frame: Frame,
    calls: Vec<Call>,
    /// If not, the formula has no model, and the other facts are of no use.
    pub is_consistent: bool,
}

impl Formula {
    /// Propagates what all the fitting states of a call agree on.
    #[doc(hidden)]
    pub fn definite(&self) -> Definite {
        let (mut frame, mut calls) = (Frame::default(), Vec::new());
        let is_consistent = self.load(&mut frame, |id, table| {
            calls.push(Call { id, states: table.satisfiable().map(|(_, summary)| summary).collect() })
        });
        let (mut definite, mut is_first) = (Definite { frame, calls, is_consistent }, true);
        // Facts travel along a chain in either direction.
        while definite.is_consistent && definite.propagate(self, core::mem::take(&mut is_first)) {
            definite.calls.reverse();
        }
        definite
    }

    /// Removes atoms, and adds the `definite` equalities and those pairs as disequalities that are then lost.
    #[doc(hidden)]
    pub fn take_out(&mut self, atoms: &[AtomId], definite: &Definite, apart: &[(Var, Var)]) {
        atoms.iter().for_each(|&atom| self.remove(atom));
        let mut written = Frame::default();
        if !definite.is_consistent || !self.load(&mut written, |_, _| {}) {
            self.unequal(self.variable(0), self.variable(0));
            return;
        }
        for variable in 1..written.variables() {
            let class = definite.class(variable);
            if !written.are_equal(variable, class) {
                written.equate(variable, class);
                self.equal(self.variable(variable), self.variable(class));
            }
        }
        for &(left, right) in apart {
            if !written.are_unequal(left, right) {
                written.separate(left, right);
                self.unequal(self.variable(left), self.variable(right));
            }
        }
    }
}

impl Definite {
    /// One round over the calls. It says whether that has found a fact.
    fn propagate(&mut self, formula: &Formula, is_first: bool) -> bool {
        let mut has_grown = false;
        for Call { id, states } in &mut self.calls {
            let (arguments, before) = (formula.positions(*id), states.len());
            states.retain(|state| {
                let checkpoint = self.frame.checkpoint();
                let fits = self.frame.apply(state.0, arguments);
                self.frame.roll_back(checkpoint);
                fits
            });
            self.is_consistent &= !states.is_empty();
            if !self.is_consistent || !is_first && states.len() == before {
                continue;
            }
            let value = |position: usize| position.checked_sub(1).map_or(0, |at| arguments[at]);
            for (i, j) in (1..=arguments.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let (left, right) = (value(i), value(j));
                if !self.frame.are_equal(left, right) && states.iter().all(|state| state.equal(i, j)) {
                    (self.is_consistent, has_grown) = (self.is_consistent && self.frame.equate(left, right), true);
                } else if !self.frame.are_unequal(left, right) && states.iter().all(|state| state.unequal(i, j)) {
                    (self.is_consistent, has_grown) = (self.is_consistent && self.frame.separate(left, right), true);
                }
            }
        }
        has_grown
    }

    /// One variable for all that equal this one. It is `null` if that is among them.
    #[inline]
    pub fn class(&self, variable: Var) -> Var {
        self.frame.find(variable)
    }

    /// Whether two variables differ.
    pub fn are_unequal(&self, left: Var, right: Var) -> bool {
        self.frame.are_unequal(left, right)
    }

    /// The classes of two variables, the greater first.
    pub(super) fn pair(&self, left: Var, right: Var) -> (Var, Var) {
        let (left, right) = (self.class(left), self.class(right));
        (left.max(right), left.min(right))
    }

    /// The calls that have no cell, and say no more than these facts.
    pub fn empty_calls(&self) -> Vec<AtomId> {
        let is_empty = |call: &&Call| matches!(call.states[..], [only] if !only.has(POINTS_TO));
        self.calls.iter().filter(is_empty).map(|call| call.id).collect()
    }

    /// The variables that an atom allocates in all models, each with that atom.
    fn allocations(&self, formula: &Formula) -> Vec<(AtomId, Var)> {
        let mut all = Vec::from_iter(formula.cells().map(|(id, source)| (id, source.0)));
        for Call { id, states } in &self.calls {
            let arguments = formula.positions(*id).iter().zip(1..);
            all.extend(arguments.filter(|&(_, i)| states.iter().all(|it| it.allocated(i))).map(|(&it, _)| (*id, it)));
        }
        all
    }

    /// The classes that in each model are `null`, or allocated by one of the atoms that `counts`.
    fn covered(&self, formula: &Formula, counts: impl Fn(AtomId) -> bool) -> Vec<Var> {
        let (mut is_covered, mut all) = (vec![false; self.frame.variables()], vec![0]);
        all.extend(formula.cells().filter(|&(id, _)| counts(id)).map(|(_, source)| self.class(source.0)));
        all.iter().for_each(|&class| is_covered[class] = true);
        let (mut calls, mut known) = (Vec::from_iter(self.calls.iter().filter(|call| counts(call.id))), 0);
        while core::mem::replace(&mut known, all.len()) < all.len() {
            for Call { id, states } in &calls {
                let arguments = formula.positions(*id);
                for (&argument, i) in arguments.iter().zip(1..) {
                    let covers = |state: &Summary<'_>| {
                        let mut others = arguments.iter().zip(1..).filter(|&(&other, _)| is_covered[self.class(other)]);
                        state.allocated(i) || state.equal(i, 0) || others.any(|(_, j)| state.equal(i, j))
                    };
                    if !is_covered[self.class(argument)] && states.iter().all(covers) {
                        is_covered[self.class(argument)] = true;
                        all.push(self.class(argument));
                    }
                }
            }
            calls.reverse();
        }
        all
    }

    /// Pairs of classes that differ, perhaps only because of these atoms.
    pub fn parted_by(&self, formula: &Formula, atoms: &[AtomId]) -> Vec<(Var, Var)> {
        let mut pairs = Vec::new();
        for arguments in
            atoms.iter().filter(|&&id| matches!(formula.atom(id).kind, Kind::Call(..))).map(|&id| formula.positions(id))
        {
            let all = arguments.iter().flat_map(|&left| arguments.iter().chain([&0]).map(move |&right| (left, right)));
            pairs.extend(
                all.filter(|&(left, right)| self.are_unequal(left, right)).map(|(left, right)| self.pair(left, right)),
            );
        }
        let inside = self.covered(formula, |id| atoms.contains(&id));
        for (owner, address) in self.allocations(formula) {
            let own = atoms.contains(&owner).then(|| self.covered(formula, |id| id != owner));
            pairs.extend(own.as_deref().unwrap_or(&inside[1..]).iter().map(|&other| self.pair(address, other)));
        }
        make_set(&mut pairs);
        pairs
    }
}
