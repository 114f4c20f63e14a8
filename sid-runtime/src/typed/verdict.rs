//! The passes that follow one that did not hold.

use super::check::{Outcome, ROOM_FOR_METHODS};
use super::explain::Explainer;
use super::message;
use super::pass::{Fast, Limit, Marking};
use super::sites::Method;
use crate::heap::live::Address;
use crate::invariant::thread::Checking;
use crate::violation::{Cause, Violation};
use alloc::format;

impl Method {
    /// The verdict after a fast pass that did not hold.
    #[cold]
    #[inline(never)]
    pub fn conclude<T>(
        &'static self,
        (fast, outcome): (Fast, Outcome<()>),
        checking: &Checking,
        mark: impl FnOnce(&mut Marking) -> Outcome<T>,
        mut explain: impl FnMut(&mut Explainer) -> Outcome<T>,
    ) -> Result<T, Violation<Address>> {
        let mut marking = Marking::NEW;
        let (outcome, limit) = match outcome {
            Outcome::FallBack => (mark(&mut marking), marking.limit),
            other => (other.passed_on(), fast.limit),
        };
        checking.measure(marking.size);
        let is_refuted = match outcome {
            Outcome::Holds(outputs) => return Ok(outputs),
            Outcome::Exhausted => return Err(self.undecided(limit)),
            outcome => matches!(outcome, Outcome::Refuted),
        };
        let mut finder = Explainer::new(self);
        match explain(&mut finder) {
            Outcome::Holds(_) if is_refuted => Err(self.unsteady()),
            Outcome::Holds(outputs) => Ok(outputs),
            stop => Err(self.explain(finder, stop.passed_on(), &mut |pass| explain(pass).holds())),
        }
    }

    /// The verdict of a method that can run only one pass. A violation has its path, but no values.
    pub fn check_once<T>(
        &'static self,
        explain: impl FnOnce(&mut Explainer) -> Outcome<T>,
    ) -> Result<T, Violation<Address>> {
        let mut finder = Explainer::new(self);
        match explain(&mut finder) {
            Outcome::Holds(outputs) => Ok(outputs),
            stop => Err(self.explain(finder, stop.passed_on(), &mut |_| true)),
        }
    }

    /// The violation for a pass that has stopped. `holds` runs another, and says whether that holds.
    pub(super) fn explain(
        &self,
        finder: Explainer,
        stop: Outcome<()>,
        holds: &mut dyn FnMut(&mut Explainer) -> bool,
    ) -> Violation<Address> {
        if let Outcome::Exhausted = stop {
            return self.undecided(finder.limit);
        }
        let mut gatherer = finder.retracing(None);
        let is_retraced = !holds(&mut gatherer) && gatherer.has_retraced();
        message::violation(self.name, if is_retraced { &gatherer } else { &finder }).unwrap_or_else(|| self.unsteady())
    }

    fn undecided(&self, limit: Limit) -> Violation<Address> {
        let remedy = format!("`#[budget(steps)]` on `{}` allows more", self.name);
        let detail = match limit {
            Limit::Steps => format!("it took too many steps without using a node; {remedy}"),
            Limit::Repeats(predicate, reason) => {
                format!(
                    "it took too many steps, as `{predicate}` went over shared nodes again and again: {reason}; {remedy}"
                )
            }
            Limit::Depth(method) => format!(
                "methods have called each other, last `{method}`, until {} KiB of the stack were used; \
                they go round a cycle, or are nested too deeply for anything but the predicates of one block",
                ROOM_FOR_METHODS >> 10
            ),
        };
        Violation::new(self.name.into(), Cause::Undecided, detail)
    }

    fn unsteady(&self) -> Violation<Address> {
        let detail = "the check failed, and then passed when it was run again to explain why; \
            a condition has side effects, or something else is changing the structure";
        Violation::new(self.name.into(), Cause::NoMatch, detail.into())
    }
}
