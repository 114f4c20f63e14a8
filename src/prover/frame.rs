//! Frame inference: which atoms of a state make up a formula, and what is left.
//!
//! It guesses, and keeps a guess only if the engine confirms it. The first lays the needed atoms over the state's. The
//! second runs the model checker on one model of the state, and takes the atoms whose cells that has used. Where
//! neither does, the state is split into cases: by exposing a needed cell, by unfolding a call of which only a part
//! is needed, or on an equality that a counter-model points to.

use super::engine::{Engine, Stop};
use super::expose::Exposer;
use super::matching::{cancel, guess};
use super::sides::{Atom, Goal, Kind, State, variables_of};
use crate::{Formula, Property, Variable};
use sid_core::{Budget, Coverage, Limit, Unknown, Var};
use sid_runtime::internal::prover::Sample;
use std::collections::VecDeque;
use std::{boxed::Box, vec, vec::Vec};

/// How many more splits than there are needed atoms one case may take.
const MOST_SPLITS: usize = 8;

/// One case of a state, without the part that [`Prover::frame`](crate::Prover::frame) was asked for.
#[derive(Clone, Debug)]
pub struct Frame {
    rest: Formula,
    existentials: Vec<Variable>,
}

impl Frame {
    /// What is left. It has all the variables of the state, and perhaps new existential ones.
    pub fn rest(&self) -> &Formula {
        &self.rest
    }

    /// The same, to go on with.
    pub fn into_rest(self) -> Formula {
        self.rest
    }

    /// For each existential of the needed formula, in the order of their declarations, the variable of the
    /// [`rest`](Self::rest) that is its value. That is a new one if the state has no name for it.
    pub fn existentials(&self) -> &[Variable] {
        &self.existentials
    }

    fn new(state: &State<'_>, used: &[usize], goal: &Goal) -> Frame {
        let (mut rest, mut new) = (state.without(used, |_| true), Vec::new());
        let mut variable = |rest: &mut Formula, value: Var| match new.iter().find(|&&(known, _)| known == value) {
            _ if value < state.declared => rest.variable(value),
            Some(&(_, variable)) => variable,
            None => {
                new.push((value, rest.bound()));
                new[new.len() - 1].1
            }
        };
        let existentials = goal.existentials.iter().map(|&value| variable(&mut rest, value)).collect();
        for atom in goal.atoms.iter().filter(|atom| atom.kind == Kind::Unequal) {
            if atom.operands.iter().any(|&side| side >= state.declared) {
                let [left, right] = [0, 1].map(|side| variable(&mut rest, atom.operands[side]));
                rest.unequal(left, right);
            }
        }
        for source in goal.atoms.iter().filter_map(Atom::source).filter(|&source| source >= state.declared) {
            let source = variable(&mut rest, source);
            rest.unequal(source, Variable::NULL);
        }
        Frame { rest, existentials }
    }
}

/// What becomes of a case.
enum Progress {
    Found(Box<Frame>),
    Split(Vec<Formula>),
    Stuck,
}

pub struct Search<'a> {
    pub engine: &'a mut Engine,
    pub exposer: &'a mut Exposer,
    pub budget: &'a mut Budget,
}

impl Search<'_> {
    fn footprint(&mut self, state: &State<'_>, goal: &Goal, sample: &Sample) -> Result<Option<Vec<u64>>, Limit> {
        self.engine.check(state, &goal.atoms, sample, Coverage::Part, self.budget)
    }

    /// Gives the sample back unless it refutes the goal.
    fn survives(&mut self, state: &State<'_>, goal: &Goal, sample: Sample) -> Result<Sample, Stop> {
        if self.footprint(state, goal, &sample)?.is_some() { Ok(sample) } else { Err(Stop::Refuted(sample.into())) }
    }

    /// The cases in which `address` has a cell, if all do.
    fn expose(&mut self, state: &State<'_>, goal: &Goal, address: Var) -> Result<Option<Progress>, Stop> {
        match self.exposer.cases(self.engine, state.formula, state.formula.variable(address), self.budget) {
            Ok(cases) => Ok(Some(Progress::Split(cases.into_iter().map(|(case, _)| case).collect()))),
            Err(Stop::Refuted(sample)) => self.survives(state, goal, *sample).map(|_| None),
            Err(unknown) => Err(unknown),
        }
    }

    /// The goal with values that fit the sample, for those existentials that a variable of the state has one for.
    fn fit(&mut self, state: &State<'_>, mut goal: Goal, sample: &Sample) -> Result<Goal, Limit> {
        let candidates = [variables_of(&state.atoms), vec![0]].concat();
        for at in 0..goal.existentials.len() {
            let existential = goal.existentials[at];
            for &candidate in candidates.iter().take_while(|_| existential >= state.universals()) {
                let mut tried = goal.clone();
                tried.assign(existential, candidate);
                if self.footprint(state, &tried, sample)?.is_some() {
                    goal = tried;
                    break;
                }
            }
        }
        Ok(goal)
    }

    /// Splits a call of which a model needs only these `cells`. If one has a name, it may lie at the far end.
    fn take_apart(
        &mut self,
        state: &State<'_>,
        goal: &Goal,
        call: usize,
        sample: &Sample,
        cells: &[u64],
    ) -> Result<Progress, Stop> {
        let is_needed = |&&argument: &&Var| {
            let value = state.value(sample, argument);
            cells.contains(&value) && sample.owners[value as usize - 1] == state.ids[call]
        };
        if let Some(&address) = state.atoms[call].operands.iter().find(is_needed)
            && let Some(cases) = self.expose(state, goal, address)?
        {
            return Ok(cases);
        }
        Ok(Progress::Split(state.formula.unfold(state.ids[call])))
    }

    /// Tries the atoms whose cells the goal takes in one model.
    fn follow(&mut self, state: &State<'_>, goal: &Goal, guessed: Goal, sample: &Sample) -> Result<Progress, Stop> {
        let start = if self.footprint(state, &guessed, sample)?.is_some() { guessed } else { goal.clone() };
        let fitted = self.fit(state, start, sample)?;
        let (cells, mut used) = (self.footprint(state, &fitted, sample)?.unwrap_or_default(), Vec::new());
        for (at, id) in state.ids.iter().enumerate() {
            let taken = cells.iter().filter(|&&cell| sample.owners[cell as usize - 1] == *id).count();
            if taken > 0 && taken < sample.owners.iter().filter(|&owner| owner == id).count() {
                return self.take_apart(state, goal, at, sample, &cells);
            }
            used.extend((taken > 0).then_some(at));
        }
        let rest = (0..state.atoms.len()).filter(|at| !used.contains(at)).map(|at| state.atoms[at].clone());
        let whole = Vec::from_iter(fitted.atoms.iter().cloned().chain(rest));
        let answer = match self.engine.proves(state, &used, &fitted.atoms, Some(self.budget))? {
            true => Ok(()),
            false => self.engine.decide_whole(state, &[&whole], self.budget),
        };
        let other = match answer {
            Ok(()) => return Ok(Progress::Found(Frame::new(state, &used, &fitted).into())),
            Err(Stop::Refuted(other)) => self.survives(state, goal, *other)?,
            Err(unknown) => return Err(unknown),
        };
        let mut near = variables_of(fitted.atoms.iter().chain(used.iter().map(|&at| &state.atoms[at])));
        near.retain(|&variable| variable < state.declared);
        Ok(tell_apart(state, &near, [sample, &other]))
    }

    fn advance(&mut self, case: &Formula, needed: &Formula, arguments: &[Variable]) -> Result<Progress, Stop> {
        if !case.can_have(&Property::SATISFIABLE, self.budget)? {
            return Ok(Progress::Split(Vec::new()));
        }
        let state = &State::new(&mut self.engine.library, case);
        self.budget.spend(state.weight())?;
        let goal = &Goal::new(&mut self.engine.library, state, needed, arguments);
        let guessed = guess(state, goal);
        let residue = cancel(&self.engine.library.system, state, (0..state.atoms.len()).collect(), &guessed.atoms);
        if residue.right.is_empty() {
            return Ok(Progress::Found(Frame::new(state, &residue.cancelled, &guessed).into()));
        }
        let is_hidden =
            |&source: &Var| source < state.declared && state.atoms.iter().all(|it| it.source() != Some(source));
        if let Some(address) = residue.right.iter().filter_map(|atom| atom.source()).find(is_hidden)
            && let Some(cases) = self.expose(state, goal, address)?
        {
            return Ok(cases);
        }
        let sample = case.large_sample(self.budget)?.expect("the case is satisfiable");
        let sample = self.survives(state, goal, sample)?;
        self.follow(state, goal, guessed, &sample)
    }

    /// A frame for each satisfiable case of the state.
    pub fn frames(&mut self, state: &Formula, needed: &Formula, arguments: &[Variable]) -> Result<Vec<Frame>, Stop> {
        let (mut pending, mut frames) = (VecDeque::new(), Vec::new());
        let (mut next, most) = (None, needed.atoms().count() + MOST_SPLITS);
        loop {
            let (case, depth) = next.as_ref().map_or((state, 0), |(case, depth)| (case, *depth));
            match self.advance(case, needed, arguments) {
                Ok(Progress::Found(frame)) => frames.push(*frame),
                Ok(Progress::Split(cases)) if depth < most || cases.is_empty() => {
                    pending.extend(cases.into_iter().map(|case| (case, depth + 1)))
                }
                // A case may have models that the state has not.
                Err(Stop::Refuted(sample)) if depth == 0 || self.is_model(state, &sample)? => {
                    return Err(Stop::Refuted(sample));
                }
                Err(Stop::Unknown(reason)) => return Err(Stop::Unknown(reason)),
                _ => {
                    return Err(Stop::Unknown(Unknown::because(
                        "no frame was found, and no heap that has none".into(),
                    )));
                }
            }
            next = pending.pop_front();
            if next.is_none() {
                return Ok(frames);
            }
        }
    }

    fn is_model(&mut self, formula: &Formula, sample: &Sample) -> Result<bool, Limit> {
        // Its variables have one value each, whatever its comparisons say of them.
        let (mut bare, variables) = (formula.clone(), Vec::from_iter(formula.variables()));
        formula.atoms().for_each(|(id, _)| bare.remove(id));
        let state = &State::new(&mut self.engine.library, &bare);
        let goal = Goal::new(&mut self.engine.library, state, &formula.project(&variables), &variables);
        Ok(self.engine.check(state, &goal.atoms, sample, Coverage::Whole, self.budget)?.is_some())
    }
}

/// Cases that separate two models of a state: by an equality of one of the variables `near`, or else by the rules of
/// a call that has one.
fn tell_apart(state: &State<'_>, near: &[Var], models: [&Sample; 2]) -> Progress {
    let far = variables_of(&state.atoms).into_iter().filter(|&variable| variable < state.declared);
    let mut pairs =
        near.iter().copied().chain([0]).chain(far).flat_map(|left| near.iter().map(move |&right| (left, right)));
    let are_equal = |model: &Sample, (left, right): (Var, Var)| model.values[left] == model.values[right];
    if let Some((left, right)) = pairs.find(|&pair| are_equal(models[0], pair) != are_equal(models[1], pair)) {
        return Progress::Split(state.split([left, right]).into());
    }
    let is_near = |&at: &usize| {
        matches!(state.atoms[at].kind, Kind::Call(_)) && state.atoms[at].operands.iter().any(|it| near.contains(it))
    };
    (0..state.atoms.len())
        .find(is_near)
        .map_or(Progress::Stuck, |at| Progress::Split(state.formula.unfold(state.ids[at])))
}
