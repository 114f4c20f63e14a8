//! The check of `assert A |= B`.

use super::lint::{Finding, Verdict};
use crate::diagnostic::Diagnostic;
use crate::entail::{Entailment, entail};
use sid_runtime::{Budget, SymbolicHeap, System};

/// The finding, unless the entailment is valid.
pub fn check(system: &System, [left, right]: &[SymbolicHeap; 2], budget: &mut Budget) -> Option<Finding> {
    let span = left.span.to(right.span);
    let (verdict, diagnostic) = match entail(system, left, right, budget) {
        Entailment::Valid => return None,
        Entailment::Invalid(model) => {
            let note = format!("this heap satisfies the left side but not the right (0 is null):\n{model}");
            (
                Verdict::Refuted,
                Diagnostic::error(span, "the entailment does not hold")
                    .note(note)
                    .help("strengthen the left side or weaken the right"),
            )
        }
        Entailment::Unknown(reason) => {
            let error = Diagnostic::error(span, "unknown: the entailment could be neither proved nor refuted")
                .note(reason.to_string());
            (reason.limit().map_or(Verdict::Unknown, Verdict::Stopped), error)
        }
    };
    Some(Finding { predicate: None, verdict, diagnostic, is_repeat: false })
}
