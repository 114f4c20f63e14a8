//! Small transformations of symbolic heaps and systems that keep their meaning.

use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::{make_set, reachable};
use sid_runtime::{Comparison, Name, SymbolicHeap, System, Var};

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

/// `heap` with one more comparison.
pub fn with_comparison(heap: &SymbolicHeap, left: Var, right: Var, equal: bool) -> SymbolicHeap {
    let mut result = heap.clone();
    result.pure.push(Comparison::new(left, right, equal, heap.span));
    result
}

/// `heap` with further free variables, which come between its own and its existentials.
pub fn widened(heap: &SymbolicHeap, names: &[Name]) -> SymbolicHeap {
    let mut result = SymbolicHeap::emp(&[heap.free(), names].concat(), heap.span);
    result.calls = result.absorb(heap, &(1..=heap.arity).collect::<Vec<_>>());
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

/// Adds a predicate with a rule for each of `cases`, which have the same free variables, and gives
/// the formula that calls it.
pub fn define_disjunction(system: &mut System, name: &str, cases: &[SymbolicHeap]) -> SymbolicHeap {
    let predicate = system.define(name, cases[0].clone());
    system.definitions[predicate].rules.extend_from_slice(&cases[1..]);
    system.call(predicate)
}

/// `heap` with existentials that equal another variable or occur nowhere eliminated, payloads made
/// existentials, and comparisons in a canonical form. `None` if it contradicts itself.
pub fn normalised(heap: &SymbolicHeap) -> Option<SymbolicHeap> {
    let (frame, mut result) = (Frame::of(heap)?, SymbolicHeap::emp(heap.free(), heap.span));
    let mut of_class = vec![None; heap.variables.len()];
    for free in 0..=heap.arity {
        let first = *of_class[frame.find(free)].get_or_insert(free);
        result.pure.extend((first != free).then(|| Comparison::new(free, first, true, heap.span)));
    }
    let spatial = heap.cells.iter().flat_map(|cell| cell.variables());
    for variable in spatial.chain(heap.calls.iter().flat_map(|call| call.arguments.iter().copied())) {
        of_class[frame.find(variable)].get_or_insert_with(|| result.bind(heap.variables[variable].clone()));
    }
    let to: Vec<Var> = (0..of_class.len()).map(|variable| of_class[frame.find(variable)].unwrap_or(Var::MAX)).collect();
    result.cells = heap.cells.iter().map(|cell| cell.renamed(&to)).collect();
    result.calls = heap.calls.iter().map(|call| call.renamed(&to)).collect();
    // An existential that only has to differ from things can always be chosen so.
    let unequal = heap.pure.iter().filter(|atom| !atom.equal).map(|atom| (to[atom.left], to[atom.right]));
    let mut pairs: Vec<(Var, Var)> =
        unequal.map(|(a, b)| (a.max(b), a.min(b))).filter(|&(a, _)| a != Var::MAX).collect();
    make_set(&mut pairs);
    result.pure.extend(pairs.into_iter().map(|(left, right)| Comparison::new(left, right, false, heap.span)));
    name_payloads(&mut result);
    Some(result)
}

/// Replaces each payload by an existential.
pub fn name_payloads(heap: &mut SymbolicHeap) {
    for field in heap.cells.iter_mut().flat_map(|cell| &mut cell.fields).filter(|field| field.is_none()) {
        *field = Some(heap.variables.len());
        heap.variables.push("data".into());
    }
}
