//! Questions about a formula: a join over the tabulated states of its calls.

use super::{AtomId, Formula, Kind, Sample, Witness};
use crate::automata::frame::Frame;
use crate::automata::join::{Calls, Join, Outcome, Question};
use crate::automata::project::Roots;
use crate::automata::property::Property;
use crate::automata::summary::{MAX_POSITION, POINTS_TO, Summary, UNSATISFIABLE};
use crate::automata::table::StateTable;
use crate::logic::system::Var;
use crate::support::budget::{Budget, Limit};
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

/// With `REVERSED`, it offers the states of the largest unfoldings first.
struct Tabulated<'a, const REVERSED: bool> {
    calls: &'a [(&'static StateTable, Range<usize>)],
    operands: &'a [Var],
}

impl<const REVERSED: bool> Tabulated<'_, REVERSED> {
    #[inline(always)]
    fn state(&self, call: usize, offered: usize) -> usize {
        if REVERSED { self.calls[call].0.count() - 1 - offered } else { offered }
    }
}

impl<const REVERSED: bool> Calls for Tabulated<'_, REVERSED> {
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
        self.calls[call].0.summary(self.state(call, state)).0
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

    /// Loads the cells and comparisons, and hands over the calls. It says whether they are consistent so far.
    #[inline]
    pub(super) fn load(&self, frame: &mut Frame, mut call: impl FnMut(AtomId, &'static StateTable)) -> bool {
        frame.reset(self.variables.len() + 1);
        self.present().all(|(id, kind, operands)| match *kind {
            Kind::Cell(_) => frame.points_to(operands[0], operands[1..].iter().copied().filter(|&it| it != PAYLOAD)),
            Kind::Comparison { equal: true } => frame.equate(operands[0], operands[1]),
            Kind::Comparison { equal: false } => frame.separate(operands[0], operands[1]),
            Kind::Call(_, table) => {
                call(id, table);
                true
            }
        })
    }

    fn find(&self, property: &Property, wanted: bool) -> bool {
        self.search::<false>(property, wanted, &mut Budget::unlimited()) == Ok(true)
    }

    /// [`sometimes`](Self::sometimes), within a budget.
    #[doc(hidden)]
    pub fn can_have(&self, property: &Property, budget: &mut Budget) -> Result<bool, Limit> {
        self.search::<false>(property, true, budget)
    }

    /// A model of an unfolding that has the property, in which the calls have their least states.
    #[doc(hidden)]
    pub fn sample(&self, property: &Property, budget: &mut Budget) -> Result<Option<Sample>, Limit> {
        let exists = self.search::<false>(property, true, budget)?;
        if exists { self.sample_of(&self.scratch.borrow().chosen, budget) } else { Ok(None) }
    }

    /// A model in which as many calls as can be are not empty, and if possible have taken a recursive rule twice.
    #[doc(hidden)]
    pub fn large_sample(&self, budget: &mut Budget) -> Result<Option<Sample>, Limit> {
        if !self.search::<true>(&Property::SATISFIABLE, true, budget)? {
            return Ok(None);
        }
        let (mut grown, mut origins) = (self.clone(), Vec::from_iter(self.present().map(|(id, ..)| (id, id))));
        let Scratch { calls, chosen, .. } = &*self.scratch.borrow();
        for (((call, _), (table, _)), &state) in self.calls().zip(calls).zip(chosen) {
            let rules = self.callee(call).map_or(&[][..], |entry| &entry.definition().rules);
            let step = rules.iter().find(|rule| !rule.cells.is_empty() && !rule.calls.is_empty());
            if let Some(step) = step.filter(|_| table.summary(state as usize).has(POINTS_TO)) {
                let start = grown.atoms.len();
                grown.replace(call, step);
                origins.extend((start..grown.atoms.len()).map(|at| (AtomId(at, grown.epoch.0), call)));
            }
        }
        if !grown.search::<true>(&Property::SATISFIABLE, true, budget)? {
            return self.sample_of(chosen, budget);
        }
        let origin = |atom: &AtomId| origins[origins.partition_point(|(id, _)| id.0 < atom.0)].1;
        let sample = grown.sample_of(&grown.scratch.borrow().chosen, budget)?;
        Ok(sample.map(|sample| Sample { owners: sample.owners.iter().map(origin).collect(), ..sample }))
    }

    /// Whether the property has the truth value `wanted` in some satisfiable unfolding. If so, the
    /// scratch memory holds the states of the calls.
    fn search<const REVERSED: bool>(
        &self,
        property: &Property,
        wanted: bool,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Scratch { join, calls, interface, free, chosen } = &mut *self.scratch.borrow_mut();
        interface.clear();
        interface.extend(property.mentioned().map(|variable| self.own(variable)).filter(|&variable| variable != 0));
        crate::support::make_set(interface);
        assert!(interface.len() <= MAX_POSITION, "a property can mention at most {MAX_POSITION} variables");
        free.clear();
        free.extend(
            self.variables.iter().zip(1..).filter(|(declaration, _)| declaration.free).map(|(_, variable)| variable),
        );
        calls.clear();
        if !self.load(&mut join.frame, |id, table| calls.push((table, self.atoms[id.0].operands.clone()))) {
            return Ok(false);
        }
        let calls = Tabulated::<REVERSED> { calls, operands: &self.operands };
        let tracking = property.tracking() & !UNSATISFIABLE;
        let question =
            Question { interface, roots: Roots { free, interface: false }, tracking, exhaustive: false, first: None };
        let position = |variable: Var| interface.binary_search(&variable).map_or(0, |at| at + 1);
        let visit = |outcome: Outcome<'_>| match outcome {
            Outcome::Consistent(states, summary) if property.holds_at(Summary(summary), &position) == wanted => {
                chosen.clear();
                chosen.extend(states.iter().enumerate().map(|(call, &state)| calls.state(call, state as usize) as u32));
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        join.run(&calls, &question, budget, visit)
    }
}
