//! Calls of the second block's method.

use super::Writer;
use crate::specification::{Name, Step, Term, pick};

impl Writer<'_> {
    /// Its walk starts from `link`, which is of this location type, if the method can take that.
    pub(super) fn call_inner(&mut self, link: Option<(usize, Term)>, number: Term, output: Name) -> Step {
        let (_, arguments) = &self.inner.expect("the plan has a site").method;
        // Below the root, the first back test would fail.
        let link = link.filter(|(location, _)| location % self.store.sorts == 0 && !self.plan.has_up);
        let input = |(position, argument): (usize, &Term)| match (position, argument, &link) {
            (0, Term::Own(_), Some((_, link))) => link.clone(),
            (_, Term::Number(_), _) => number.clone(),
            _ => argument.clone(),
        };
        let inputs = arguments.iter().enumerate().map(input).collect();
        Step::Method(pick(self.rng, &["self", "self.#part", "(&self.#part)"]), inputs, self.plan.size.map(|_| output))
    }
}
