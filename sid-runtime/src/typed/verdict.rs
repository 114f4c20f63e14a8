//! The passes that follow one that did not hold.

use super::check::Outcome;
use super::explain::Explainer;
use super::message;
use super::pass::{Marking, Site};
use crate::heap::live::Address;
use crate::violation::{Cause, Violation};
use alloc::format;

/// A method's name, and its tests.
#[derive(Clone, Copy)]
pub struct Method(pub &'static str, pub &'static [Site]);

impl Method {
    /// The verdict after a fast pass that did not hold.
    #[cold]
    #[inline(never)]
    pub fn conclude<T>(
        self,
        fast: Outcome<()>,
        mark: impl FnOnce(&mut Marking) -> Outcome<T>,
        mut explain: impl FnMut(&mut Explainer) -> Outcome<T>,
    ) -> Result<T, Violation<Address>> {
        let is_refuted = match if let Outcome::FallBack = fast { mark(&mut Marking) } else { fast.passed_on() } {
            Outcome::Holds(outputs) => return Ok(outputs),
            Outcome::Exhausted => return Err(self.undecided()),
            outcome => matches!(outcome, Outcome::Refuted),
        };
        let mut finder = Explainer::new(self.1);
        match explain(&mut finder) {
            Outcome::Holds(_) if is_refuted => Err(self.unsteady()),
            Outcome::Holds(outputs) => Ok(outputs),
            Outcome::Exhausted => Err(self.undecided()),
            Outcome::Refuted | Outcome::FallBack => {
                let mut gatherer = finder.retracing();
                let is_retraced = !matches!(explain(&mut gatherer), Outcome::Holds(_)) && gatherer.has_retraced();
                Err(self.violation(if is_retraced { &gatherer } else { &finder }))
            }
        }
    }

    /// The verdict of a method that can run only one pass. A violation has its path, but no values.
    pub fn check_once<T>(self, explain: impl FnOnce(&mut Explainer) -> Outcome<T>) -> Result<T, Violation<Address>> {
        let mut finder = Explainer::new(self.1);
        match explain(&mut finder) {
            Outcome::Holds(outputs) => Ok(outputs),
            Outcome::Exhausted => Err(self.undecided()),
            Outcome::Refuted | Outcome::FallBack => Err(self.violation(&finder)),
        }
    }

    fn violation(self, pass: &Explainer) -> Violation<Address> {
        message::violation(self.0, pass).unwrap_or_else(|| self.unsteady())
    }

    fn undecided(self) -> Violation<Address> {
        let Method(name, _) = self;
        let detail = format!("it took too many steps without using a node; `#[budget(steps)]` on `{name}` allows more");
        Violation::new(name.into(), Cause::Undecided, detail)
    }

    fn unsteady(self) -> Violation<Address> {
        let detail = "the check failed, and then passed when it was run again to explain why; \
            a condition has side effects, or something else is changing the structure";
        Violation::new(self.0.into(), Cause::NoMatch, detail.into())
    }
}
