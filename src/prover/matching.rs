//! Laying a goal's atoms over a state's: to guess its existentials, and to cancel what both sides have.

use super::sides::{Atom, Goal, Kind, State};
use sid_core::{System, Var};
use std::{vec, vec::Vec};

/// The goal with values for some existentials. Repeatedly, the atom of which most is known is taken to be the first
/// of the state's that agrees with it.
pub fn guess(state: &State<'_>, goal: &Goal) -> Goal {
    let (mut goal, mut is_taken) = (goal.clone(), vec![false; state.atoms.len()]);
    let is_known = |variable: &usize| *variable < state.universals();
    let mut open = Vec::from_iter((0..goal.atoms.len()).rev().filter(|&at| goal.atoms[at].is_spatial()));
    let has_unknown =
        |goal: &Goal, open: &[usize]| open.iter().any(|&at| !goal.atoms[at].operands.iter().all(is_known));
    while has_unknown(&goal, &open) {
        let score = |&position: &usize| {
            let operands = &goal.atoms[open[position]].operands;
            (operands.first().is_some_and(is_known), operands.iter().filter(|it| is_known(it)).count())
        };
        let best = (0..open.len()).max_by_key(score).expect("an atom is open");
        let pattern = goal.atoms[open.remove(best)].clone();
        let agrees = |target: &Atom| {
            let mut pairs = pattern.operands.iter().zip(&target.operands);
            (pattern.kind, pattern.operands.len()) == (target.kind, target.operands.len())
                && pairs.all(|(own, other)| own == other || !is_known(own))
        };
        if let Some(at) = (0..state.atoms.len()).find(|&at| !is_taken[at] && agrees(&state.atoms[at])) {
            is_taken[at] = true;
            let pairs = pattern.operands.iter().zip(&state.atoms[at].operands);
            pairs.filter(|(own, _)| !is_known(own)).for_each(|(&own, &value)| goal.assign(own, value));
        }
    }
    goal
}

/// What is left of two sides once their common atoms are gone.
pub struct Residue<'a> {
    /// The positions of the state's atoms that have cancelled, and of those that have not.
    pub cancelled: Vec<usize>,
    pub left: Vec<usize>,
    pub right: Vec<&'a Atom>,
}

/// Whether a call has a rule that only compares its arguments, as the state does.
fn holds_of_nothing(system: &System, state: &State<'_>, call: &Atom) -> bool {
    let Kind::Call(predicate) = call.kind else { return false };
    let value = |parameter: Var| parameter.checked_sub(1).map_or(0, |at| call.operands[at]);
    system.definitions[predicate].rules.iter().any(|rule| {
        (rule.cells.len(), rule.calls.len(), rule.variables.len()) == (0, 0, rule.arity + 1)
            && rule.pure.iter().all(|it| state.decides(it.equal, value(it.left), value(it.right)) == Some(true))
    })
}

/// Cancels the goal's atoms against those of the state at the positions `left`, and drops those that hold anyway.
pub fn cancel<'a>(system: &System, state: &State<'_>, mut left: Vec<usize>, goal: &'a [Atom]) -> Residue<'a> {
    let (mut cancelled, mut right) = (Vec::new(), Vec::new());
    for atom in goal {
        if let Some((equal, one, other)) = atom.comparison() {
            right.extend((state.decides(equal, one, other) != Some(true)).then_some(atom));
        } else if let Some(twin) = left.iter().position(|&at| state.atoms[at] == *atom) {
            cancelled.push(left.remove(twin));
        } else {
            right.push(atom);
        }
    }
    // A call that could be empty may also be a cycle.
    let heads = Vec::from_iter(left.iter().filter_map(|&at| state.atoms[at].operands.first()).filter(|&&it| it != 0));
    right.retain(|atom| atom.operands.iter().any(|it| heads.contains(&it)) || !holds_of_nothing(system, state, atom));
    Residue { cancelled, left, right }
}

impl<'a> Residue<'a> {
    /// Its parts that share no variable. None of them has cancelled atoms.
    pub fn parts(mut self, state: &State<'_>) -> Vec<Residue<'a>> {
        let mut parts = Vec::new();
        while !self.left.is_empty() || !self.right.is_empty() {
            let (left, right) = match self.right.pop() {
                Some(atom) => (Vec::new(), vec![atom]),
                None => (Vec::from_iter(self.left.pop()), Vec::new()),
            };
            let mut part = Residue { cancelled: Vec::new(), left, right };
            let first = part.right.iter().copied().chain(part.left.iter().map(|&at| &state.atoms[at]));
            let mut pending = Vec::from_iter(first.flat_map(|atom| &atom.operands).copied());
            while let Some(variable) = pending.pop() {
                let has = |atom: &Atom| variable != 0 && atom.operands.contains(&variable);
                for at in self.left.extract_if(.., |&mut at| has(&state.atoms[at])) {
                    pending.extend(&state.atoms[at].operands);
                    part.left.push(at);
                }
                for atom in self.right.extract_if(.., |atom| has(atom)) {
                    pending.extend(&atom.operands);
                    part.right.push(atom);
                }
            }
            parts.push(part);
        }
        parts
    }
}
