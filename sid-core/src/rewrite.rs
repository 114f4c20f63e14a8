//! Small transformations of symbolic heaps and systems that keep their meaning.

use sid_runtime::internal::support::reachable;
use sid_runtime::{SymbolicHeap, System, Var};

/// Every occurrence of a variable in an atom.
pub fn occurrences(heap: &SymbolicHeap) -> impl Iterator<Item = Var> {
    let cells = heap.cells.iter().flat_map(|cell| cell.variables());
    let calls = heap.calls.iter().flat_map(|call| call.arguments.iter().copied());
    cells.chain(calls).chain(heap.pure.iter().flat_map(|atom| [atom.left, atom.right]))
}

/// `heap` with its call at `index` replaced by `rule`, whose calls take that call's place.
pub fn substituted(heap: &SymbolicHeap, index: usize, rule: &SymbolicHeap) -> SymbolicHeap {
    let mut result = heap.clone();
    let calls = result.absorb(rule, &heap.calls[index].arguments);
    result.calls.splice(index..=index, calls);
    result
}

/// The predicates that `formulas` need, renumbered, with the formulas renumbered to match.
pub fn restrict(system: &System, formulas: &mut [SymbolicHeap]) -> System {
    let roots = formulas.iter().flat_map(|formula| &formula.calls).map(|call| call.predicate);
    let needed = reachable(&system.call_graph(), roots);
    let mut position = vec![0; system.definitions.len()];
    needed.iter().enumerate().for_each(|(at, &predicate)| position[predicate] = at);
    let mut definitions: Vec<_> = needed.iter().map(|&predicate| system.definitions[predicate].clone()).collect();
    let heaps = definitions.iter_mut().flat_map(|definition| &mut definition.rules).chain(formulas);
    heaps.flat_map(|heap| &mut heap.calls).for_each(|call| call.predicate = position[call.predicate]);
    System { definitions }
}
