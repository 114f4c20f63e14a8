//! A rule with the states of its calls as sets of its own variables, and the forced join itself.

use super::bit_frame::{BitFrame, View};
use super::effect::{Effect, Run};
use super::set::Set;
use crate::automata::fixpoint::delta::Delta;
use crate::automata::join::Calls;
use crate::automata::summary::{Summary, Tracking};
use crate::logic::system::{NULL, SymbolicHeap, Var};
use alloc::{vec, vec::Vec};

/// The most states that are scanned for a call. A larger table is left to the join and its indexes.
const MOST_STATES: usize = 128;
/// About what an effect, an atom or a variable takes. Limits on memory must not depend on the machine.
const BYTES_PER_ITEM: usize = 192;

/// How a firing turns out.
pub(in crate::automata::fixpoint) enum Forced<'a> {
    /// Every combination is contradictory.
    Nothing,
    /// There is one result, and these are the smallest states that give it.
    One { summary: &'a [u32], chosen: &'a [u32] },
    /// It takes the general join to tell.
    Unknown,
}

/// What a forced join took.
#[derive(Default)]
pub(super) struct Cost {
    /// Operations on sets.
    pub(super) tests: usize,
    /// Memory that it keeps.
    pub(super) bytes: usize,
}

/// A [`Prepared`] rule, however wide its sets are.
pub(super) trait AnyPrepared {
    fn join(&mut self, body: &SymbolicHeap, calls: &Delta<'_>, tracking: Tracking) -> (Forced<'_>, Cost);
}

/// How many ways there are to go on.
#[derive(PartialEq, Eq)]
enum Fit<T> {
    None,
    One(T),
    Several,
}

/// All that the choice among the states of a call depends on, unless it takes pairs to tell them apart.
#[derive(PartialEq, Eq)]
struct Situation<S> {
    view: View<S>,
    states: usize,
}

struct PreparedCall<S> {
    /// Its number in the rule.
    call: usize,
    /// Those of the callee's first states, as far as they were needed.
    effects: Vec<Effect<S>>,
    /// The state that it was last given.
    chosen: usize,
    /// Its arguments, and `null`.
    variables: S,
    /// The last situation that left one state, and that state. One firing often differs from the
    /// next in few variables.
    precedent: Option<(Situation<S>, usize)>,
}

/// A rule with what it needs for forced joins.
pub(super) struct Prepared<S> {
    atoms: Effect<S>,
    /// For each call, its arguments.
    runs: Vec<Vec<Run>>,
    /// The calls in the order in which they were last forced, which is likely to work again.
    calls: Vec<PreparedCall<S>>,
    frame: BitFrame<S>,
    newest: Effect<S>,
    chosen: Vec<u32>,
    summary: Vec<u32>,
    cost: Cost,
}

impl<S: Set> AnyPrepared for Prepared<S> {
    fn join(&mut self, body: &SymbolicHeap, calls: &Delta<'_>, tracking: Tracking) -> (Forced<'_>, Cost) {
        let forced = match self.propagate(calls) {
            Fit::None => Forced::Nothing,
            Fit::One(()) => {
                self.calls.iter().for_each(|call| self.chosen[call.call] = call.chosen as u32);
                self.frame.project(body, tracking, &mut self.summary);
                Forced::One { summary: &self.summary, chosen: &self.chosen }
            }
            Fit::Several => Forced::Unknown,
        };
        (forced, core::mem::take(&mut self.cost))
    }
}

impl<S: Set> Prepared<S> {
    pub(super) fn new(body: &SymbolicHeap) -> Prepared<S> {
        Prepared {
            atoms: Effect::of_atoms(body),
            runs: body.calls.iter().map(|call| Run::all_of(&call.arguments)).collect(),
            calls: body.calls.iter().enumerate().map(|(at, call)| PreparedCall::new(at, &call.arguments)).collect(),
            frame: BitFrame::default(),
            newest: Effect::default(),
            chosen: vec![0; body.calls.len()],
            summary: Vec::new(),
            cost: Cost { tests: 0, bytes: BYTES_PER_ITEM * body.weight() as usize },
        }
    }

    /// Gives each call its only state, and adds it to the frame.
    fn propagate(&mut self, calls: &Delta<'_>) -> Fit<()> {
        let (trigger, newest) = (calls.trigger, calls.states(calls.trigger).start);
        self.newest.load(Summary(calls.summary(trigger, newest)), calls.arguments(trigger), &self.runs[trigger]);
        self.cost.tests += self.runs[trigger].len() + self.newest.cost() + self.atoms.cost();
        self.frame.reset();
        if !(self.frame.add(&self.newest) && self.frame.add(&self.atoms)) {
            return Fit::None;
        }
        let mut done = 0;
        while done < self.calls.len() {
            let done_before = done;
            for at in done_before..self.calls.len() {
                let call = &mut self.calls[at];
                let fit = match call.call == trigger {
                    true => Fit::One(newest),
                    false => call.force(&mut self.frame, calls, &self.runs, &mut self.cost),
                };
                match fit {
                    Fit::None => return Fit::None,
                    Fit::One(state) => call.chosen = state,
                    Fit::Several => continue,
                }
                if done < at {
                    self.calls.swap(done, at);
                }
                done += 1;
            }
            if done == done_before {
                return Fit::Several;
            }
        }
        if self.frame.classes_are_consistent() { Fit::One(()) } else { Fit::None }
    }
}

impl<S: Set> PreparedCall<S> {
    fn new(call: usize, arguments: &[Var]) -> Self {
        let variables = arguments.iter().fold(S::only(NULL), |set, &argument| set | S::only(argument));
        PreparedCall { call, effects: Vec::new(), chosen: 0, variables, precedent: None }
    }

    /// Adds its state to `frame` if only one fits, or the first of some that are all alike.
    #[inline(always)]
    fn force(&mut self, frame: &mut BitFrame<S>, calls: &Delta<'_>, runs: &[Vec<Run>], cost: &mut Cost) -> Fit<usize> {
        let situation = Situation { view: frame.view(self.variables), states: calls.states(self.call).end };
        cost.tests += 2 + frame.cost();
        let fit = match &self.precedent {
            Some((earlier, state)) if *earlier == situation => Fit::One(*state),
            _ if situation.states > MOST_STATES => Fit::Several,
            _ => {
                if self.effects.len() < situation.states {
                    self.catch_up(calls, &runs[self.call], cost);
                }
                self.scan(situation, frame, cost)
            }
        };
        match fit {
            Fit::One(state) if !frame.add(&self.effects[state]) => Fit::None,
            fit => fit,
        }
    }

    #[inline]
    fn scan(&mut self, situation: Situation<S>, frame: &BitFrame<S>, cost: &mut Cost) -> Fit<usize> {
        let effects = &self.effects[..situation.states];
        cost.tests += effects.len();
        match sole(frame, effects, |effect| frame.admits(effect)) {
            Fit::None => Fit::None,
            Fit::One(state) => {
                self.precedent = Some((situation, state));
                Fit::One(state)
            }
            Fit::Several => {
                cost.tests += effects.iter().map(|effect| 1 + effect.cost()).sum::<usize>();
                sole(frame, effects, |effect| frame.admits(effect) && frame.admits_pairs(effect))
            }
        }
    }

    /// Adds the effects of new states.
    #[cold]
    fn catch_up(&mut self, calls: &Delta<'_>, runs: &[Run], cost: &mut Cost) {
        for state in self.effects.len()..calls.states(self.call).end {
            let mut effect = Effect::default();
            effect.load(Summary(calls.summary(self.call, state)), calls.arguments(self.call), runs);
            cost.bytes += BYTES_PER_ITEM * (1 + effect.cost());
            self.effects.push(effect);
        }
    }
}

/// The first of the effects that fit, unless another would make a different frame.
#[inline(always)]
fn sole<S: Set>(frame: &BitFrame<S>, effects: &[Effect<S>], fits: impl Fn(&Effect<S>) -> bool) -> Fit<usize> {
    let Some(first) = effects.iter().position(&fits) else { return Fit::None };
    let is_rival = |other: &Effect<S>| fits(other) && !frame.are_alike(&effects[first], other);
    if effects[first + 1..].iter().any(is_rival) { Fit::Several } else { Fit::One(first) }
}
