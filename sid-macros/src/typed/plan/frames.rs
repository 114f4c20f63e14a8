//! What each frame of a loop saves: just the locals that are still needed.

use super::locals::needs;
use super::ops::{Form, Frame, FrameId, Local, Op, Rule, Test};
use crate::typed::validate::program::Operand;
use sid_core::internal::plan::ById;
use std::collections::BTreeSet;

/// Whether an operation binds the value of an expression.
fn computes(op: &Op<'_>) -> bool {
    matches!(op, Op::Give { value: Operand::Code(_), .. } | Op::Test(Test { form: Form::Let(..), .. }) | Op::Invoke(..))
}

/// `afterwards` has what is needed once one of the `rules` has ended.
pub fn fill(rules: &[Rule<'_>], afterwards: &BTreeSet<Local>, frames: &mut ById<FrameId, Frame>) {
    for rule in rules {
        let mut part: Vec<&Op<'_>> = rule.guard.iter().collect();
        for (position, op) in rule.body.iter().enumerate() {
            let Some(frame) = op.frame() else {
                part.push(op);
                continue;
            };
            let mut saved = &needs(&rule.body[position + 1..]) | afterwards;
            if let Op::For(repetition) = op
                && let Some([_, end]) = repetition.frames
            {
                frames[end].saved = Vec::from_iter(saved.iter().copied());
                saved.extend(needs(repetition.rules.iter().flat_map(Rule::ops)));
                saved.retain(|local| !matches!(local, Local::Value(value) if repetition.bound.contains(value)));
                saved.extend([Local::Iterator(repetition.item), Local::Path(repetition.item)]);
                fill(&repetition.rules, &saved, frames);
            } else {
                op.writes().iter().for_each(|result| _ = saved.remove(result));
            }
            let live = &saved | &needs([op]);
            let values = |op: &&Op<'_>| op.writes().into_iter().filter(|local| !matches!(local, Local::Path(_)));
            let ends_data = part.iter().filter(|op| computes(op)).flat_map(values).any(|local| !live.contains(&local));
            let survivors = ends_data
                .then(|| BTreeSet::from_iter(part.iter().flat_map(values)).intersection(&live).copied().collect());
            frames[frame] = Frame { saved: Vec::from_iter(saved), survivors };
            part.clear();
        }
    }
}
