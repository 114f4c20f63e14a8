//! Entailment between disjunctions.
//!
//! Each case on the left must entail the whole right side, which becomes a predicate with a rule
//! for each of its cases. Only that question can refute. To entail a single case is enough for a
//! proof, though, and more procedures apply to it, so those questions take turns with the first.

use super::{Entailment, Unknown, entail_traced};
use sid_runtime::{Budget, Limit, SymbolicHeap, System};

/// The steps that each question gets in the first round. Each round multiplies them by four.
const FIRST_SHARE: u64 = 200_000;

/// A case of the left side that is not yet proved.
struct Obligation<'a> {
    left: &'a SymbolicHeap,
    /// Why the question about the whole right side was given up, once it is.
    given_up: Option<Unknown>,
    /// The cases of the right side that it may yet turn out to entail.
    candidates: Vec<&'a SymbolicHeap>,
}

/// The answer, unless it needs more than `steps`.
fn attempt(
    system: &System,
    [left, right]: [&SymbolicHeap; 2],
    steps: u64,
    budget: &mut Budget,
) -> Result<Option<Entailment>, Limit> {
    budget.share(steps, |budget| match entail_traced(system, left, right, budget).0 {
        Entailment::Unknown(Unknown { limit: Some(limit), .. }) if limit != Limit::Memory => Err(limit),
        answer => Ok(answer),
    })
}

impl Obligation<'_> {
    /// Gives each open question `steps`. The answer is `None` if another round could change it.
    fn round(
        &mut self,
        system: &System,
        whole: &SymbolicHeap,
        steps: u64,
        budget: &mut Budget,
    ) -> Result<Option<Entailment>, Limit> {
        if self.given_up.is_none() {
            match attempt(system, [self.left, whole], steps, budget)? {
                Some(Entailment::Unknown(reason)) => self.given_up = Some(reason),
                Some(settled) => return Ok(Some(settled)),
                None => {}
            }
        }
        for candidate in std::mem::take(&mut self.candidates) {
            match attempt(system, [self.left, candidate], steps, budget)? {
                Some(Entailment::Valid) => return Ok(Some(Entailment::Valid)),
                Some(Entailment::Invalid(_) | Entailment::Unknown(_)) => {}
                None => self.candidates.push(candidate),
            }
        }
        Ok(self.given_up.clone().filter(|_| self.candidates.is_empty()).map(Entailment::Unknown))
    }
}

/// As [`entail`](super::entail), for sides of one case or more that all have the same free variables.
pub fn entail_cases(system: &System, left: &[SymbolicHeap], right: &[SymbolicHeap], budget: &mut Budget) -> Entailment {
    if let ([left], [right]) = (left, right) {
        return entail_traced(system, left, right, budget).0;
    }
    let mut system = system.clone();
    let (whole, candidates) = match right {
        [only] => (only.clone(), Vec::new()),
        _ => (crate::rewrite::define_disjunction(&mut system, "the right side", right), right.iter().collect()),
    };
    let obligation = |left| Obligation { left, given_up: None, candidates: candidates.clone() };
    let mut open: Vec<Obligation<'_>> = left.iter().map(obligation).collect();
    let (mut steps, mut undecided) = (FIRST_SHARE, None);
    // Rounds keep a hard case from hiding the counter-model of a later one.
    while !open.is_empty() {
        for mut obligation in std::mem::take(&mut open) {
            match obligation.round(&system, &whole, steps, budget) {
                Ok(Some(Entailment::Valid)) => {}
                Ok(Some(Entailment::Invalid(model))) => return Entailment::Invalid(model),
                Ok(Some(Entailment::Unknown(reason))) => undecided = Some(reason),
                Ok(None) => open.push(obligation),
                Err(limit) => return Entailment::Unknown(limit.into()),
            }
        }
        steps = steps.saturating_mul(4);
    }
    undecided.map_or(Entailment::Valid, Entailment::Unknown)
}
