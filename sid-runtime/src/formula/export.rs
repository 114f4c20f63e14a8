//! A formula as text, and its unfoldings and models.

use super::{Formula, Kind};
use crate::automata::frame::Frame;
use crate::automata::property::Variable;
use crate::automata::unfolding::{Model, Unfolding, expand};
use crate::heap::snapshot::Snapshot;
use crate::logic::names::disambiguate;
use crate::logic::print::Printer;
use crate::logic::system::{Call, Comparison, Name, PointsTo, Span, SymbolicHeap, Var};
use crate::tables::specification::{Entry, PAYLOAD};
use alloc::{format, vec, vec::Vec};
use core::fmt;

/// A satisfiable unfolding of a [`Formula`], and its model in which only definitely equal
/// variables are equal.
#[derive(Clone, Debug)]
pub struct Witness {
    unfolding: Unfolding,
    model: Model,
    values: Vec<u64>,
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
    pub fn value(&self, variable: Variable) -> u64 {
        self.values[variable.0]
    }
}

impl Formula {
    /// The formula with its free variables first, where each variable went, and the predicates
    /// that its calls number.
    fn export(&self) -> (SymbolicHeap, Vec<Var>, Vec<Entry>) {
        let span = Span::default();
        let (mut heap, mut to, mut callees) =
            (SymbolicHeap::emp(&[], span), vec![0; self.variables.len() + 1], Vec::new());
        for (free, letter) in [(true, 'x'), (false, 'u')] {
            for (declaration, variable) in
                self.variables.iter().zip(1..).filter(|(declaration, _)| declaration.free == free)
            {
                let name = declaration.name.as_deref().map_or_else(|| format!("{letter}{variable}"), Into::into);
                to[variable] = heap.bind(Name::new(name, span));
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

    /// The smallest unfolding in which the calls have these states, if it is satisfiable.
    pub(super) fn instantiate(&self, states: &[u32]) -> Option<Witness> {
        let (mut heap, to, callees) = self.export();
        for ((mut call, entry), &state) in core::mem::take(&mut heap.calls).into_iter().zip(callees).zip(states) {
            let system = &entry.loaded().system;
            call.predicate = entry.predicate;
            expand(&mut heap, system, call, &mut entry.tables().choices(system, entry.predicate, state as usize));
        }
        let unfolding = Unfolding::new(heap);
        let (model, values) = Model::with_values(unfolding.heap(), &Frame::of(unfolding.heap())?);
        Some(Witness { unfolding, model, values: to.into_iter().map(|variable| values[variable]).collect() })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut heap, _, callees) = self.export();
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
