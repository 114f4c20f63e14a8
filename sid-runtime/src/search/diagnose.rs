//! Which atom is to blame when a goal has failed: each rule is matched past its mismatches, and the
//! one that comes closest is taken to be the one that was meant.

use super::Query;
use super::agenda::Goal;
use super::bindings::Term;
use super::cells::{Cells, State};
use super::machine::Furthest;
use crate::logic::system::{Comparison, SymbolicHeap, Var};
use crate::violation::Cause;
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Debug)]
pub(super) enum Atom {
    Cell(usize),
    Call(usize),
    Comparison(usize),
}

/// An atom that does not hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub(super) cause: Cause,
    pub(super) atom: Atom,
    pub(super) found: Option<Term>,
    /// What it was compared with, or the first use of the same cell.
    pub(super) other: Option<Term>,
}

struct Attempt<'a, 'c> {
    rule: &'a SymbolicHeap,
    cells: &'a Cells<'c>,
    used: &'a [Term],
    values: Vec<Option<Term>>,
    claimed: Vec<Term>,
    faults: Vec<Fault>,
    passed: usize,
}

impl Attempt<'_, '_> {
    fn judge(&mut self, holds: bool, cause: Cause, atom: Atom, found: Term, other: Option<Term>) -> bool {
        self.passed += usize::from(holds);
        if !holds {
            self.faults.push(Fault { cause, atom, found: Some(found), other });
        }
        holds
    }

    /// Returns false if the source is not known yet.
    fn cell(&mut self, index: usize) -> bool {
        let (atom, place) = (&self.rule.cells[index], Atom::Cell(index));
        let Some(source) = self.values[atom.source] else { return false };
        let cell = self.cells.peek(source.id);
        let first_use = self.used.iter().chain(&self.claimed).copied().find(|mark| mark.same(source));
        if cell.state == State::Unread
            || !self.judge(cell.state != State::Absent, Cause::NoCell, place, source, None)
            || !self.judge(first_use.is_none(), Cause::UsedTwice, place, source, first_use)
            || !self.judge(cell.fits(atom), Cause::WrongShape, place, source, None)
        {
            return true;
        }
        self.claimed.push(source);
        for (&field, origin) in atom.fields.iter().zip(cell.start..) {
            let (Some(field), found) = (field, self.cells.link(origin)) else { continue };
            match self.values[field] {
                Some(expected) => _ = self.judge(expected.same(found), Cause::WrongValue, place, found, Some(expected)),
                None => self.values[field] = Some(found),
            }
        }
        true
    }

    /// How evident it is that a value is right: null is, then a cell of the rule's own, and then a
    /// link that has led to a cell that fitted.
    fn trust(&self, variable: Var, value: Term) -> [bool; 3] {
        let is_own = self.rule.cells.iter().any(|cell| cell.source == variable);
        [variable == 0, is_own, self.used.iter().any(|mark| mark.same(value) && mark.origin == value.origin)]
    }

    /// Returns false if too little is known yet.
    fn comparison(&mut self, index: usize) -> bool {
        let Comparison { left, right, equal, .. } = self.rule.pure[index];
        match (self.values[left], self.values[right]) {
            (Some(a), Some(b)) => {
                let swaps = left == 0 || equal && self.trust(left, a) > self.trust(right, b);
                let (found, other) = if swaps { (b, a) } else { (a, b) };
                let cause = if equal { Cause::WrongValue } else { Cause::ForbiddenValue };
                self.judge(a.same(b) == equal, cause, Atom::Comparison(index), found, Some(other));
            }
            (known @ Some(_), None) | (None, known @ Some(_)) if equal => {
                (self.values[left], self.values[right]) = (known, known)
            }
            _ => return false,
        }
        true
    }

    fn run(&mut self, query: &Query<'_>) {
        let (mut cells, mut pure): (Vec<_>, Vec<_>) =
            ((0..self.rule.cells.len()).collect(), (0..self.rule.pure.len()).collect());
        loop {
            let waiting = cells.len() + pure.len();
            cells.retain(|&index| !self.cell(index));
            pure.retain(|&index| !self.comparison(index));
            if cells.len() + pure.len() == waiting {
                break;
            }
        }
        for (index, call) in self.rule.calls.iter().enumerate() {
            for &position in &query.analysis.0[call.predicate].always_allocated {
                if let Some(root) = self.values[call.arguments[position]].filter(|root| root.is_null()) {
                    self.judge(false, Cause::NoCell, Atom::Call(index), root, None);
                }
            }
        }
    }
}

/// The predicate of the furthest failure, the rule and atom at fault if they stand out, and the
/// cells that this rule had claimed.
pub(super) fn diagnose(
    query: &Query<'_>,
    cells: &Cells<'_>,
    goal: Goal,
    furthest: &Furthest,
) -> (usize, Option<(usize, Fault)>, Vec<Term>) {
    let known = furthest.arguments.iter().map(|&term| term.is_value().then_some(term));
    let attempt = |rule| {
        let mut attempt =
            Attempt { rule, cells, used: &furthest.marks, values: vec![], claimed: vec![], faults: vec![], passed: 0 };
        attempt.values = vec![None; rule.variables.len()];
        attempt.values[0] = Some(Term::NULL);
        attempt
    };
    match goal {
        Goal::Cell { predicate, rule, cell } => {
            let body = &query.system.definitions[predicate as usize].rules[rule as usize];
            let mut attempt = attempt(body);
            body.cells[cell as usize]
                .variables()
                .zip(known)
                .for_each(|(variable, value)| attempt.values[variable] = value);
            attempt.cell(cell as usize);
            let unmatched = Fault { cause: Cause::NoMatch, atom: Atom::Cell(cell as usize), found: None, other: None };
            (
                predicate as usize,
                Some((rule as usize, attempt.faults.first().copied().unwrap_or(unmatched))),
                attempt.claimed,
            )
        }
        Goal::Call { predicate, .. } => {
            let rules = query.system.definitions[predicate as usize].rules.iter().enumerate();
            let allocated = &query.analysis.0[predicate as usize].always_allocated;
            let needs_cell = |term: Term| allocated.iter().any(|&at| furthest.arguments[at].origin == term.origin);
            let faults = rules.filter_map(|(number, rule)| {
                let mut attempt = attempt(rule);
                attempt.values[1..].iter_mut().zip(known.clone()).for_each(|(slot, value)| *slot = value);
                attempt.run(query);
                let fault = *attempt.faults.first()?;
                // A missing cell says more than the end test of another rule does, unless it is a
                // null that some rule would take.
                let lacks_cell = attempt.faults.len() == 1
                    && fault.cause == Cause::NoCell
                    && fault.found.is_some_and(|found| !found.is_null() || needs_cell(found));
                let closeness = 2 * attempt.passed as isize - 3 * attempt.faults.len() as isize;
                Some(((lacks_cell, closeness), number, fault, attempt.claimed))
            });
            match faults.rev().max_by_key(|&(score, ..)| score) {
                Some((_, number, fault, claimed)) => (predicate as usize, Some((number, fault)), claimed),
                None => (predicate as usize, None, Vec::new()),
            }
        }
    }
}
