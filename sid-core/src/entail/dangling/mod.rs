//! Values that dangle inside the left side's predicates, such as data, and that the right side tells
//! apart. Each rule that has one is split into cases: the value equals one of those that the right
//! side compares it with, or it differs from them all. The cases are exhaustive, so the left side
//! keeps its models, whichever values are chosen for comparison.
//!
//! Only the right side's disequalities matter. A derivation for the model of a case in which least is
//! equal serves all its models, unless it relies on a disequality that the case leaves open.
//!
//! The left side's own variables that matter are the *keys*. Which of them are equal is settled
//! first, in a problem for each case, since one automaton for all would be the product of theirs.

mod analysis;
mod copies;
mod split;

use super::contexts::Contexts;
use super::outcome::{Answer, Decided, Procedure};
use super::problem::Problem;
use crate::rewrite::with_comparison;
pub(super) use analysis::Analysis;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Budget, Limit, SymbolicHeap};

/// A proof by cases, which can be resumed.
pub(super) struct Dangling<'a> {
    analysis: Analysis<'a>,
    /// The cases that are still to prove: the left side, with comparisons of its keys.
    pending: Vec<SymbolicHeap>,
    current: Option<(Problem, Contexts)>,
    has_failed: bool,
}

impl<'a> Dangling<'a> {
    pub(super) fn new(analysis: Analysis<'a>) -> Self {
        Dangling { pending: vec![analysis.problem.left.clone()], analysis, current: None, has_failed: false }
    }

    /// The problem of the next case in which all that matters of the keys is settled.
    fn next_case(&mut self, budget: &mut Budget) -> Result<Option<Problem>, Limit> {
        while let Some(left) = self.pending.last() {
            budget.spend(4 * left.weight() + self.analysis.key_pairs.len() as u64)?;
            let mut cases = Vec::new();
            if let Some(frame) = Frame::of(left) {
                let is_open = |&&[a, b]: &&[usize; 2]| !frame.are_equal(a, b) && !frame.are_unequal(a, b);
                let Some(&[first, second]) = self.analysis.key_pairs.iter().find(is_open) else {
                    let problem = copies::problem(&self.analysis, left, &frame, budget)?;
                    self.pending.pop();
                    return Ok(Some(problem));
                };
                cases.extend([true, false].map(|equal| with_comparison(left, first, second, equal)));
            }
            self.pending.pop();
            self.pending.append(&mut cases);
        }
        Ok(None)
    }

    /// Goes on from where the budget last ran out. `None` means that a case is beyond the automaton.
    pub(super) fn resume(&mut self, budget: &mut Budget) -> Decided {
        while !self.has_failed {
            let Some((problem, contexts)) = &mut self.current else {
                let Some(problem) = self.next_case(budget)? else {
                    return Ok(Some((Answer::Valid, Procedure::Dangling)));
                };
                self.current = Some((problem, Contexts::new()));
                continue;
            };
            match contexts.resume(problem, budget)? {
                Some((Answer::Valid, _)) => self.current = None,
                Some((Answer::Invalid(model), _))
                    if self.analysis.problem.is_refuted_by(&model, budget)? == Some(true) =>
                {
                    return Ok(Some((Answer::Invalid(model), Procedure::Dangling)));
                }
                _ => self.has_failed = true,
            }
        }
        Ok(None)
    }

    pub(super) fn ran_out_of_memory(&self) -> bool {
        self.current.as_ref().is_some_and(|(_, contexts)| contexts.ran_out_of_memory)
    }
}
