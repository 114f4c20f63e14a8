//! Acyclic list segments, after the small-model property of Berdine, Calcagno and O'Hearn.
//!
//! Once it is settled which segments on the left are empty, the left side is a graph with one edge
//! out of each allocated class. Each atom on the right must then follow edges in the only way there
//! is, and together they must use each edge once. A segment whose end dangles must also be unable to
//! meet that end early. Whenever this fails, a model with two cells to a segment refutes.

use super::outcome::Answer;
use super::problem::{Problem, needed};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Budget, Comparison, Definition, Limit, Model, PointsTo, SymbolicHeap, Var};

/// Whether the predicate is `emp : { x = y } | exists u. x -> u * p(u, y) : { x != y }`, normalised.
fn is_segment(predicate: usize, definition: &Definition) -> bool {
    let pure = |rule: &SymbolicHeap| -> Vec<_> {
        let atoms = rule.pure.iter().map(|atom| (atom.left, atom.right, atom.equal));
        atoms.filter(|&atom| rule.cells.is_empty() || atom != (1, 0, false)).collect()
    };
    let is_base = |rule: &SymbolicHeap| rule.cells.is_empty() && rule.calls.is_empty() && pure(rule) == [(2, 1, true)];
    let is_step = |rule: &SymbolicHeap| {
        matches!((&rule.cells[..], &rule.calls[..]), ([cell], [call])
            if cell.source == 1 && cell.fields == [Some(3)] && call.predicate == predicate && call.arguments == [3, 2])
            && pure(rule) == [(2, 1, false)]
    };
    definition.arity() == 2
        && matches!(&definition.rules[..], [a, b] if is_base(a) && is_step(b) || is_step(a) && is_base(b))
}

/// Why a case fails: as it stands, or with a dangling variable made equal to something.
#[derive(Clone, Copy)]
enum Flaw {
    Mismatch,
    Merge(Var, Var),
    /// The variable lies in the middle of this segment.
    Inside(Var, usize),
}

#[derive(Clone, Copy)]
struct Edge {
    to: Var,
    /// The call that it stands for, unless it is a single cell.
    segment: Option<usize>,
}

/// The first flaw of the case in `frame`, in which every segment is known to be empty or not.
fn flaw(left: &SymbolicHeap, right: &SymbolicHeap, frame: &Frame, edges: &mut Vec<Option<Edge>>) -> Result<(), Flaw> {
    edges.clear();
    edges.resize(left.variables.len(), None);
    let cells = left.cells.iter().map(|cell| (cell.source, cell.fields[0].unwrap_or(0), None));
    let calls = left.calls.iter().enumerate().map(|(at, call)| (call.arguments[0], call.arguments[1], Some(at)));
    for (from, to, segment) in cells.chain(calls.filter(|&(from, to, _)| !frame.are_equal(from, to))) {
        edges[frame.find(from)] = Some(Edge { to: frame.find(to), segment });
    }
    let mut first = Ok(());
    for cell in &right.cells {
        let edge = edges[frame.find(cell.source)].take().ok_or(Flaw::Mismatch)?;
        if edge.segment.is_some() || !frame.are_equal(edge.to, cell.fields[0].unwrap_or(0)) {
            return Err(Flaw::Mismatch);
        }
    }
    for call in &right.calls {
        let (mut at, end) = (frame.find(call.arguments[0]), frame.find(call.arguments[1]));
        while at != end {
            let edge = edges[at].take().ok_or(Flaw::Mismatch)?;
            match edge.segment {
                _ if !frame.are_unequal(at, end) => first = first.and(Err(Flaw::Merge(end, at))),
                Some(segment) if edge.to != end && !frame.is_taken(end) => {
                    first = first.and(Err(Flaw::Inside(end, segment)))
                }
                _ => {}
            }
            at = edge.to;
        }
    }
    for &Comparison { left, right, equal, .. } in &right.pure {
        if frame.are_equal(left, right) != equal {
            return Err(Flaw::Mismatch);
        }
        if !equal && !frame.are_unequal(left, right) {
            first = first.and(Err(Flaw::Merge(left, right)));
        }
    }
    if edges.iter().any(Option::is_some) { Err(Flaw::Mismatch) } else { first }
}

fn counter_model(left: &SymbolicHeap, case: &Frame, flaw: Flaw, like: &PointsTo) -> Option<Model> {
    let mut heap = left.clone();
    let equality = |a, b| Comparison::new(a, b, true, left.span);
    for (at, call) in std::mem::take(&mut heap.calls).into_iter().enumerate() {
        let [from, to] = call.arguments[..] else { return None };
        if case.are_equal(from, to) {
            heap.pure.push(equality(from, to));
            continue;
        }
        let middle = match flaw {
            Flaw::Inside(variable, segment) if segment == at => variable,
            _ => heap.bind("middle".into()),
        };
        heap.cells.extend(
            [(from, middle), (middle, to)]
                .map(|(from, to)| PointsTo::new(from, vec![Some(to)], like.record.clone(), left.span)),
        );
    }
    if let Flaw::Merge(a, b) = flaw {
        heap.pure.push(equality(a, b));
    }
    Some(Model::of(&heap, &Frame::of(&heap)?))
}

/// The answer, if the problem is about list segments alone.
pub(super) fn decide(problem: &Problem, budget: &mut Budget) -> Result<Option<Answer>, Limit> {
    let Problem { system, left, right, .. } = problem;
    let mut cells = needed(system, left).chain(needed(system, right)).flat_map(|heap| &heap.cells).peekable();
    let (Some(&like), Some(mut frame)) = (cells.peek(), Frame::of(left)) else { return Ok(None) };
    if right.variables.len() > right.arity + 1
        || !cells.all(|cell| cell.fields.len() == 1 && cell.kind() == like.kind())
        || !system.definitions.iter().enumerate().all(|(predicate, definition)| is_segment(predicate, definition))
    {
        return Ok(None);
    }
    // Each entry is a segment, the frame before it, and whether to take it as non-empty.
    let (mut pending, mut edges) = (vec![(0, frame.checkpoint(), true), (0, frame.checkpoint(), false)], Vec::new());
    while let Some((at, checkpoint, is_filled)) = pending.pop() {
        frame.roll_back(checkpoint);
        budget.spend(1)?;
        let consistent = match left.calls.get(at).map(|call| (call.arguments[0], call.arguments[1])) {
            Some((from, to)) if is_filled => frame.separate(from, to) && frame.allocate(from),
            Some((from, to)) => frame.equate(from, to),
            None => is_filled,
        };
        if consistent && at + 1 < left.calls.len() {
            pending.extend([true, false].map(|is_filled| (at + 1, frame.checkpoint(), is_filled)));
        } else if consistent {
            budget.spend(left.weight() / 4)?;
            if let Err(flaw) = flaw(left, right, &frame, &mut edges) {
                let Some(model) = counter_model(left, &frame, flaw, like) else { return Ok(None) };
                return Ok((problem.is_refuted_by(&model, budget)? == Some(true)).then_some(Answer::Invalid(model)));
            }
        }
    }
    Ok(Some(Answer::Valid))
}
