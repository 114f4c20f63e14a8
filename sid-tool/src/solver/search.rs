//! The answer to a `check-sat`. The SAT solver proposes a case, which is first checked as pure
//! comparisons, and then by the engines as one symbolic heap or entailment. A case that fails is
//! ruled out together with all that fail for the same reason.

use super::equalities::{Derived, Equalities};
use super::model::{HeapPart, Sketch};
use super::skeleton::Skeleton;
use crate::report::{explain, reason};
use sid_core::internal::smtlib::{Context, Fact, Literal, Term, two_heaps};
use sid_core::internal::syntax::Parsed;
use sid_core::{Budget, Diagnostic, Entailment, Limit, Span, entail, is_satisfiable};

/// The steps after which the search for cases gives up: some seconds, or longer if the SAT solver
/// spends them all on one case. Of the engines' own steps, only the first of each question count, so
/// that one hard question can take all the time it needs.
const MOST_STEPS: u64 = 100_000_000;
const COUNTED_OF_A_QUESTION: u64 = 100_000;
/// What it takes to pose a question, besides its variables and atoms.
const STEPS_TO_ASK: u64 = 2_000;
const STEPS_FOR_AN_ATOM: u64 = 30;

pub enum Verdict {
    Sat(Box<Sketch>),
    Unsat,
    /// With the reason.
    Unknown(String),
}

/// What ends a search, or one of its cases, without a verdict.
enum Obstacle {
    Limit(Limit),
    Undecided(String),
    Refused(Diagnostic),
}

impl From<Limit> for Obstacle {
    fn from(limit: Limit) -> Self {
        Obstacle::Limit(limit)
    }
}

struct Search<'a> {
    context: &'a Context,
    skeleton: Skeleton<'a>,
    span: Span,
    /// The steps of the budget that do not count towards [`MOST_STEPS`].
    uncounted: u64,
}

/// Whether `assertions`, which the command at `span` asks about, have a model.
pub fn check(context: &Context, assertions: &[Term], span: Span, budget: &mut Budget) -> Parsed<Verdict> {
    // Every script of SL-COMP begins with this question, and a SAT solver takes a while to set up.
    if assertions.is_empty() {
        return Ok(Verdict::Sat(Box::new(Sketch::new(context, &[], &Equalities::new(&context.terms, &[]), None))));
    }
    let skeleton = Skeleton::new(&context.terms, assertions);
    match (Search { context, skeleton, span, uncounted: 0 }).run(assertions, budget) {
        Ok(Some(sketch)) => Ok(Verdict::Sat(Box::new(sketch))),
        Ok(None) => Ok(Verdict::Unsat),
        Err(Obstacle::Limit(limit)) => Ok(Verdict::Unknown(reason(limit))),
        Err(Obstacle::Undecided(reason)) => Ok(Verdict::Unknown(reason)),
        Err(Obstacle::Refused(error)) => Err(error),
    }
}

impl Search<'_> {
    fn run(&mut self, assertions: &[Term], budget: &mut Budget) -> Result<Option<Sketch>, Obstacle> {
        let (terms, mut obstacle) = (&self.context.terms, None);
        while let Some(case) = self.next_case(budget).map_err(|last| obstacle.take().unwrap_or(last))? {
            let (heaps, comparisons): (Vec<Literal>, Vec<Literal>) =
                case.iter().partition(|literal| terms.is_spatial(literal.formula));
            let equalities = Equalities::new(terms, &comparisons);
            let chains = equalities.contradictions();
            budget.spend(10 * (case.len() + chains.iter().map(Vec::len).sum::<usize>()) as u64)?;
            if !chains.is_empty() {
                chains.iter().for_each(|chain| self.skeleton.teach_transitivity(chain));
                continue;
            }
            if heaps.is_empty() {
                return Ok(Some(Sketch::new(self.context, assertions, &equalities, None)));
            }
            let atoms: Vec<Term> = heaps.iter().map(|literal| literal.formula).collect();
            let known = equalities.about(self.context.values_in(&atoms));
            let before = budget.spent();
            match self.ask(&known, &heaps, budget) {
                Ok(Some(heap)) => return Ok(Some(Sketch::new(self.context, assertions, &equalities, Some(heap)))),
                Ok(None) if comparisons.iter().all(|&literal| self.skeleton.is_forced(literal)) => {
                    self.skeleton.exclude(&[], &heaps);
                }
                Ok(None) => {
                    let cause = self.cause(known, &heaps, budget.spent() - before, budget)?;
                    for chain in cause.iter().flat_map(|&derived| equalities.proof(derived)) {
                        self.skeleton.teach_transitivity(&chain);
                    }
                    self.skeleton.exclude(&facts(&cause), &heaps);
                }
                // The answer can no longer be `unsat`, but other heaps may still make it `sat`.
                Err(found) => {
                    obstacle.get_or_insert(found);
                    self.skeleton.exclude(&[], &heaps);
                }
            }
        }
        obstacle.map_or(Ok(None), Err)
    }

    fn next_case(&mut self, budget: &mut Budget) -> Result<Option<Vec<Literal>>, Obstacle> {
        let left = MOST_STEPS.saturating_sub(budget.spent() - self.uncounted);
        let case = budget.share(left, |budget| self.skeleton.next_case(budget))?;
        case.ok_or_else(|| Obstacle::Undecided("the assertions have too many cases".into()))
    }

    /// What the engines say of a conjunction: how it holds, or that it cannot.
    fn ask(&mut self, known: &[Derived], heaps: &[Literal], budget: &mut Budget) -> Result<Option<HeapPart>, Obstacle> {
        if let Some(second) = heaps.iter().filter(|literal| literal.holds).nth(1) {
            return Err(Obstacle::Refused(two_heaps(self.context.terms[second.formula].span)));
        }
        let problem = self.context.problem(&facts(known), heaps, self.span).map_err(Obstacle::Refused)?;
        let (system, left) = (&problem.system, &problem.query.left);
        let rules = system.definitions().iter().flat_map(|definition| &definition.rules);
        let weight: u64 = rules.chain([left]).chain(&problem.query.right).map(|heap| heap.weight()).sum();
        budget.spend(STEPS_TO_ASK + STEPS_FOR_AN_ATOM * weight)?;
        let before = budget.spent();
        let outcome = match problem.query.right.as_ref().map(|right| entail(system, left, right, budget)) {
            None => match is_satisfiable(system, left, budget) {
                Ok(holds) => Ok(holds.then_some(HeapPart { problem, model: None })),
                Err(limit) => Err(limit.into()),
            },
            Some(Entailment::Valid) => Ok(None),
            Some(Entailment::Invalid(model)) => Ok(Some(HeapPart { problem, model: Some(model) })),
            Some(Entailment::Unknown(unknown)) => Err(Obstacle::Undecided(explain(&unknown))),
        };
        self.uncounted += (budget.spent() - before).saturating_sub(COUNTED_OF_A_QUESTION);
        outcome
    }

    /// A part of what is known that already contradicts `heaps`, found by leaving out ever smaller
    /// runs of it. The whole took `cost` steps, and no part gets much more.
    fn cause(
        &mut self,
        mut known: Vec<Derived>,
        heaps: &[Literal],
        cost: u64,
        budget: &mut Budget,
    ) -> Result<Vec<Derived>, Limit> {
        let (mut run, share) = (known.len(), 2 * cost + COUNTED_OF_A_QUESTION);
        while run > 0 {
            let mut start = 0;
            while start < known.len() && budget.spent() - self.uncounted < MOST_STEPS {
                let end = known.len().min(start + run);
                let rest = [&known[..start], &known[end..]].concat();
                let outcome = budget.share(share, |budget| match self.ask(&rest, heaps, budget) {
                    Err(Obstacle::Limit(limit)) => Err(limit),
                    outcome => Ok(matches!(outcome, Ok(None))),
                })?;
                if outcome == Some(true) {
                    known = rest;
                } else {
                    start = end;
                }
            }
            run = if run == 1 { 0 } else { run.div_ceil(2) };
        }
        Ok(known)
    }
}

fn facts(known: &[Derived]) -> Vec<Fact> {
    known.iter().map(|derived| derived.fact).collect()
}
