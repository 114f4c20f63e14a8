//! Problems that fall into parts with no variable in common. If each part is valid, so is the
//! whole; and a counter-model of one, beside models of the others, usually refutes it.

use super::outcome::Answer;
use super::problem::Problem;
use crate::automaton::decide::find_model;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::Numbering;
use sid_runtime::{Budget, Limit, Model, SymbolicHeap, Var};

/// The variables of each atom: cells, then calls, then comparisons.
pub(super) fn atoms(heap: &SymbolicHeap) -> impl Iterator<Item = Vec<Var>> {
    let cells = heap.cells.iter().map(|cell| cell.variables().collect());
    let calls = heap.calls.iter().map(|call| call.arguments.clone());
    cells.chain(calls).chain(heap.pure.iter().map(|atom| vec![atom.left, atom.right]))
}

/// The atoms of `heap` whose turn in `keep` is true.
pub(super) fn selection(heap: &SymbolicHeap, mut keep: impl Iterator<Item = bool>) -> SymbolicHeap {
    let mut part = heap.clone();
    part.cells.retain(|_| keep.next() == Some(true));
    part.calls.retain(|_| keep.next() == Some(true));
    part.pure.retain(|_| keep.next() == Some(true));
    part
}

type Solver<'a> = dyn FnMut(&Problem, &mut Budget) -> Result<Option<Answer>, Limit> + 'a;

/// The answer, if there are several parts and theirs give it. The left side must be satisfiable.
pub(super) fn decide(problem: &Problem, budget: &mut Budget, solve: &mut Solver<'_>) -> Result<Option<Answer>, Limit> {
    /// The steps after which a part is given up in favour of the whole.
    const SHARE: u64 = 20_000_000;
    let Problem { system, left, right, .. } = problem;
    if right.variables.len() > right.arity + 1 {
        return Ok(None);
    }
    let mut linked = Frame::new(left.variables.len());
    for mut variables in atoms(left).chain(atoms(right)) {
        variables.retain(|&variable| variable != 0);
        variables.windows(2).for_each(|pair| _ = linked.equate(pair[0], pair[1]));
    }
    let class = |variables: Vec<Var>| {
        variables.into_iter().find(|&variable| variable != 0).map_or(0, |variable| linked.find(variable))
    };
    let mut classes = Numbering::default();
    let [of_left, of_right] =
        [left, right].map(|side| atoms(side).map(|atom| classes.insert(class(atom)).0).collect::<Vec<_>>());
    if classes.keys().len() < 2 {
        return Ok(None);
    }
    let part = |side: &SymbolicHeap, owners: &[usize], number: usize| {
        selection(side, owners.iter().map(|&owner| owner == number))
    };
    for number in 0..classes.keys().len() {
        budget.spend(left.weight() + right.weight())?;
        let piece = Problem::new(system, &part(left, &of_left, number), &part(right, &of_right, number));
        match budget.share(SHARE, |budget| solve(&piece, budget))?.flatten() {
            Some(Answer::Valid) => {}
            Some(Answer::Invalid(own)) => {
                let Some(others) =
                    find_model(system, &selection(left, of_left.iter().map(|&owner| owner != number)), budget)?
                else {
                    return Ok(None);
                };
                let model = beside(own, &others, |variable| linked.find(variable) == classes.keys()[number]);
                return Ok((problem.is_refuted_by(&model, budget)? == Some(true)).then_some(Answer::Invalid(model)));
            }
            None => return Ok(None),
        }
    }
    Ok(Some(Answer::Valid))
}

/// `own` with the cells of `others` at fresh locations, and their values for the variables that are
/// not its own.
fn beside(mut own: Model, others: &Model, is_own: impl Fn(Var) -> bool) -> Model {
    let values = own.heap.iter().flat_map(|(at, fields)| fields.iter().copied().chain([at])).chain(own.values());
    let offset = values.max().unwrap_or(0);
    let moved = |value: u64| if value == 0 { 0 } else { value + offset };
    for (at, fields) in others.heap.iter() {
        own.heap.insert_record(
            moved(at),
            fields.iter().copied().map(moved),
            others.heap.record(at).cloned().map(Into::into).as_ref(),
        );
    }
    for (at, (_, value)) in own.stack.iter_mut().enumerate().filter(|&(at, _)| !is_own(at + 1)) {
        *value = moved(others.stack[at].1);
    }
    own
}
