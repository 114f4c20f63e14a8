//! Entailment and model checking by `sid-core`, and what is kept of them from one question to the next.
//!
//! Most of a verifier's state is not at issue in any one question. So common atoms cancel first, which is sound since
//! `A |= B` gives `A * C |= B * C`. The small questions that are left recur, and their answers are kept as lemmas.

use super::library::Library;
use super::matching::cancel;
use super::question::Question;
use super::sides::{Atom, State, variables_of};
use rustc_hash::FxBuildHasher;
use sid_core::internal::entail_cases;
use sid_core::{Budget, Coverage, Entailment, Limit, Model, ModelChecker, Unknown, Var};
use sid_runtime::internal::prover::Sample;
use std::collections::HashMap;
use std::{boxed::Box, vec, vec::Vec};

/// The steps that a shortcut may take: the proof of a lemma, or the making and checking of one model.
pub const SHARE: u64 = 500_000;
/// Past so many lemmas or checkers, all are forgotten.
const MOST_LEMMAS: usize = 1 << 16;
const MOST_CHECKERS: usize = 1 << 10;

/// Why there is no result.
pub enum Stop {
    Refuted(Box<Sample>),
    Unknown(Unknown),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Unknown(limit.into())
    }
}

#[derive(Default)]
pub struct Engine {
    pub library: Library,
    /// Whether each has been proved.
    lemmas: HashMap<Question, bool, FxBuildHasher>,
    checkers: HashMap<Question, ModelChecker, FxBuildHasher>,
}

impl Engine {
    /// The cells of a model that satisfy `goal`, if any do.
    pub fn check(
        &mut self,
        state: &State<'_>,
        goal: &[Atom],
        sample: &Sample,
        coverage: Coverage,
        budget: &mut Budget,
    ) -> Result<Option<Vec<u64>>, Limit> {
        if self.checkers.len() >= MOST_CHECKERS {
            self.checkers.clear();
        }
        let ((question, origins), library) = (Question::new(state, &[Vec::from_iter(goal)]), &self.library);
        let new = |question: &Question| ModelChecker::new(&library.system, &question.heaps(library)[0]);
        let arguments = Vec::from_iter(origins.into_iter().map(|variable| state.value(sample, variable)));
        budget.spend(if self.checkers.contains_key(&question) { 200 } else { 2000 })?;
        let checker = self.checkers.entry(question).or_insert_with_key(new);
        Ok(checker.check(&sample.heap, &arguments, coverage, budget)?.ok())
    }

    /// Without a budget, only what is known counts.
    fn is_lemma(&mut self, question: Question, budget: Option<&mut Budget>) -> Result<bool, Limit> {
        let (None, Some(budget)) = (self.lemmas.get(&question), budget) else {
            return Ok(self.lemmas.get(&question) == Some(&true));
        };
        let heaps = question.heaps(&self.library);
        let answer = budget.share(SHARE, |budget| {
            match entail_cases(&self.library.system, &heaps[..1], &heaps[1..], budget) {
                Entailment::Unknown(reason) => reason.limit().map_or(Ok(false), Err),
                answer => Ok(matches!(answer, Entailment::Valid)),
            }
        })?;
        self.learn(question, answer == Some(true));
        Ok(answer == Some(true))
    }

    fn learn(&mut self, question: Question, is_proved: bool) {
        if self.lemmas.len() >= MOST_LEMMAS {
            self.lemmas.clear();
        }
        self.lemmas.insert(question, is_proved);
    }

    /// Proves that the first of some `sides` entails one of the others. That may take the atoms of `context` that begin
    /// at their variables, as when two segments join only because their end is allocated. They go on every side: first
    /// the nearest, then all.
    pub fn proves_part<'a>(
        &mut self,
        state: &'a State<'_>,
        mut sides: Vec<Vec<&'a Atom>>,
        mut context: Vec<usize>,
        mut budget: Option<&mut Budget>,
    ) -> Result<bool, Limit> {
        for rounds in [0, 1, usize::MAX] {
            let before = context.len();
            for _ in 0..rounds {
                let known = variables_of(sides.iter().flatten().copied());
                let is_near = |at: &mut usize| {
                    state.atoms[*at].operands.first().is_some_and(|it| known.binary_search(it).is_ok())
                };
                let near = Vec::from_iter(context.extract_if(.., is_near).map(|at| &state.atoms[at]));
                if near.is_empty() {
                    break;
                }
                sides.iter_mut().for_each(|side| side.extend(&near));
            }
            let question = || Question::with_facts(state, &sides).0;
            if (rounds == 0 || context.len() < before) && self.is_lemma(question(), budget.as_deref_mut())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether lemmas show that the state entails itself with `goal` in place of the atoms at the positions `used`.
    /// With a budget, it tries to prove new ones.
    pub fn proves(
        &mut self,
        state: &State<'_>,
        used: &[usize],
        goal: &[Atom],
        mut budget: Option<&mut Budget>,
    ) -> Result<bool, Limit> {
        let residue = cancel(&self.library.system, state, used.to_vec(), goal);
        let context = Vec::from_iter((0..state.atoms.len()).filter(|at| !residue.left.contains(at)));
        for part in residue.parts(state) {
            let sides = vec![part.left.iter().map(|&at| &state.atoms[at]).collect(), part.right];
            if !self.proves_part(state, sides, context.clone(), budget.as_deref_mut())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Decides whether the state entails one of the goals, with nothing left out.
    pub fn decide_whole(&mut self, state: &State<'_>, goals: &[&[Atom]], budget: &mut Budget) -> Result<(), Stop> {
        let sides = Vec::from_iter([&state.atoms[..]].iter().chain(goals).map(|side| Vec::from_iter(*side)));
        let (question, origins) = Question::with_facts(state, &sides);
        if self.lemmas.get(&question) == Some(&true) {
            return Ok(());
        }
        let heaps = question.heaps(&self.library);
        match entail_cases(&self.library.system, &heaps[..1], &heaps[1..], budget) {
            Entailment::Valid => self.learn(question, true),
            Entailment::Invalid(model) => return Err(Stop::Refuted(sample_of(state, model, &origins).into())),
            Entailment::Unknown(reason) => return Err(Stop::Unknown(reason)),
        }
        Ok(())
    }
}

/// A model of a question as one of the state. A variable that the question lacks only has to differ from others.
fn sample_of(state: &State<'_>, model: Model, origins: &[Var]) -> Sample {
    let in_heap = model.heap.iter().flat_map(|(location, fields)| fields.iter().copied().chain([location]));
    let highest = in_heap.chain(model.values()).max().unwrap_or(0);
    let mut of_class = Vec::from_iter([0].into_iter().chain((highest + 1..).take(state.universals())));
    origins.iter().zip(model.values()).for_each(|(&class, value)| of_class[class] = value);
    let values = (0..state.declared).map(|variable| of_class[state.definite.class(variable)]).collect();
    Sample { heap: model.heap, values, owners: vec![] }
}
