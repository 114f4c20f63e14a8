//! The variables and atoms of a formula.

use super::{AtomId, Formula, Kind};
use crate::automata::property::Variable;
use crate::automata::unfolding::Model;
use crate::logic::system::{RecordType, Var};
use crate::tables::specification::Entry;
use alloc::sync::Arc;

/// What an atom of a [`Formula`] is. [`Formula::operands`] has the rest of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtomKind {
    /// A points-to atom with this source.
    PointsTo(Variable),
    /// A call of the predicate with this name.
    Call(&'static str),
    /// `left = right`.
    Equal,
    /// `left != right`.
    Unequal,
}

impl Formula {
    /// The variables but `null`, free or existential, in the order in which they were declared.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> {
        (1..self.variables.len() + 1).map(|position| self.variable(position))
    }

    /// Whether a variable is free, as `null` is.
    #[track_caller]
    pub fn is_free(&self, variable: Variable) -> bool {
        self.own(variable).checked_sub(1).is_none_or(|at| self.variables[at].free)
    }

    /// The free ones among the [`variables`](Self::variables). Arguments for the formula come in this order.
    pub fn free_variables(&self) -> impl Iterator<Item = Variable> {
        self.variables().filter(|&variable| self.is_free(variable))
    }

    /// The value that a model of this formula gives to a free variable.
    ///
    /// # Panics
    /// If the variable is existential, or the model is of a formula with another number of free variables.
    #[track_caller]
    pub fn value_in(&self, model: &Model, variable: Variable) -> u64 {
        assert!(self.is_free(variable), "a model has no value for an existential variable");
        assert_eq!(model.stack.len(), self.free_variables().count(), "the model is not one of this formula");
        self.free_variables().position(|free| free.0 == variable.0).map_or(0, |at| model.stack[at].1)
    }

    /// The atoms, in the order in which they were added.
    pub fn atoms(&self) -> impl Iterator<Item = (AtomId, AtomKind)> {
        self.present().map(|(id, kind, operands)| match kind {
            Kind::Cell(_) => (id, AtomKind::PointsTo(self.variable(operands[0]))),
            Kind::Call(entry, _) => (id, AtomKind::Call(entry.row().name)),
            Kind::Comparison { equal: true } => (id, AtomKind::Equal),
            Kind::Comparison { equal: false } => (id, AtomKind::Unequal),
        })
    }

    /// The points-to atoms, each with its source.
    pub fn cells(&self) -> impl Iterator<Item = (AtomId, Variable)> {
        self.atoms()
            .filter_map(|(id, kind)| if let AtomKind::PointsTo(source) = kind { Some((id, source)) } else { None })
    }

    /// The calls, each with its predicate's name.
    pub fn calls(&self) -> impl Iterator<Item = (AtomId, &'static str)> {
        self.atoms().filter_map(|(id, kind)| if let AtomKind::Call(name) = kind { Some((id, name)) } else { None })
    }

    /// The fields of a points-to atom, the arguments of a call, or the sides of a comparison.
    #[track_caller]
    pub fn operands(&self, atom: AtomId) -> impl ExactSizeIterator<Item = Variable> {
        let source = usize::from(matches!(self.atom(atom).kind, Kind::Cell(_)));
        self.positions(atom)[source..].iter().map(|&position| self.variable(position))
    }

    /// The positions of an atom's variables, a cell's source first.
    #[doc(hidden)]
    #[track_caller]
    pub fn positions(&self, atom: AtomId) -> &[Var] {
        &self.operands[self.atom(atom).operands.clone()]
    }

    /// The type of a cell that has named fields.
    #[doc(hidden)]
    pub fn record(&self, atom: AtomId) -> Option<&Arc<RecordType>> {
        if let Kind::Cell(record) = &self.atom(atom).kind { record.as_ref() } else { None }
    }

    /// The predicate of a call.
    #[doc(hidden)]
    pub fn callee(&self, atom: AtomId) -> Option<Entry> {
        if let Kind::Call(entry, _) = self.atom(atom).kind { Some(entry) } else { None }
    }
}
