//! What the fast pass does about the children of a node before it calls them. None of it runs code of the user's.

use super::ops::{Call, CallKind, Link, Local, Op, Rule, Source};
use crate::typed::validate::program::{LocationId, VariableId};

/// The calls of a rule that have a `child`, each with its position and that argument.
fn children(rule: &Rule<'_>, child: impl Fn(&Call) -> Option<VariableId>) -> Vec<(usize, VariableId)> {
    let ops = rule.body.iter().enumerate();
    ops.filter_map(|(position, op)| if let Op::Call(call) = op { Some((position, child(call)?)) } else { None })
        .collect()
}

/// The operation at or after `position` that gives a variable its value.
fn giver<'r, 'a>(rule: &'r Rule<'a>, position: usize, variable: VariableId) -> Option<&'r Op<'a>> {
    rule.body[position..].iter().find(|op| op.writes().contains(&Local::Value(variable)))
}

/// Compares each child with those before it, as soon as all of them are known. `root` is the position of a
/// callee's child among its inputs.
pub fn keep_apart(rule: &mut Rule<'_>, root: impl Fn(&Call) -> Option<usize>) {
    let children = children(rule, |call| Some(call.inputs[root(call)?]));
    let mut tests = Vec::new();
    for (count, &(own, child)) in children.iter().enumerate().skip(1) {
        let earlier = Vec::from_iter(children[..count].iter().map(|&(_, earlier)| earlier));
        let is_early = earlier.iter().chain([&child]).all(|&known| giver(rule, children[0].0, known).is_none());
        tests.push((if is_early { children[0].0 } else { own }, Op::Apart(child, earlier)));
    }
    tests.into_iter().rev().for_each(|(position, test)| rule.body.insert(position, test));
}

/// Asks for the nodes of the later calls into the group before the first is made.
pub fn prefetch(rule: &mut Rule<'_>, root: impl Fn(&Call) -> Option<usize>, location: LocationId, is_key: bool) {
    let children = children(rule, |call| Some(call.inputs[root(call).filter(|_| call.kind != CallKind::Outside)?]));
    let Some((&(first, _), later)) = children.split_first() else { return };
    let request = |&(_, child): &(usize, VariableId)| match giver(rule, first, child) {
        None => Some(Op::Prefetch(child, location)),
        Some(&Op::Link(Link { source: Source::Field(field), .. }))
            if !is_key && giver(rule, first, field).is_none() =>
        {
            Some(Op::Prefetch(field, location))
        }
        Some(_) => None,
    };
    let requests: Vec<Op<'_>> = later.iter().filter_map(request).collect();
    rule.body.splice(first..first, requests);
}
