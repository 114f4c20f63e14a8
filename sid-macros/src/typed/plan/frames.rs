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

/// The locals of a straight `part` that are `live` after it, if it also binds data that is not.
fn survivors(part: &[&Op<'_>], live: &BTreeSet<Local>) -> Option<Vec<Local>> {
    let values = |op: &&Op<'_>| op.writes().into_iter().filter(|local| !matches!(local, Local::Path(_)));
    let ends_data = part.iter().filter(|op| computes(op)).flat_map(values).any(|local| !live.contains(&local));
    ends_data.then(|| BTreeSet::from_iter(part.iter().flat_map(values)).intersection(live).copied().collect())
}

/// The frame from which a rule goes on after an operation that leaves it.
fn resumed(op: &Op<'_>) -> Option<FrameId> {
    if let Op::For(repetition) = op { repetition.frames.map(|[_, end]| end) } else { op.frame() }
}

/// `afterwards` has what is needed once one of the `rules` has ended.
pub fn fill(rules: &[Rule<'_>], afterwards: &BTreeSet<Local>, frames: &mut ById<FrameId, Frame>) {
    rules.iter().for_each(|rule| fill_rule(rule, afterwards, frames));
}

fn fill_rule(rule: &Rule<'_>, afterwards: &BTreeSet<Local>, frames: &mut ById<FrameId, Frame>) {
    let cuts = Vec::from_iter(
        rule.body.iter().enumerate().filter_map(|(position, op)| Some((position, op.frame()?, resumed(op)?))),
    );
    // For each cut, what the rule needs from there up to the next.
    let ends = cuts.iter().skip(1).map(|&(position, ..)| position + 1).chain([rule.body.len()]);
    let needed =
        Vec::from_iter(cuts.iter().zip(ends).map(|(&(position, ..), end)| needs(&rule.body[position + 1..end])));
    let (mut part, mut start) = (Vec::from_iter(&rule.guard), 0);
    let mut waiting = BTreeSet::new();
    for (cut, &(position, frame, resumed)) in cuts.iter().enumerate() {
        let op = &rule.body[position];
        let mut live = &needs(&rule.body[position + 1..]) | afterwards;
        let mut inside = BTreeSet::new();
        if let Op::For(repetition) = op {
            inside = needs(repetition.rules.iter().flat_map(Rule::ops));
            inside.retain(|local| !matches!(local, Local::Value(value) if repetition.bound.contains(value)));
            inside.extend([Local::Iterator(repetition.item), Local::Path(repetition.item)]);
        } else {
            op.writes().iter().for_each(|result| _ = live.remove(result));
        }

        let (mut saved, mut later) = (&live - &waiting, Vec::new());
        for (&(.., until), needs) in cuts.iter().zip(&needed).skip(cut + 1) {
            let can_wait = |local: &Local| ![&needed[cut], &inside, afterwards].iter().any(|soon| soon.contains(local));
            let aside = Vec::from_iter(needs.iter().copied().filter(|local| can_wait(local) && saved.remove(local)));
            waiting.extend(&aside);
            later.extend((!aside.is_empty()).then_some((until, aside)));
        }
        waiting = &waiting - &needed[cut];
        frames[resumed].saved = Vec::from_iter(saved.iter().copied());
        if let Op::For(repetition) = op {
            saved.extend(&inside);
            fill(&repetition.rules, &saved, frames);
        }

        part.extend(&rule.body[start..position]);
        live.extend(inside.into_iter().chain(needs([op])));
        frames[frame] = Frame { saved: Vec::from_iter(saved), later, survivors: survivors(&part, &live) };
        (part, start) = (Vec::new(), position + 1);
    }
}
