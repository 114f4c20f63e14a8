//! The built-in automata, as instances of the trait. They run on the kernel that all else uses.

use super::HeapAutomaton;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::automata::project::{Projector, Roots};
use sid_runtime::internal::automata::summary::{POINTS_TO, Summary, Tracking, UNSATISFIABLE};
use sid_runtime::{Property, SymbolicHeap, Var};

/// The state of a built-in automaton: what is definite about the parameters of an unfolding, as
/// far as the automaton's property needs it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Facts(Vec<u32>);

/// The summary of `rule` when its calls have these summaries.
pub fn compose<'a>(
    rule: &SymbolicHeap,
    calls: impl Iterator<Item = &'a [u32]> + Clone,
    tracking: Tracking,
) -> Vec<u32> {
    let mut frame = Frame::default();
    if frame.load(rule)
        && rule.calls.iter().zip(calls.clone()).all(|(call, summary)| frame.apply(summary, &call.arguments))
    {
        let (mut summary, parameters): (_, Vec<Var>) = (Vec::new(), (1..=rule.arity).collect());
        Projector::default().project(&frame, &parameters, Roots::INTERFACE, tracking, &mut summary);
        return summary;
    }
    let has_points_to = !rule.cells.is_empty() || calls.into_iter().any(|summary| Summary(summary).has(POINTS_TO));
    vec![UNSATISFIABLE | if has_points_to { POINTS_TO & tracking } else { 0 }]
}

/// Every property is an automaton, [`Property::exactly`] among them.
impl HeapAutomaton for Property {
    type State = Facts;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&Facts]) -> Facts {
        Facts(compose(rule, calls.iter().map(|facts| facts.0.as_slice()), self.tracking()))
    }

    fn accepts(&self, facts: &Facts) -> bool {
        self.holds(Summary(&facts.0))
    }

    fn as_property(&self) -> Option<Property> {
        Some(self.clone())
    }
}
