//! The checks that each predicate must be allowed to fail for `sid!` to accept a system.

use crate::compile::elaborate::Specification;
use crate::compile::lint::{Verdict, check};
use crate::compile::states::States;
use crate::limits;
use crate::syntax::lint::Lint;
use sid_runtime::{Budget, System};

/// By predicate, the checks that fail, and those that would take too much of the macro's work.
pub fn allowances(system: &System) -> Vec<Vec<Lint>> {
    let (mut specification, states) = (Specification::plain(system.clone()), States::of(system));
    // If checking everything is too much, the second attempt checks what has a table of states.
    for _ in 0..2 {
        let findings = check(&specification, &states, &mut Budget::steps(limits::MACRO_WORK / 2));
        if findings.iter().all(|finding| matches!(finding.verdict, Verdict::Failed(_))) {
            let mut allowed: Vec<_> =
                specification.settings.into_iter().map(|settings| settings.attributes.allowed).collect();
            for finding in findings {
                if let (Some(predicate), Verdict::Failed(lint)) = (finding.predicate, finding.verdict) {
                    allowed[predicate].push(lint);
                }
            }
            allowed.iter_mut().for_each(Vec::dedup);
            return allowed;
        }
        let settings = specification.settings.iter_mut().enumerate();
        for (_, settings) in settings.filter(|&(predicate, _)| states.table(predicate).is_none()) {
            settings.attributes.allowed = Lint::ALL.to_vec();
        }
    }
    vec![Lint::ALL.to_vec(); system.definitions.len()]
}
