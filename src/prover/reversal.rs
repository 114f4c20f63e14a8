//! Unfolding a list from its far end.
//!
//! A call that takes steps and then a base rule is a shorter call and one last piece. The shorter call begins as the
//! whole does, and ends where the piece begins. Which arguments say so is guessed, and the entailment engine must
//! confirm that the cases cover the call. They may have more models than it.

use sid_core::internal::entail_cases;
use sid_core::{Budget, Call, Comparison, Entailment, Limit, SymbolicHeap, System, Var};
use sid_runtime::internal::automata::frame::Frame as Classes;
use std::vec::Vec;

/// The most guesses, and the steps for each.
const MOST_GUESSES: usize = 256;
const SHARE: u64 = 2_000_000;

fn own_calls(rule: &SymbolicHeap, predicate: usize) -> impl Iterator<Item = &Call> {
    rule.calls.iter().filter(move |call| call.predicate == predicate)
}

/// Whether a predicate is recursive, and each of its recursive rules hands on this parameter as it is.
pub fn is_fixed(system: &System, predicate: usize, parameter: Var) -> bool {
    let rules = system.definitions[predicate].rules.iter();
    let mut steps = rules.filter(|rule| own_calls(rule, predicate).next().is_some()).peekable();
    steps.peek().is_some()
        && steps.all(|rule| own_calls(rule, predicate).any(|it| it.arguments[parameter - 1] == parameter))
}

/// What the last piece of a call can be: a base rule that has a cell, or else a step and then that rule.
fn last_pieces(predicate: usize, steps: &[SymbolicHeap], bases: &[SymbolicHeap]) -> Vec<SymbolicHeap> {
    let mut pieces = Vec::from_iter(bases.iter().filter(|base| !base.cells.is_empty()).cloned());
    for base in bases.iter().filter(|base| base.cells.is_empty()) {
        pieces.extend(steps.iter().filter_map(|step| {
            let mut piece = step.clone();
            let call = piece.calls.remove(step.calls.iter().position(|call| call.predicate == predicate)?);
            let calls = piece.absorb(base, &call.arguments);
            piece.calls.extend(calls);
            Classes::of(&piece).map(|_| piece)
        }));
    }
    pieces
}

/// Bodies that together cover a predicate. Each is a base rule, or has a cell at this fixed parameter. They
/// need do so only where the parameters `nulls` are null.
pub fn reversed(
    system: &System,
    predicate: usize,
    parameter: Var,
    nulls: &[Var],
    budget: &mut Budget,
) -> Result<Option<Vec<SymbolicHeap>>, Limit> {
    let (definition, whole) = (&system.definitions[predicate], system.call(predicate));
    let (steps, bases): (Vec<_>, Vec<_>) =
        definition.rules.iter().cloned().partition(|rule| own_calls(rule, predicate).next().is_some());
    let (fixed, moving): (Vec<Var>, Vec<Var>) = (1..=whole.arity).partition(|&it| is_fixed(system, predicate, it));
    let pieces = last_pieces(predicate, &steps, &bases);
    let has_cell = |piece: &SymbolicHeap| {
        Classes::of(piece)
            .is_some_and(|classes| piece.cells.iter().any(|cell| classes.are_equal(cell.source, parameter)))
    };
    if steps.iter().any(|step| own_calls(step, predicate).count() > 1)
        || pieces.is_empty()
        || !pieces.iter().all(has_cell)
    {
        return Ok(None);
    }
    // What every step asks of the parameters holds of the whole.
    let mut start = SymbolicHeap::emp(whole.free(), whole.span);
    start.pure.extend(steps[0].pure.iter().filter(|atom| {
        let has = |step: &SymbolicHeap| {
            step.pure.iter().any(|it| (it.left, it.right, it.equal) == (atom.left, atom.right, atom.equal))
        };
        atom.left.max(atom.right) <= whole.arity && steps.iter().all(has)
    }));
    let (mut of_piece, mut junction) = (whole.calls[0].arguments.clone(), Vec::new());
    for &at in &moving {
        of_piece[at - 1] = start.bind(whole.variables[at].clone());
        junction.push(of_piece[at - 1]);
    }
    let mut covered = steps.clone();
    for step in &mut covered {
        step.pure.extend(nulls.iter().map(|&at| Comparison::new(at, 0, true, whole.span)));
    }
    // To keep an argument is tried first, since that forgets nothing.
    let choices = junction.len() + 1;
    let guesses = 0..choices.saturating_pow(fixed.len() as u32).min(MOST_GUESSES);
    // Without links back, the piece has no name for the last cell of the shorter call.
    let unnamed = guesses.clone().map(|guess| (guess, true));
    for (mut guess, is_unnamed) in guesses.map(|guess| (guess, false)).chain(unnamed) {
        let (mut start, mut shorter) = (start.clone(), whole.calls[0].clone());
        for &at in &fixed {
            shorter.arguments[at - 1] = (guess % choices).checked_sub(1).map_or(at, |it| junction[it]);
            guess /= choices;
        }
        if is_unnamed {
            if shorter.arguments[parameter - 1] != parameter {
                continue;
            }
            shorter.arguments[parameter - 1] = start.bind(whole.variables[parameter].clone());
        }
        let case = |piece: &SymbolicHeap| {
            let mut case = start.clone();
            case.calls = case.absorb(piece, &of_piece);
            case.calls.push(shorter.clone());
            case
        };
        let cases = Vec::from_iter(pieces.iter().map(case));
        let confirm = |budget: &mut Budget| match entail_cases(system, &covered, &cases, budget) {
            Entailment::Unknown(reason) => reason.limit().map_or(Ok(false), Err),
            answer => Ok(matches!(answer, Entailment::Valid)),
        };
        if budget.share(SHARE, confirm)? == Some(true) {
            return Ok(Some([bases, cases].concat()));
        }
    }
    Ok(None)
}
