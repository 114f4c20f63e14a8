//! A rule that calls a method, perhaps of another block. That runs in the same pass, with nodes of its own.

use super::check::{Outcome, StackLimit, Steps};
use super::pass::{Limit, Pass};
use super::sites::Method;
use crate::support::probe::Probe;
use crate::{Address, Violation};

/// What a method shares with the one that a user has called.
pub struct Outer<'b> {
    /// The bound on recursion.
    pub stack: StackLimit,
    /// The budget that calls of methods count against. Their own would let them call each other without end.
    steps: &'b mut Steps,
}

impl<'b> Outer<'b> {
    /// That budget.
    #[inline(always)]
    pub fn steps(outer: Option<Self>) -> Option<&'b mut Steps> {
        outer.map(|outer| outer.steps)
    }
}

/// What a method is called with, besides its inputs.
pub struct Caller<'b, P: Pass> {
    pub(super) pass: &'b mut P,
    pub(super) receiver: P::Path,
    pub(super) outer: Option<Outer<'b>>,
}

impl<'b, P: Pass> Caller<'b, P> {
    /// That of a rule, whose method has its `own` budget and perhaps an `outer` one.
    #[inline(always)]
    pub fn new(
        pass: &'b mut P,
        receiver: P::Path,
        stack: StackLimit,
        (outer, own): (&'b mut Option<&mut Steps>, &'b mut Steps),
    ) -> Self {
        let steps = if let Some(outer) = outer { &mut **outer } else { own };
        Caller { pass, receiver, outer: Some(Outer { stack, steps }) }
    }

    /// Runs the pass on a method.
    #[inline]
    pub fn call<T>(
        mut self,
        method: &'static Method,
        run: impl FnOnce((&mut P, Option<Outer<'b>>)) -> Outcome<T>,
    ) -> Outcome<T> {
        if let Some(outer) = &mut self.outer {
            if outer.stack.is_far_behind() {
                self.pass.blame(Limit::Depth(method.name));
                return Outcome::Exhausted;
            }
            if !outer.steps.spend() {
                return Outcome::Exhausted;
            }
        }
        self.pass.nest(method, self.receiver, |pass| run((pass, self.outer)))
    }
}

/// What a method that a condition calls may have given.
pub trait Verdict {
    /// The violation, if it is the result of a method of `sid!` that does not hold.
    fn __sid_violation(&self) -> Option<&Violation<Address>>;
}

impl<T> Verdict for Probe<'_, Result<T, Violation<Address>>> {
    fn __sid_violation(&self) -> Option<&Violation<Address>> {
        self.0.as_ref().err()
    }
}

impl<T: ?Sized> Verdict for &Probe<'_, T> {
    fn __sid_violation(&self) -> Option<&Violation<Address>> {
        None
    }
}
