//! Problems whose validity implies that of the given one, and that are often much easier: the right
//! side's existentials are guessed by laying its atoms over the left side's, and equal calls cancel.

use super::problem::Problem;
use sid_runtime::{Budget, Limit, SymbolicHeap, Var};

/// What an atom is, and its variables. A cell counts as a predicate beyond all others.
fn atoms(heap: &SymbolicHeap) -> Vec<(Option<usize>, Vec<Var>)> {
    let cells = heap.cells.iter().map(|cell| (None, cell.variables().collect()));
    cells.chain(heap.calls.iter().map(|call| (Some(call.predicate), call.arguments.clone()))).collect()
}

/// For each variable of `right`, one of `left`: repeatedly, the two atoms that agree on most
/// arguments, and clash on none, are taken to be the same.
fn guess(left: &SymbolicHeap, right: &SymbolicHeap, budget: &mut Budget) -> Result<Option<Vec<Var>>, Limit> {
    let mut values: Vec<Option<Var>> =
        (0..right.variables.len()).map(|variable| (variable <= right.arity).then_some(variable)).collect();
    let (mut targets, mut patterns) = (atoms(left), atoms(right));
    while values.contains(&None) {
        budget.spend((targets.len() * patterns.len()) as u64 / 4)?;
        let pairs = (0..patterns.len()).flat_map(|pattern| (0..targets.len()).map(move |target| (pattern, target)));
        let scored = pairs.filter_map(|(pattern, target)| {
            let ((kind, from), (other, to)) = (&patterns[pattern], &targets[target]);
            let known = || from.iter().zip(to).filter_map(|(&from, &to)| Some(values[from]? == to));
            let fits = kind.is_some() == other.is_some() && from.len() == to.len() && known().all(|agrees| agrees);
            fits.then(|| ((known().count(), kind == other), pattern, target))
        });
        let Some((_, pattern, target)) = scored.rev().max_by_key(|&(score, ..)| score) else { return Ok(None) };
        patterns
            .remove(pattern)
            .1
            .into_iter()
            .zip(targets.remove(target).1)
            .for_each(|(from, to)| _ = values[from].get_or_insert(to));
    }
    Ok(values.into_iter().collect())
}

pub(super) fn stronger_problems(problem: &Problem, budget: &mut Budget) -> Result<Vec<Problem>, Limit> {
    /// The steps that guessing may take.
    const SHARE: u64 = 1_000_000;
    let Some(values) = budget.share(SHARE, |budget| guess(&problem.left, &problem.right, budget))?.flatten() else {
        return Ok(Vec::new());
    };
    // What holds for all values of the left side's existentials holds for some.
    let mut left = problem.left.clone();
    left.arity = left.variables.len() - 1;
    let mut right = SymbolicHeap::emp(left.free(), problem.right.span);
    right.cells = problem.right.cells.iter().map(|cell| cell.renamed(&values)).collect();
    right.calls = problem.right.calls.iter().map(|call| call.renamed(&values)).collect();
    right.pure = problem.right.pure.iter().map(|atom| atom.renamed(&values)).collect();
    let mut problems = Vec::new();
    if values.len() > problem.right.arity + 1 {
        problems.push(Problem::new(&problem.system, &left, &right));
    }
    let calls = left.calls.len();
    right.calls.retain(|call| {
        let twin =
            left.calls.iter().position(|other| other.predicate == call.predicate && other.arguments == call.arguments);
        twin.map(|at| left.calls.remove(at)).is_none()
    });
    if left.calls.len() < calls {
        problems.insert(0, Problem::new(&problem.system, &left, &right));
    }
    Ok(problems)
}
