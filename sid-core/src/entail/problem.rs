//! An entailment problem in normal form, and the one way to refute it.

use crate::model::{Coverage, ModelChecker};
use crate::rewrite::{normalised, restrict};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::reachable;
use sid_runtime::{Budget, Comparison, Definition, Limit, Model, SymbolicHeap, System, Var};
use std::cell::OnceCell;

/// The steps that a check of one small heap may take.
const CHECK_STEPS: u64 = 1_000_000;

/// What the model checker says of the heaps that an unfolding of the left side stands for.
pub(super) enum Probe {
    Refuted(Model),
    /// All satisfy the right side.
    Exhausted,
    /// None that was tried refutes it.
    Inconclusive,
}

pub(super) struct Problem {
    /// The predicates that either side needs, with normalised rules.
    pub(super) system: System,
    pub(super) left: SymbolicHeap,
    pub(super) right: SymbolicHeap,
    /// Checkers for both sides as they were given.
    checkers: OnceCell<[ModelChecker; 2]>,
    given: (System, [SymbolicHeap; 2]),
    /// Without a disequality, the right side survives any merging of values, so that a model in
    /// which as little as possible is equal stands for all.
    pub(super) right_has_disequality: bool,
    /// The variables that every predicate of the left side is given as its first arguments.
    pub(super) keys: Vec<Var>,
}

/// `formula` and the rules of all predicates that it needs.
pub(super) fn needed<'a>(system: &'a System, formula: &'a SymbolicHeap) -> impl Iterator<Item = &'a SymbolicHeap> {
    let predicates = reachable(&system.call_graph(), formula.calls.iter().map(|call| call.predicate));
    let rules = predicates.into_iter().flat_map(|predicate| &system.definitions[predicate].rules);
    std::iter::once(formula).chain(rules)
}

impl Problem {
    pub(super) fn new(system: &System, left: &SymbolicHeap, right: &SymbolicHeap) -> Problem {
        let mut sides = [left.clone(), right.clone()];
        let given = restrict(system, &mut sides);
        let in_normal_form = |Definition { name, parameters, rules, .. }: &Definition| {
            Definition::new(name.clone(), parameters.clone(), rules.iter().filter_map(normalised).collect())
        };
        let system = System { definitions: given.definitions.iter().map(in_normal_form).collect() };
        let [left, right] = sides.each_ref().map(|side| {
            normalised(side).unwrap_or_else(|| {
                let mut absurd = SymbolicHeap::emp(side.free(), side.span);
                absurd.pure.push(Comparison::new(0, 0, false, side.span));
                absurd
            })
        });
        let right_has_disequality = needed(&system, &right).flat_map(|heap| &heap.pure).any(|atom| !atom.equal);
        Problem {
            system,
            left,
            right,
            checkers: OnceCell::new(),
            given: (given, sides),
            right_has_disequality,
            keys: Vec::new(),
        }
    }

    /// A cell by position may or may not be one with named fields, depending on a struct's layout.
    pub(super) fn mixed_cells(&self) -> Option<String> {
        let cells =
            || needed(&self.system, &self.left).chain(needed(&self.system, &self.right)).flat_map(|heap| &heap.cells);
        let typed = cells().find_map(|cell| cell.record.as_ref())?;
        cells().find(|cell| cell.record.is_none())?;
        Some(format!(
            "some cells are written as `{} {{ … }}` and others by position, so they cannot be compared",
            typed.name
        ))
    }

    /// Whether the model checker confirms that `model` satisfies the left side and not the right;
    /// `None` if it cannot tell.
    pub(super) fn is_refuted_by(&self, model: &Model, budget: &mut Budget) -> Result<Option<bool>, Limit> {
        let (system, sides) = &self.given;
        let [left, right] = self.checkers.get_or_init(|| sides.each_ref().map(|side| ModelChecker::new(system, side)));
        let values = model.values();
        budget.spend(100 + 10 * model.heap.len() as u64)?;
        let mut holds = |side: &ModelChecker| {
            budget.share(CHECK_STEPS, |budget| Ok(side.check(&model.heap, &values, Coverage::Whole, budget)?.is_ok()))
        };
        Ok(match holds(right)? {
            Some(false) => holds(left)?.filter(|&holds| holds),
            verdict => verdict.map(|_| false),
        })
    }

    /// Tries the models of an unfolding of the left side in which up to `merges` dangling values
    /// are made equal to others. The `outside` variables are known to be neither null nor allocated.
    pub(super) fn probe(
        &self,
        unfolding: &SymbolicHeap,
        outside: &[Var],
        merges: usize,
        budget: &mut Budget,
    ) -> Result<Probe, Limit> {
        let Some(mut frame) = Frame::of(unfolding) else { return Ok(Probe::Exhausted) };
        outside.iter().for_each(|&variable| _ = frame.allocate(variable));
        self.merge_from(unfolding, &mut frame, 1, merges, budget)
    }

    fn merge_from(
        &self,
        unfolding: &SymbolicHeap,
        frame: &mut Frame,
        first: Var,
        merges: usize,
        budget: &mut Budget,
    ) -> Result<Probe, Limit> {
        let model = Model::of(unfolding, frame);
        let mut outcome = match self.is_refuted_by(&model, budget)? {
            Some(true) => return Ok(Probe::Refuted(model)),
            Some(false) => Probe::Exhausted,
            None => Probe::Inconclusive,
        };
        let count = if self.right_has_disequality { unfolding.variables.len() } else { 0 };
        // A class is named by its first variable. It joins a taken class or an earlier dangling one.
        let mut seen = vec![false; count];
        let firsts: Vec<Var> =
            (0..count).filter(|&variable| !std::mem::replace(&mut seen[frame.find(variable)], true)).collect();
        for &dangling in firsts.iter().filter(|&&variable| variable >= first) {
            for &other in &firsts {
                if frame.is_taken(dangling)
                    || !(other < dangling || frame.is_taken(other))
                    || frame.are_unequal(dangling, other)
                {
                    continue;
                }
                if merges == 0 {
                    return Ok(Probe::Inconclusive);
                }
                let checkpoint = frame.checkpoint();
                frame.equate(dangling, other);
                match self.merge_from(unfolding, frame, dangling + 1, merges - 1, budget)? {
                    Probe::Exhausted => {}
                    Probe::Inconclusive => outcome = Probe::Inconclusive,
                    refuted => return Ok(refuted),
                }
                frame.roll_back(checkpoint);
            }
        }
        Ok(outcome)
    }
}
