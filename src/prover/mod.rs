//! Entailment, frames, exposure and folding on formulas.

mod decide;
mod engine;
mod expose;
mod fold;
mod frame;
mod library;
mod matching;
mod question;
mod reversal;
mod sides;

pub use frame::Frame;

use crate::{AtomId, Formula, Model, Predicate, Variable};
use engine::{Engine, Stop};
use sid_core::{Budget, Entailment, Unknown};
use sides::{Goal, State};
use std::{boxed::Box, fmt, vec::Vec};

/// About a second in a release build.
const DEFAULT_STEPS: u64 = 20_000_000;
/// The bytes that a table of the engine may take.
const MEMORY: usize = 1 << 30;

/// Why [`Prover::frame`] or [`Prover::expose`] has no cases to give.
#[derive(Clone, Debug)]
pub enum FrameError {
    /// This model of the state has no part that is what was asked for.
    Refuted(Box<Model>),
    /// Neither could be shown.
    Unknown(Unknown),
}

impl fmt::Display for FrameError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FrameError::Refuted(model) => write!(out, "the state has a model that lacks what is needed:\n{model}"),
            FrameError::Unknown(reason) => write!(out, "it is unknown whether the state has what is needed: {reason}"),
        }
    }
}

impl std::error::Error for FrameError {}

fn error(state: &Formula, stop: Stop) -> FrameError {
    match stop {
        Stop::Refuted(sample) => FrameError::Refuted(state.model(*sample).into()),
        Stop::Unknown(reason) => FrameError::Unknown(reason),
    }
}

/// Answers a verifier's questions about [`Formula`]s. Keep one for many: it remembers the lemmas that it has proved.
///
/// In each question, the `arguments` are variables of the state, one for each free variable of the other formula, in
/// order. A method panics if they are not. A model has the state's free variables, which [`Formula::value_in`] looks up.
///
/// ```
/// use sid::{Entailment, Prover, formula};
///
/// sid::sid! {
///     lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
/// }
///
/// let mut prover = Prover::new();
/// let (state, [x, y, z]) = formula!(|x, y, z| x -> y * lseg(y, null) * lseg(z, null));
/// let (list, _) = formula!(|head| lseg(head, null));
///
/// let Entailment::Invalid(model) = prover.entails(&state, &list, &[x]) else { panic!() };
/// assert!(model.heap.get(state.value_in(&model, z)).is_some()); // That cell is left over.
///
/// let frames = prover.frame(&state, &list, &[x]).unwrap();
/// assert!(matches!(prover.entails(frames[0].rest(), &list, &[z]), Entailment::Valid));
/// ```
pub struct Prover {
    engine: Engine,
    exposer: expose::Exposer,
    steps: u64,
}

impl Prover {
    /// A prover with a budget of 20,000,000 steps for each question.
    pub fn new() -> Prover {
        Prover { engine: Engine::default(), exposer: expose::Exposer::default(), steps: DEFAULT_STEPS }
    }

    /// Sets the steps that each question may take, after which its answer is unknown. A step takes some tens of
    /// nanoseconds in a release build.
    pub fn set_budget(&mut self, steps: u64) {
        self.steps = steps;
    }

    fn budget(&self) -> Budget {
        Budget::steps(self.steps).with_memory(MEMORY)
    }

    /// Whether each model of `state` satisfies `goal`, with no cell left over.
    #[track_caller]
    pub fn entails(&mut self, state: &Formula, goal: &Formula, arguments: &[Variable]) -> Entailment {
        self.entails_any(state, [goal], arguments)
    }

    /// Whether each model of `state` satisfies one of the `goals`, which need not be the same for all.
    #[track_caller]
    pub fn entails_any<'a>(
        &mut self,
        state: &Formula,
        goals: impl IntoIterator<Item = &'a Formula>,
        arguments: &[Variable],
    ) -> Entailment {
        let (left, mut right) = (State::new(&mut self.engine.library, state), Vec::new());
        for goal in goals {
            state.require_arguments(goal, arguments);
            right.push(Goal::new(&mut self.engine.library, &left, goal, arguments));
        }
        let budget = &mut self.budget();
        match decide::decide(&mut self.engine, &left, &right, budget) {
            Ok(()) => Entailment::Valid,
            Err(Stop::Refuted(sample)) => Entailment::Invalid(state.model(*sample)),
            Err(Stop::Unknown(reason)) => Entailment::Unknown(reason),
        }
    }

    /// Takes `needed` out of `state`, as a call does with its precondition. There is one frame for each case, and each
    /// model of the state is a model of `needed` beside one of some frame's rest. A state without a model has none.
    ///
    /// # Errors
    /// If a model of the state has no part that satisfies `needed`, or if that is unknown.
    #[track_caller]
    pub fn frame(
        &mut self,
        state: &Formula,
        needed: &Formula,
        arguments: &[Variable],
    ) -> Result<Vec<Frame>, FrameError> {
        state.require_arguments(needed, arguments);
        let budget = &mut self.budget();
        let mut search = frame::Search { engine: &mut self.engine, exposer: &mut self.exposer, budget };
        search.frames(state, needed, arguments).map_err(|stop| error(state, stop))
    }

    /// The cases of `state`, each with the cell at `address` as an atom of its own, for a load, a store or a `free`.
    ///
    /// Each model of the state is one of some case. The cases have no others, except perhaps if the cell lies at the far
    /// end of a list.
    ///
    /// # Errors
    /// If a model of the state has no cell there, or if the cell cannot be got at.
    #[track_caller]
    pub fn expose(&mut self, state: &Formula, address: Variable) -> Result<Vec<(Formula, AtomId)>, FrameError> {
        state.own(address);
        let budget = &mut self.budget();
        self.exposer.cases(&mut self.engine, state, address, budget).map_err(|stop| error(state, stop))
    }

    /// A formula that `state` entails, in which calls of `predicate` have replaced the atoms that meet at variables
    /// other than those to `keep`. Those others become existential. It folds as far as it can prove within its budget.
    #[must_use]
    #[track_caller]
    pub fn fold<const N: usize>(&mut self, state: &Formula, predicate: Predicate<N>, keep: &[Variable]) -> Formula {
        let (mut formula, mut kept) = (state.clone(), Vec::new());
        for &variable in keep {
            kept.push(state.own(variable));
        }
        state.variables().filter(|&it| !kept.contains(&state.own(it))).for_each(|it| formula.bind(it));
        let budget = &mut self.budget();
        fold::fold(&mut self.engine, &formula, predicate.0, &kept, budget)
    }
}

impl Default for Prover {
    fn default() -> Prover {
        Prover::new()
    }
}

impl fmt::Debug for Prover {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Prover").field("budget", &self.steps).finish_non_exhaustive()
    }
}
