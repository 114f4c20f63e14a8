//! The procedures take turns, on shares of the budget that grow from round to round.

use super::contexts::Contexts;
use super::dangling::{Analysis, Dangling};
use super::outcome::{Answer, Decided, Procedure};
use super::problem::Problem;
use super::{matching, segments, small_models};
use sid_runtime::{Budget, Limit};
use std::cell::OnceCell;

/// The steps that each procedure gets in the first round. Each round multiplies them by four.
const FIRST_SHARE: u64 = 20_000;
/// The cases of a long chain of segments are exponentially many, and `contexts` then does better.
const SEGMENTS_SHARE: u64 = 2_000_000;
/// The rounds after which the search gives up even with budget left.
const ROUNDS: usize = 9;

/// The automaton's attempts on one problem: as it is, and with its dangling values split.
struct Prover<'a> {
    problem: &'a Problem,
    plain: Contexts,
    /// Whether dangling values have been looked for, which most problems never need.
    is_analysed: bool,
    split: Option<Dangling<'a>>,
}

impl<'a> Prover<'a> {
    fn new(problem: &'a Problem) -> Self {
        Prover { problem, plain: Contexts::new(), is_analysed: false, split: None }
    }

    fn turn(&mut self, share: u64, budget: &mut Budget) -> Decided {
        if let Some(settled) = budget.share(share, |budget| self.plain.resume(self.problem, budget))?.flatten() {
            return Ok(Some(settled));
        }
        Ok(budget.share(share, |budget| self.resume_split(budget))?.flatten())
    }

    fn resume_split(&mut self, budget: &mut Budget) -> Decided {
        if !self.is_analysed {
            self.split = Analysis::of(self.problem, budget)?.map(Dangling::new);
            self.is_analysed = true;
        }
        self.split.as_mut().map_or(Ok(None), |split| split.resume(budget))
    }

    fn ran_out_of_memory(&self) -> bool {
        self.plain.ran_out_of_memory || self.split.as_ref().is_some_and(Dangling::ran_out_of_memory)
    }
}

pub(super) fn decide(problem: &Problem, budget: &mut Budget) -> Decided {
    if let Some(Some(answer)) = budget.share(SEGMENTS_SHARE, |budget| segments::decide(problem, budget))? {
        return Ok(Some((answer, Procedure::Segments)));
    }
    let (mut own, stronger, mut others) = (Prover::new(problem), OnceCell::new(), Vec::new());
    for round in 0..ROUNDS {
        let share = FIRST_SHARE << (2 * round);
        if let Some(settled) = own.turn(share, budget)? {
            return Ok(Some(settled));
        }
        // Only now, since most problems are settled by their own first turn.
        if round == 0 {
            let found = matching::stronger_problems(problem, budget)?;
            others.extend(stronger.get_or_init(|| found).iter().map(Prover::new));
        }
        for prover in &mut others {
            if let Some((Answer::Valid, _)) = prover.turn(share, budget)? {
                return Ok(Some((Answer::Valid, Procedure::Matching)));
            }
        }
        if let Some(Some(answer)) =
            budget.share(share / 2, |budget| small_models::decide(problem, round / 2 + 1, budget))?
        {
            return Ok(Some((answer, Procedure::SmallModels)));
        }
    }
    if own.ran_out_of_memory() { Err(Limit::Memory) } else { Ok(None) }
}
