//! The automaton of contexts, built from the right side alone.
//!
//! It follows Katelaan, Matheja and Zuleger, *Effective Entailment Checking for Separation Logic
//! with Inductive Definitions*, TACAS 2019: the state of a part of the left side is the set of all
//! ways to read its cells as pieces of a derivation of the right side. A piece here needs no root.
//! Those that nothing ties to the rest of the heap are limited in number instead, and the limit is
//! raised step by step, which covers reversed lists and existentials on the right.
//!
//! Every forest is a true partial derivation, so dropping some never makes "valid" wrong.

mod canonical;
mod cases;
mod contact;
mod forest;
mod goal;
mod grammar;
mod plug;
mod run;
mod schedule;
mod transition;

use super::outcome::{Answer, Decided, Procedure};
use super::problem::{Probe, Problem};
use cases::{Case, Splitter};
use grammar::Grammar;
use run::{Progress, Run};
use sid_runtime::{Budget, Limit};
use std::rc::Rc;
use transition::Automaton;

/// The most loose ports, beyond one for each atom of the right side.
const EXTRA_LOOSE: usize = 3;

/// A proof attempt under one bound on loose ports.
struct Proof {
    run: Run,
    splitter: Splitter,
    /// The cases still to prove, each with the progress on it.
    cases: Vec<(Case, Option<Progress>)>,
    has_split: bool,
    /// Whether a case has failed where a higher bound might have helped.
    wants_more: bool,
}

/// Proof attempts under rising bounds. A higher one starts when the last has failed somewhere.
pub(super) struct Contexts {
    /// Made for the first attempt, and shared by all.
    grammar: Option<Rc<Grammar>>,
    proofs: Vec<Proof>,
    next_bound: Option<usize>,
    pub(super) ran_out_of_memory: bool,
}

/// Why the automaton may be incomplete for the problem's right side.
pub(super) fn obstacle(problem: &Problem) -> Option<String> {
    let grammar = Grammar::as_written(problem, &mut Budget::steps(1_000_000)).ok()?;
    if let Some(name) = &grammar.truncated {
        return Some(format!("`{name}` can recurse without end before it allocates a cell"));
    }
    let name = grammar.unrooted()?;
    Some(format!("`{name}` has no root: a parameter that its rules allocate, and that its callers' cells point to"))
}

impl Contexts {
    pub(super) fn new() -> Self {
        Contexts { grammar: None, proofs: Vec::new(), next_bound: Some(0), ran_out_of_memory: false }
    }

    /// Goes on from where the budget last ran out, always on the same problem. `None` means that every attempt has failed.
    pub(super) fn resume(&mut self, problem: &Problem, budget: &mut Budget) -> Decided {
        /// The steps of one proof's turn.
        const TURN: u64 = 200_000;
        while self.next_bound.is_some() || !self.proofs.is_empty() {
            if let Some(bound) = self.next_bound {
                let grammar = match &self.grammar {
                    Some(grammar) => grammar,
                    None => self.grammar.insert(Rc::new(Grammar::new(problem, budget)?)),
                };
                self.proofs.push(Proof::new(problem, grammar.clone(), bound));
                self.next_bound = None;
            }
            let proof = &mut self.proofs[0];
            let (wanted_more, turn) = (proof.wants_more, TURN.max(budget.spent() / 16));
            let outcome = budget.share(turn, |budget| match proof.resume(problem, budget) {
                Err(Limit::Memory) => Ok(Progressed::OutOfMemory),
                outcome => outcome,
            })?;
            let bound = proof.run.automaton.most_loose;
            let highest_bound = problem.right.calls.len() + problem.right.cells.len() + EXTRA_LOOSE;
            if proof.wants_more && !wanted_more && bound < highest_bound {
                self.next_bound = Some(bound + 1);
            }
            match outcome {
                Some(Progressed::Settled(answer)) => {
                    let procedure = if proof.has_split { Procedure::Cases } else { Procedure::Contexts };
                    self.proofs.clear();
                    return Ok(Some((answer, procedure)));
                }
                Some(ended @ (Progressed::Failed | Progressed::OutOfMemory)) => {
                    self.ran_out_of_memory |= matches!(ended, Progressed::OutOfMemory);
                    self.proofs.remove(0);
                }
                Some(Progressed::Continuing) | None => self.proofs.rotate_left(1),
            }
        }
        Ok(None)
    }
}

enum Progressed {
    Settled(Answer),
    Failed,
    OutOfMemory,
    /// One more case is proved or split.
    Continuing,
}

impl Proof {
    fn new(problem: &Problem, grammar: Rc<Grammar>, bound: usize) -> Proof {
        let run = Run::new(Automaton::new(problem, grammar, bound));
        let cases = vec![(Case { left: problem.left.clone(), outside: Vec::new() }, None)];
        Proof { run, splitter: Splitter::new(problem.system.clone()), cases, has_split: false, wants_more: false }
    }

    /// Works on the next case.
    fn resume(&mut self, problem: &Problem, budget: &mut Budget) -> Result<Progressed, Limit> {
        let Some((case, progress)) = self.cases.last_mut() else { return Ok(Progressed::Settled(Answer::Valid)) };
        let progress = match progress {
            Some(progress) => progress,
            None => progress.insert(self.run.begin(&case.left, None, &case.outside, budget)?),
        };
        let Some(node) = self.run.rejected(&self.splitter.system, &case.left, progress, budget)? else {
            self.cases.pop();
            return Ok(if self.cases.is_empty() { Progressed::Settled(Answer::Valid) } else { Progressed::Continuing });
        };
        let unfolding = self.run.unfolding(&self.splitter.system, &case.left, node);
        let mut cases = None;
        if let Some(unfolding) = &unfolding {
            if let Probe::Refuted(model) = problem.probe(unfolding.heap(), &case.outside, 1, budget)? {
                return Ok(Progressed::Settled(Answer::Invalid(model)));
            }
            cases = self.splitter.split(problem, case, unfolding.heap(), budget)?;
        }
        self.wants_more |= self.run.automaton.has_pruned;
        let Some(cases) = cases else { return Ok(Progressed::Failed) };
        self.cases.pop();
        self.cases.extend(cases.into_iter().map(|case| (case, None)));
        self.has_split = true;
        Ok(Progressed::Continuing)
    }
}
