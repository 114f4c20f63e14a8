//! One step of the search: matching a rule or a cell against the heap.

use super::agenda::Goal;
use super::analysis::NEVER;
use super::bindings::Term;
use super::cells::State;
use super::machine::Machine;
use crate::automata::fixpoint::{Extent, fixpoint};
use crate::automata::summary::{EQUAL, REACHABILITY};
use crate::automata::table::Tables;
use crate::logic::system::{Comparison, PointsTo, Var};
use crate::support::budget::Limit;
use alloc::vec::Vec;

/// The search asks the automata for shortcuts once it has spent this many steps on each cell.
const STEPS_BEFORE_SHORTCUTS: u64 = 64;
/// The most that they may cost.
const SHORTCUT_STEPS: u64 = 200_000;

/// What the automata work out for the search, when it first needs it.
#[derive(Default)]
pub(super) struct Derived {
    /// The states of the empty unfoldings of the predicates that split.
    empty: Option<Tables>,
    /// For each predicate, the parameters that are null, equal to another, or in a field.
    referred: Option<Vec<Vec<usize>>>,
}

impl Machine<'_> {
    /// False if the known arguments rule the rule out with no more than a look at its first cell.
    #[inline]
    pub(super) fn may_apply(&mut self, predicate: usize, rule: usize) -> bool {
        let body = &self.query.system.definitions[predicate].rules[rule];
        let facts = &self.query.analysis.0[predicate].rules[rule];
        let known = |variable: Var| match variable {
            0 => Some(Term::NULL),
            _ => self.arguments.get(variable - 1).copied().filter(|term| term.is_value()),
        };
        let fails =
            |atom: &Comparison| known(atom.left).zip(known(atom.right)).is_some_and(|(a, b)| a.same(b) != atom.equal);
        if facts.least_cells == NEVER
            || body.pure.iter().any(fails)
            || facts.allocated.iter().any(|&variable| known(variable).is_some_and(Term::is_null))
        {
            return false;
        }
        // Live nodes are read only once a rule is tried, so a link that none needs is not followed.
        let first = body.cells.first().filter(|_| self.cells.source.is_listed());
        let Some((atom, source)) = first.and_then(|atom| Some((atom, known(atom.source)?))) else { return true };
        let cell = self.cells.get(source.id);
        let agrees = |(field, origin): (&Option<Var>, u32)| {
            let found = self.cells.link(origin);
            field.is_none_or(|field| match known(field) {
                Some(wanted) => wanted.same(found),
                None => !found.is_null() || !facts.allocated.contains(&field),
            })
        };
        cell.state == State::Free && cell.fits(atom) && atom.fields.iter().zip(cell.start..).all(agrees)
    }

    /// The variable's present meaning, as a new unknown if it had none.
    #[inline]
    fn term(&mut self, variable: Var) -> Term {
        if self.variables[variable] == Term::UNSET {
            self.variables[variable] = self.bindings.fresh();
        }
        self.bindings.resolve(self.variables[variable])
    }

    fn compare(&mut self, atom: &Comparison) -> bool {
        let (left, right) = (self.term(atom.left), self.term(atom.right));
        if atom.equal { self.bindings.equate(left, right) } else { self.bindings.separate(left, right) }
    }

    /// Marks the cell at `source` if it is free and fits, and returns where its fields start.
    #[inline]
    fn claim(&mut self, atom: &PointsTo, source: Term) -> Option<u32> {
        let cell = self.cells.get(source.id);
        (cell.state == State::Free && cell.fits(atom)).then(|| self.cells.mark(source))?;
        Some(cell.start)
    }

    /// Matches the rule's pure atoms and the cells whose place is known, and schedules the rest.
    pub(super) fn apply_rule(&mut self, predicate: u32, rule: u32) -> Result<bool, Limit> {
        let body = &self.query.system.definitions[predicate as usize].rules[rule as usize];
        let facts = &self.query.analysis.0[predicate as usize].rules[rule as usize];
        self.budget.spend(body.weight() / 8)?;
        self.variables.clear();
        self.variables.push(Term::NULL);
        self.variables.extend_from_slice(&self.arguments);
        self.variables.resize(body.variables.len(), Term::UNSET);
        let is_early = |atom: &&Comparison| atom.left.max(atom.right) <= body.arity;
        if !body.pure.iter().filter(is_early).all(|atom| self.compare(atom)) {
            return Ok(false);
        }
        let (marks, mut waiting) = (self.cells.marks.len(), Vec::new());
        for (cell, atom) in body.cells.iter().enumerate() {
            let source = self.term(atom.source);
            if !source.is_value() {
                waiting.push(cell);
                continue;
            }
            let Some(start) = self.claim(atom, source) else { return Ok(false) };
            for (&field, origin) in atom.fields.iter().zip(start..) {
                let (Some(field), found) = (field, self.cells.link(origin)) else { continue };
                if self.variables[field] == Term::UNSET {
                    self.variables[field] = found;
                } else if !self.bindings.equate(self.variables[field], found) {
                    return Ok(false);
                }
            }
        }
        if !body.pure.iter().filter(|atom| !is_early(atom)).all(|atom| self.compare(atom))
            || facts.allocated.iter().any(|&variable| self.term(variable).is_null())
        {
            return Ok(false);
        }
        for call in body.calls.iter().rev() {
            self.schedule_on(
                Goal::Call { predicate: call.predicate as u32, nonempty: false },
                call.arguments.iter().copied(),
            );
        }
        for &cell in waiting.iter().rev() {
            self.schedule_on(Goal::Cell { predicate, rule, cell: cell as u32 }, body.cells[cell].variables());
        }
        Ok(!facts.is_recursive || self.cells.marks.len() > marks || self.can_keep_promises())
    }

    #[inline]
    fn schedule_on(&mut self, goal: Goal, variables: impl Iterator<Item = Var>) {
        self.scratch.clear();
        for variable in variables {
            let term = self.term(variable);
            self.scratch.push(term);
        }
        self.schedule(goal);
    }

    /// Matches the goal in hand, a points-to atom, against the cell at `source`.
    pub(super) fn match_scheduled_cell(&mut self, atom: &PointsTo, source: Term) -> bool {
        let Some(start) = self.claim(atom, source) else { return false };
        let origins = atom.fields.iter().zip(start..).filter_map(|(field, origin)| field.map(|_| origin));
        let found = core::iter::once(source).chain(origins.map(|origin| self.cells.link(origin)));
        self.arguments.iter().zip(found).all(|(&wanted, found)| self.bindings.equate(wanted, found))
    }

    /// The number of ways in which a call of a predicate that splits can be empty.
    pub(super) fn empty_cases(&mut self, predicate: usize) -> Result<u32, Limit> {
        if self.derived.empty.is_none() {
            let system = self.query.system.without_cells();
            let reachable =
                crate::support::graph::reachable(&self.query.system.call_graph(), self.entries.iter().copied());
            let roots: Vec<usize> =
                reachable.into_iter().filter(|&other| self.query.analysis.0[other].splits).collect();
            self.derived.empty = Some(fixpoint(&system, &roots, 0, Extent::States, self.budget)?);
        }
        Ok(self.derived.empty.as_ref().map_or(0, |tables| tables.predicates[predicate].count() as u32))
    }

    /// Takes the call in hand to be empty in the given way or, past the last way, not to be empty.
    pub(super) fn settle_emptiness(&mut self, predicate: u32, case: usize) -> bool {
        let table = self.derived.empty.as_ref().map(|tables| &tables.predicates[predicate as usize]);
        let Some(table) = table.filter(|table| case < table.count()) else {
            self.scratch.clone_from(&self.arguments);
            self.schedule(Goal::Call { predicate, nonempty: true });
            return self.query.analysis.0[predicate as usize].has_cells && self.can_keep_promises();
        };
        let term = |position: usize| if position == 0 { Term::NULL } else { self.arguments[position - 1] };
        table.summary(case).all(|fact| match fact {
            (EQUAL, left, right) => self.bindings.equate(term(left), term(right)),
            (_, left, right) => self.bindings.separate(term(left), term(right)),
        })
    }

    /// Whether the call in hand needs a free cell that points to one of its arguments, and there is
    /// none. This spares a walk to the end of a list for each cell that might close a loop.
    #[inline]
    pub(super) fn lacks_referrer(&mut self, predicate: usize) -> Result<bool, Limit> {
        if self.derived.referred.is_none() {
            if self.budget.spent() - self.spent_before < STEPS_BEFORE_SHORTCUTS * (self.cells.read + 64)
                || !self.cells.source.is_listed()
            {
                return Ok(false);
            }
            self.derived.referred = Some(self.referred_parameters()?);
        }
        let referred = self.derived.referred.as_ref().and_then(|referred| referred.get(predicate));
        let arguments = &self.arguments;
        Ok(arguments.iter().all(|term| term.is_value())
            && referred.into_iter().flatten().any(|&parameter| {
                let value = arguments[parameter];
                let (start, end) = self.cells.referrers(value.id);
                !value.is_null()
                    && arguments.iter().filter(|other| other.same(value)).count() == 1
                    && end - start <= 8
                    && self.cells.next_free((start, end)) == end
            }))
    }

    fn referred_parameters(&mut self) -> Result<Vec<Vec<usize>>, Limit> {
        let (system, entries) = (self.query.system, &self.entries);
        let tables = self
            .budget
            .share(SHORTCUT_STEPS, |budget| Ok(fixpoint(system, entries, REACHABILITY, Extent::States, budget)?))?;
        let tables = tables.map(|tables| tables.predicates).unwrap_or_default();
        let referred = tables.iter().zip(&system.definitions).map(|(table, definition)| {
            let always = |&at: &usize| {
                table.satisfiable().all(|(_, state)| {
                    (0..=definition.arity())
                        .any(|other| other != at + 1 && state.equal(other, at + 1) || state.reaches(other, at + 1))
                })
            };
            (0..definition.arity()).filter(always).collect()
        });
        Ok(referred.collect())
    }
}
