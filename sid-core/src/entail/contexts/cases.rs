//! Case splits on where a dangling variable of the left side points.
//!
//! The automaton accepts a derivation only if its disequalities hold in every model of an unfolding.
//! Where different models need different derivations, the left side is split until no variable
//! dangles. This is the paper's well-determined transformation, applied only as far as needed.

use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Comparison, Definition, SymbolicHeap, System, Var};
use std::collections::HashMap;

/// A left side, and variables that are distinct, not null and not allocated in it.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) left: SymbolicHeap,
    pub(super) outside: Vec<Var>,
}

/// The left side's system, with the predicates that splits have added.
pub(super) struct Splitter {
    pub(super) system: System,
    /// For a predicate, the one with a further parameter that is one of its cells.
    containing: HashMap<usize, usize>,
}

impl Splitter {
    pub(super) fn new(system: System) -> Splitter {
        Splitter { system, containing: HashMap::new() }
    }

    /// `heap` with `variable` at each of its cells, and inside each of its calls. The predicates
    /// that this adds are left in `pending` without rules.
    fn placements(&mut self, heap: &SymbolicHeap, variable: Var, pending: &mut Vec<usize>) -> Vec<SymbolicHeap> {
        let mut cases: Vec<SymbolicHeap> =
            heap.cells.iter().map(|cell| with_equality(heap, variable, cell.source)).collect();
        for (at, call) in heap.calls.iter().enumerate() {
            let mut case = heap.clone();
            case.calls[at].arguments.push(variable);
            case.calls[at].predicate = *self.containing.entry(call.predicate).or_insert_with(|| {
                let Definition { name, parameters, .. } = &self.system.definitions[call.predicate];
                let wider = Definition::new(name.clone(), [&parameters[..], &["inside".into()]].concat(), Vec::new());
                self.system.definitions.push(wider);
                pending.push(call.predicate);
                self.system.definitions.len() - 1
            });
            cases.push(case);
        }
        cases
    }

    /// Cases that between them have all models of `case`, and in none of which `variable` dangles.
    pub(super) fn split(&mut self, case: &Case, variable: Var) -> Vec<Case> {
        let mut pending = Vec::new();
        let mut lefts = self.placements(&case.left, variable, &mut pending);
        while let Some(original) = pending.pop() {
            let wider = self.containing[&original];
            for rule in self.system.definitions[original].rules.clone() {
                let mut wide = SymbolicHeap::emp(&self.system.definitions[wider].parameters, rule.span);
                wide.calls = wide.absorb(&rule, &(1..=rule.arity).collect::<Vec<_>>());
                let rules = self.placements(&wide, wide.arity, &mut pending);
                self.system.definitions[wider].rules.extend(rules);
            }
        }
        lefts.extend([0].iter().chain(&case.outside).map(|&other| with_equality(&case.left, variable, other)));
        let cases = lefts
            .into_iter()
            .filter(|left| Frame::of(left).is_some())
            .map(|left| Case { left, outside: case.outside.clone() });
        cases.chain([Case { left: case.left.clone(), outside: [&case.outside[..], &[variable]].concat() }]).collect()
    }
}

fn with_equality(heap: &SymbolicHeap, left: Var, right: Var) -> SymbolicHeap {
    let mut heap = heap.clone();
    heap.pure.push(Comparison::new(left, right, true, heap.span));
    heap
}
