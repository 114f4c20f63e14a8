//! What each frame of a loop saves: just the locals that are still needed.

use super::locals::needs;
use super::ops::{Call, CallKind, FrameId, Local, Op, Rule};
use sid_core::internal::plan::ById;
use std::collections::BTreeSet;

/// `afterwards` has what is needed once one of the `rules` has ended.
pub fn fill(rules: &[Rule<'_>], afterwards: &BTreeSet<Local>, frames: &mut ById<FrameId, Vec<Local>>) {
    for body in rules.iter().map(|rule| &rule.body) {
        for (position, op) in body.iter().enumerate() {
            let later = || &needs(&body[position + 1..]) | afterwards;
            match op {
                Op::Call(Call { kind: CallKind::Within(frame), results, .. }) => {
                    frames[*frame] = later().into_iter().filter(|local| !results.contains(local)).collect();
                }
                Op::For(repetition) => {
                    let Some([head, end]) = repetition.frames else { continue };
                    let mut during = &needs(repetition.rules.iter().flat_map(Rule::ops)) | &later();
                    during.retain(|local| !matches!(local, Local::Value(value) if repetition.bound.contains(value)));
                    during.extend([Local::Iterator(repetition.item), Local::Path(repetition.item)]);
                    fill(&repetition.rules, &during, frames);
                    (frames[head], frames[end]) = (Vec::from_iter(during), Vec::from_iter(later()));
                }
                _ => {}
            }
        }
    }
}
