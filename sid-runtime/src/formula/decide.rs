//! Questions about a formula: a join over the tabulated states of its calls.

use super::{Formula, Kind, Witness};
use crate::automata::join::{Calls, Join, Outcome, Question};
use crate::automata::project::Roots;
use crate::automata::property::Property;
use crate::automata::summary::{MAX_POSITION, Summary, UNSATISFIABLE};
use crate::automata::table::StateTable;
use crate::logic::system::Var;
use crate::support::budget::Budget;
use crate::tables::specification::PAYLOAD;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::{ControlFlow, Range};

#[derive(Default)]
pub(super) struct Scratch {
    join: Join,
    calls: Vec<(&'static StateTable, Range<usize>)>,
    interface: Vec<Var>,
    free: Vec<Var>,
    chosen: Vec<u32>,
}

struct Tabulated<'a> {
    calls: &'a [(&'static StateTable, Range<usize>)],
    operands: &'a [Var],
}

impl Calls for Tabulated<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.calls.len()
    }

    #[inline(always)]
    fn arguments(&self, call: usize) -> &[Var] {
        &self.operands[self.calls[call].1.clone()]
    }

    #[inline(always)]
    fn states(&self, call: usize) -> Range<usize> {
        0..self.calls[call].0.count()
    }

    #[inline(always)]
    fn summary(&self, call: usize, state: usize) -> &[u32] {
        self.calls[call].0.summary(state).0
    }

    #[inline(always)]
    fn size(&self, _: usize, _: usize) -> u64 {
        0
    }
}

impl Formula {
    /// Whether the formula has a model.
    pub fn is_satisfiable(&self) -> bool {
        self.find(&Property::SATISFIABLE, true)
    }

    /// Whether every satisfiable unfolding has the property. An unsatisfiable formula always does.
    pub fn always(&self, property: impl Borrow<Property>) -> bool {
        !self.find(property.borrow(), false)
    }

    /// Whether some satisfiable unfolding has the property.
    pub fn sometimes(&self, property: impl Borrow<Property>) -> bool {
        self.find(property.borrow(), true)
    }

    /// A satisfiable unfolding that has the property, with a model.
    pub fn witness(&self, property: impl Borrow<Property>) -> Option<Witness> {
        self.find(property.borrow(), true).then(|| self.instantiate(&self.scratch.borrow().chosen))?
    }

    /// A satisfiable unfolding that lacks the property, with a model.
    pub fn counterexample(&self, property: impl Borrow<Property>) -> Option<Witness> {
        self.witness(!property.borrow().clone())
    }

    /// Whether the property has the truth value `wanted` in some satisfiable unfolding. If so, the
    /// scratch memory holds the states of the calls.
    fn find(&self, property: &Property, wanted: bool) -> bool {
        let Scratch { join, calls, interface, free, chosen } = &mut *self.scratch.borrow_mut();
        interface.clear();
        interface.extend(property.variables().map(|variable| self.own(variable)).filter(|&variable| variable != 0));
        crate::support::make_set(interface);
        assert!(interface.len() <= MAX_POSITION, "a property can mention at most {MAX_POSITION} variables");
        free.clear();
        free.extend(
            self.variables.iter().zip(1..).filter(|(declaration, _)| declaration.free).map(|(_, variable)| variable),
        );
        join.frame.reset(self.variables.len() + 1);
        calls.clear();
        for atom in self.atoms.iter().filter(|atom| atom.present) {
            let operands = &self.operands[atom.operands.clone()];
            let consistent = match atom.kind {
                Kind::Cell(_) => {
                    join.frame.points_to(operands[0], operands[1..].iter().copied().filter(|&field| field != PAYLOAD))
                }
                Kind::Comparison { equal: true } => join.frame.equate(operands[0], operands[1]),
                Kind::Comparison { equal: false } => join.frame.separate(operands[0], operands[1]),
                Kind::Call(_, table) => {
                    calls.push((table, atom.operands.clone()));
                    true
                }
            };
            if !consistent {
                return false;
            }
        }
        let tracking = property.tracking() & !UNSATISFIABLE;
        let question =
            Question { interface, roots: Roots { free, interface: false }, tracking, exhaustive: false, first: None };
        let position = |variable: Var| interface.binary_search(&variable).map_or(0, |at| at + 1);
        let visit = |outcome: Outcome<'_>| match outcome {
            Outcome::Consistent(states, summary) if property.holds_at(Summary(summary), &position) == wanted => {
                chosen.clear();
                chosen.extend_from_slice(states);
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        join.run(&Tabulated { calls, operands: &self.operands }, &question, &mut Budget::unlimited(), visit) == Ok(true)
    }
}
