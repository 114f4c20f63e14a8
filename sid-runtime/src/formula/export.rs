//! A formula as text, and its unfoldings and models.

use super::{AtomId, Formula, Kind};
use crate::automata::frame::Frame;
use crate::automata::property::Variable;
use crate::automata::unfolding::{Model, Unfolding, expand};
use crate::heap::snapshot::Snapshot;
use crate::logic::names::disambiguate;
use crate::logic::print::Printer;
use crate::logic::system::{Call, Comparison, Name, PointsTo, Span, SymbolicHeap, Var};
use crate::support::budget::{Budget, Limit};
use crate::tables::specification::{Entry, PAYLOAD};
use alloc::{format, vec, vec::Vec};
use core::fmt;

/// A satisfiable unfolding of a [`Formula`], and its model in which only definitely equal
/// variables are equal.
#[derive(Clone, Debug)]
pub struct Witness {
    unfolding: Unfolding,
    model: Model,
    /// By position.
    values: Vec<(Variable, u64)>,
}

/// A model of a formula, for the prover.
pub struct Sample {
    /// The heap.
    pub heap: Snapshot,
    /// The value of each variable, by its position.
    pub values: Vec<u64>,
    /// The atom that each cell comes from, by its location less one, if that is known.
    pub owners: Vec<AtomId>,
}

impl Witness {
    /// The unfolding.
    pub fn unfolding(&self) -> &Unfolding {
        &self.unfolding
    }

    /// The heap, and the values of the free variables by name.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The heap.
    pub fn heap(&self) -> &Snapshot {
        &self.model.heap
    }

    /// The value of one of the formula's variables, free or existential.
    ///
    /// # Panics
    /// If the formula had no such variable.
    #[track_caller]
    pub fn value(&self, variable: Variable) -> u64 {
        let found = self.values.get(variable.0).filter(|(own, _)| variable.1 == 0 || *own == variable);
        found.expect("the variable is not one of the formula's").1
    }
}

impl Formula {
    /// The formula with its free variables first, where each variable went, and the predicates
    /// that its calls number. Without `has_names`, all are empty.
    fn export(&self, has_names: bool) -> (SymbolicHeap, Vec<Var>, Vec<Entry>) {
        let span = Span::default();
        let (mut heap, mut to, mut callees) =
            (SymbolicHeap::emp(&[], span), vec![0; self.variables.len() + 1], Vec::new());
        for (free, letter) in [(true, 'x'), (false, 'u')] {
            for (declaration, variable) in
                self.variables.iter().zip(1..).filter(|(declaration, _)| declaration.free == free)
            {
                let name = || declaration.name.as_deref().map_or_else(|| format!("{letter}{variable}"), Into::into);
                to[variable] = heap.bind(Name::new(has_names.then(name).unwrap_or_default(), span));
                heap.arity += usize::from(free);
            }
        }
        for (_, kind, operands) in self.present() {
            match kind {
                Kind::Cell(record) => {
                    let fields = operands[1..].iter().map(|&field| (field != PAYLOAD).then(|| to[field])).collect();
                    heap.cells.push(PointsTo::new(to[operands[0]], fields, record.clone(), span));
                }
                Kind::Call(entry, _) => {
                    heap.calls.push(Call::new(
                        callees.len(),
                        operands.iter().map(|&argument| to[argument]).collect(),
                        span,
                    ));
                    callees.push(*entry);
                }
                Kind::Comparison { equal } => {
                    heap.pure.push(Comparison::new(to[operands[0]], to[operands[1]], *equal, span))
                }
            }
        }
        (heap, to, callees)
    }

    /// The smallest unfolding in which the calls have these states, where each variable went, and the atom of each cell.
    fn unfolding(
        &self,
        states: &[u32],
        has_names: bool,
        budget: &mut Budget,
    ) -> Result<(SymbolicHeap, Vec<Var>, Vec<AtomId>), Limit> {
        let ((mut heap, to, callees), mut owners) =
            (self.export(has_names), Vec::from_iter(self.cells().map(|it| it.0)));
        let calls = core::mem::take(&mut heap.calls).into_iter().zip(self.calls());
        for (((mut call, (id, _)), entry), &state) in calls.zip(callees).zip(states) {
            let system = &entry.loaded().system;
            call.predicate = entry.predicate;
            let choices = entry.tables().choices(system, entry.predicate, state as usize);
            expand(&mut heap, system, call, &mut choices.take_while(|_| budget.spend(20).is_ok()));
            budget.spend(1)?;
            owners.resize(heap.cells.len(), id);
        }
        Ok((heap, to, owners))
    }

    /// That unfolding with its model, if it is satisfiable.
    pub(super) fn instantiate(&self, states: &[u32]) -> Option<Witness> {
        let (heap, to, _) = self.unfolding(states, true, &mut Budget::unlimited()).ok()?;
        let unfolding = Unfolding::new(heap);
        let (model, values) = Model::with_values(unfolding.heap(), &Frame::of(unfolding.heap())?);
        let values = to.into_iter().enumerate().map(|(at, variable)| (self.variable(at), values[variable])).collect();
        Some(Witness { unfolding, model, values })
    }

    /// The model alone.
    pub(super) fn sample_of(&self, states: &[u32], budget: &mut Budget) -> Result<Option<Sample>, Limit> {
        let (heap, to, owners) = self.unfolding(states, false, budget)?;
        Ok(Frame::of(&heap).map(|frame| {
            let (model, values) = Model::with_values(&heap, &frame);
            Sample { heap: model.heap, values: to.into_iter().map(|variable| values[variable]).collect(), owners }
        }))
    }

    /// A sample of this formula or of one of its cases, with the free variables by name.
    #[doc(hidden)]
    pub fn model(&self, Sample { heap, values, .. }: Sample) -> Model {
        let (mut named, ..) = self.export(true);
        disambiguate(&mut named.variables);
        let stack =
            named.free().iter().zip(self.free_variables()).map(|(name, free)| (name.text.clone(), values[free.0]));
        Model { stack: stack.collect(), heap }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut heap, _, callees) = self.export(true);
        disambiguate(&mut heap.variables);
        out.write_str(
            &Printer { variables: &heap.variables, callee: &|call| callees[call].row().name.into() }.heap(&heap),
        )
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Formula({self})")
    }
}
