//! Case splits on where a dangling variable of the left side points.
//!
//! The automaton accepts a derivation only if its disequalities hold in every model of an unfolding.
//! Where different models need different derivations, the left side is split until no variable
//! dangles. This is the paper's well-determined transformation, applied only as far as needed. A
//! variable that is never compared with a cell's location, such as a key, is only compared with others.

use super::super::flow::{Disequalities, FORMULA, Flow, meet, without_null};
use super::super::problem::Problem;
use crate::rewrite::{occurrences, widened, with_comparison};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Budget, Definition, Limit, SymbolicHeap, System, Var};
use std::collections::HashMap;

/// A left side, and variables that are distinct, not null and not allocated in it.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) left: SymbolicHeap,
    pub(super) outside: Vec<Var>,
}

/// What the right side may need to tell a variable of the left side from.
enum Compared {
    WithLocations,
    /// With no more than these variables of the left side.
    With(Vec<Var>),
}

/// By variable of the left side.
fn comparisons(problem: &Problem, budget: &mut Budget) -> Result<Vec<Compared>, Limit> {
    let flow = Flow::of(&problem.system, &problem.left);
    let disequalities = Disequalities::of(&problem.system, &problem.right);
    let size: u64 = flow.scopes.iter().map(|scope| scope.heap.weight()).sum();
    let variables = 0..problem.left.variables.len();
    let (places, mut comparisons) = (|variable| without_null(flow.places(FORMULA, variable)), Vec::new());
    for variable in variables.clone() {
        budget.spend(size + disequalities.weight())?;
        let opposite = disequalities.opposite(places(variable));
        let is_opposite = |&other: &Var| match other {
            0 => flow.has_null_at(&opposite),
            _ => meet(places(other), &opposite),
        };
        comparisons.push(if flow.has_location_at(&opposite) {
            Compared::WithLocations
        } else {
            Compared::With(variables.clone().filter(is_opposite).collect())
        });
    }
    Ok(comparisons)
}

/// The left side's system, with the predicates that splits have added.
pub(super) struct Splitter {
    pub(super) system: System,
    /// For a predicate, the one with a further parameter that is one of its cells.
    containing: HashMap<usize, usize>,
    /// Empty until the first split.
    comparisons: Vec<Compared>,
}

impl Splitter {
    pub(super) fn new(system: System) -> Splitter {
        Splitter { system, containing: HashMap::new(), comparisons: Vec::new() }
    }

    /// Cases that between them have all models of `case`, and settle something that its `unfolding`
    /// leaves open. `None` if nothing that matters is open.
    pub(super) fn split(
        &mut self,
        problem: &Problem,
        case: &Case,
        unfolding: &SymbolicHeap,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Case>>, Limit> {
        let Some(mut frame) = Frame::of(unfolding).filter(|_| problem.right_has_disequality) else { return Ok(None) };
        if self.comparisons.is_empty() {
            self.comparisons = comparisons(problem, budget)?;
        }
        case.outside.iter().for_each(|&variable| _ = frame.allocate(variable));
        let on_right = occurrences(&problem.right).filter(|&variable| variable <= problem.right.arity);
        for variable in on_right.chain(occurrences(&case.left)).filter(|&variable| !frame.is_taken(variable)) {
            let Compared::With(others) = &self.comparisons[variable] else {
                return Ok(Some(self.by_location(case, variable)));
            };
            let is_open = |&&other: &&Var| !frame.are_equal(variable, other) && !frame.are_unequal(variable, other);
            if let Some(&other) = others.iter().find(is_open) {
                let lefts = [true, false].map(|equal| with_comparison(&case.left, variable, other, equal));
                return Ok(Some(lefts.map(|left| Case { left, outside: case.outside.clone() }).into()));
            }
        }
        Ok(None)
    }

    /// `heap` with `variable` at each of its cells, and inside each of its calls. The predicates
    /// that this adds are left in `pending` without rules.
    fn placements(&mut self, heap: &SymbolicHeap, variable: Var, pending: &mut Vec<usize>) -> Vec<SymbolicHeap> {
        let mut cases: Vec<SymbolicHeap> =
            heap.cells.iter().map(|cell| with_comparison(heap, variable, cell.source, true)).collect();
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
    fn by_location(&mut self, case: &Case, variable: Var) -> Vec<Case> {
        let mut pending = Vec::new();
        let mut lefts = self.placements(&case.left, variable, &mut pending);
        while let Some(original) = pending.pop() {
            let wider = self.containing[&original];
            for rule in self.system.definitions[original].rules.clone() {
                let wide = widened(&rule, &["inside".into()]);
                let rules = self.placements(&wide, wide.arity, &mut pending);
                self.system.definitions[wider].rules.extend(rules);
            }
        }
        lefts.extend([0].iter().chain(&case.outside).map(|&other| with_comparison(&case.left, variable, other, true)));
        let cases = lefts
            .into_iter()
            .filter(|left| Frame::of(left).is_some())
            .map(|left| Case { left, outside: case.outside.clone() });
        cases.chain([Case { left: case.left.clone(), outside: [&case.outside[..], &[variable]].concat() }]).collect()
    }
}
