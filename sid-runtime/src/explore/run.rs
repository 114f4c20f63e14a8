//! One run of a script, as the generated closure sees it.

use super::block::Block;
use super::failure::{Ending, Failure, Phase, Verdict};
use super::picker::{Abort, MOST_ITEMS, SharedPicker};
use super::{panics, program};
use crate::typed::fingerprint::{Fingerprint, Mark};
use alloc::{boxed::Box, format, vec::Vec};
use core::{any::Any, hash::Hash, ops::Range};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What the closure is to do next.
pub enum Action {
    /// The step with this number, in [`Run::attempt`].
    Step(usize),
    /// The invariants and the fingerprint, in [`Run::check`].
    Check,
    /// Return.
    Drop,
    /// Forget the variables, and return.
    Leak,
}

/// Drops the value of a step.
#[inline(always)]
pub fn discard<T>(_value: T) {}

/// Keeps a variable from being dropped. `forget` would draw lints where it has no destructor.
#[inline(always)]
pub fn leak<T>(variable: T) {
    core::mem::forget(variable);
}

/// Which states of a run are looked at, by the steps that lead to them.
#[derive(Clone, Default)]
pub struct Order {
    /// Those that are checked. The ones before have been, in other runs.
    pub first_checked: usize,
    pub hashed: Range<usize>,
    /// Whether it goes on after a step that is not possible.
    pub skips: bool,
}

/// The state of a run, and what is kept from one to the next.
pub struct Run {
    block: &'static Block,
    pub(super) picker: SharedPicker,
    pub(super) order: Order,
    pub(super) phase: Phase,
    /// The steps that have been done, and those that have been tried.
    pub(super) done: usize,
    pub(super) tried: u64,
    /// Whether a step has been given up halfway, which the script does not show.
    pub(super) has_skipped: bool,
    is_in_doubt: bool,
    pub(super) ending: Option<Ending>,
    pub(super) digests: Vec<u128>,
    /// It is away while an invariant is checked.
    pub(super) fingerprint: Option<Box<Fingerprint>>,
    /// The fingerprint of what the steps do not change.
    base: Mark,
    /// The running step, unless its condition is false, and whether each has ever been possible.
    step: Option<usize>,
    pub(super) is_possible: Vec<bool>,
    pub(super) types: Vec<&'static str>,
}

impl Run {
    pub(super) fn new(block: &'static Block, picker: SharedPicker) -> Run {
        Run {
            block,
            picker,
            order: Order::default(),
            phase: Phase::Lets,
            done: 0,
            tried: 0,
            has_skipped: false,
            is_in_doubt: false,
            ending: None,
            digests: Vec::new(),
            fingerprint: Some(Box::default()),
            base: Mark::default(),
            step: None,
            is_possible: alloc::vec![false; block.steps.len()],
            types: Vec::new(),
        }
    }

    pub(super) fn begin(&mut self, order: Order) {
        (self.order, self.phase, self.done, self.tried) = (order, Phase::Lets, 0, 0);
        (self.has_skipped, self.is_in_doubt, self.ending) = (false, false, None);
        self.digests.clear();
        self.fingerprint().rewind(Mark::default());
    }

    /// The fingerprint, for the variables to add to.
    #[inline(always)]
    pub fn fingerprint(&mut self) -> &mut Fingerprint {
        match &mut self.fingerprint {
            Some(fingerprint) => fingerprint,
            None => unreachable!("it is lent only while an invariant is checked"),
        }
    }

    /// Notes the type of the inferred variable with this number.
    #[inline]
    pub fn declare<T: ?Sized>(&mut self, number: usize, _variable: &T) {
        if number == self.types.len() {
            self.types.push(core::any::type_name::<T>());
            self.picker.borrow().watch.running().types.clone_from(&self.types);
        }
    }

    /// Ends the run because something has unwound, or a pick has tried to.
    pub(super) fn stop(&mut self, payload: Option<Box<dyn Any + Send>>) {
        let abort = self.picker.borrow_mut().abort.take();
        let failure = match (abort, payload) {
            (Some(Abort::Endless(site)), _) => Failure::Misuse(format!(
                "`pick!({})` has no end, or over {MOST_ITEMS} items without knowing how many; give it a range, or add `.take(n)`",
                program::as_written(self.block, self.block.picks[site].code)
            )),
            (None, Some(payload)) => Failure::Panic(self.phase, panics::describe(payload)),
            _ => return self.ending = Some(Ending::Impossible),
        };
        self.ending = Some(Ending::Failed(failure));
    }

    /// What to do next.
    #[inline(always)]
    pub fn proceed(&mut self) -> Action {
        // Most steps only rebuild a state that is known.
        if let (Phase::Step, None) = (self.phase, &self.ending)
            && self.done + 1 < self.order.first_checked
            && let Some(step) = self.picker.borrow_mut().go_on()
        {
            (self.step, self.done, self.tried) = (Some(step), self.done + 1, self.tried + 1);
            return Action::Step(step);
        }
        self.look_and_proceed()
    }

    fn look_and_proceed(&mut self) -> Action {
        if matches!(self.phase, Phase::Lets | Phase::Step) && self.after_step() {
            self.phase = Phase::Check(None);
            return Action::Check;
        }
        if self.ending.is_none()
            && let Some(step) = self.picker.borrow_mut().begin()
        {
            (self.phase, self.step) = (Phase::Step, Some(step));
            self.tried += 1;
            return Action::Step(step);
        }
        if self.is_in_doubt || matches!(self.ending, Some(Ending::Failed(_))) {
            return Action::Leak;
        }
        self.phase = Phase::Drop;
        Action::Drop
    }

    /// Says whether the state that a step or the `let`s have left is to be checked.
    #[inline]
    fn after_step(&mut self) -> bool {
        let has_aborted = {
            let picker = &mut *self.picker.borrow_mut();
            picker.finish();
            picker.abort.is_some()
        };
        if has_aborted {
            self.stop(None);
        }
        match self.ending {
            None if matches!(self.phase, Phase::Lets) => self.base = self.fingerprint().mark(),
            None => {
                self.done += 1;
                if let Some(step) = self.step {
                    self.is_possible.as_mut_slice()[step] = true;
                }
            }
            // The step has stopped halfway, so only a check can tell whether the state may be dropped.
            Some(Ending::Impossible) => {
                self.is_in_doubt = true;
                return true;
            }
            Some(_) => return false,
        }
        self.done >= self.order.first_checked
    }

    /// Runs a step. If it unwinds, the variables that it only borrows are still there, to be leaked.
    #[inline(always)]
    pub fn attempt<T>(&mut self, step: impl FnOnce(&mut Run) -> T) -> Option<T> {
        match catch_unwind(AssertUnwindSafe(|| step(self))) {
            Ok(value) => return Some(value),
            Err(payload) => self.stop(Some(payload)),
        }
        None
    }

    /// Notes that the condition of the running step is false.
    pub fn decline(&mut self) {
        self.step = None;
    }

    /// Ends a run that has lost a variable to its step.
    pub fn abandon(&mut self) {
        self.picker.borrow_mut().finish();
    }

    /// Runs the invariants, and the rest of the fingerprint if [that is wanted](Self::is_hashing).
    #[inline]
    pub fn check(&mut self, look: impl FnOnce(&mut Run)) {
        let (base, earlier) = (self.base, self.ending.take());
        let is_hashing = !self.is_in_doubt && self.done >= self.order.hashed.start && self.done < self.order.hashed.end;
        self.fingerprint().is_hashing = is_hashing;
        self.fingerprint().rewind(base);
        self.attempt(look);
        if self.is_in_doubt {
            self.is_in_doubt = self.ending.is_some();
            self.ending = earlier;
            if self.order.skips && !self.is_in_doubt && self.tried > 0 {
                let picker = &mut *self.picker.borrow_mut();
                picker.script.drain(picker.start..picker.cursor);
                picker.cursor = picker.start;
                (self.has_skipped, self.ending) = (true, None);
            }
        } else if is_hashing && self.ending.is_none() {
            let digest = self.fingerprint().finish();
            self.digests.push(digest);
        }
    }

    /// Checks the invariant with this number, unless another has failed.
    pub fn invariant<V: Verdict>(&mut self, invariant: usize, check: impl FnOnce() -> V) {
        if self.ending.is_some() {
            return;
        }
        (self.phase, self.fingerprint().methods) = (Phase::Check(Some(invariant)), 0);
        let failure = match Fingerprint::lend(&mut self.fingerprint, check).failure(invariant) {
            None if self.fingerprint().methods > 0 => return self.phase = Phase::Check(None),
            None => Failure::Misuse(format!(
                "`{}` has run no method of `sid!` whose inputs are all `Clone`, so it cannot tell states apart; \
                name such a method as the invariant, and put other checks in the steps",
                self.block.invariants[invariant]
            )),
            Some(failure) => failure,
        };
        self.ending = Some(Ending::Failed(failure));
    }

    /// Whether the variables and what is observed are to be added to the fingerprint.
    #[inline]
    pub fn is_hashing(&mut self) -> bool {
        self.ending.is_none() && self.fingerprint().is_hashing
    }

    /// Adds what is observed.
    pub fn observe<T: Hash + ?Sized>(&mut self, value: &T) {
        value.hash(self.fingerprint());
    }
}
