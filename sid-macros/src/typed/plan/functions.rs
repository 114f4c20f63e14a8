//! The private functions of a method, and which rules each has.

use super::groups::{Groups, base_cases};
use super::locals::{flatten, needs};
use super::model::{Function, Piece, Plan, Walk};
use super::ops::{Call, CallKind, Local, Op, Rule};
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;
use std::ops::Range;

/// A loop with more rules and frames than this is split.
const MOST_UNSPLIT: usize = 40;
/// The rules in a piece of it. Fewer would compile no faster, and each piece that is passed over costs a step of the loop.
const PIECE: usize = 16;

fn piece(plan: &Plan<'_>, predicate: PredicateId, rules: Range<usize>) -> Piece {
    let whole = plan.predicate(predicate);
    let mut inputs = whole.inputs.clone();
    if rules.start > 0 {
        let needed = BTreeSet::from_iter(whole.rules[rules.start..].iter().flat_map(|rule| needs(rule.ops())));
        inputs.retain(|input| needed.contains(input));
    }
    Piece { predicate, rules, inputs }
}

fn split(plan: &Plan<'_>, Piece { predicate, rules, .. }: &Piece) -> Vec<Piece> {
    rules.clone().step_by(PIECE).map(|start| piece(plan, *predicate, start..rules.end.min(start + PIECE))).collect()
}

fn function(plan: &Plan<'_>, predicate: PredicateId, walk: Walk, mut pieces: Vec<Piece>) -> Function {
    let own = Vec::from_iter(pieces.iter().flat_map(|it| &plan.predicate(it.predicate).rules[it.rules.clone()]));
    let (mut keys, mut slices, mut frames) = (Vec::new(), Vec::new(), Vec::new());
    let mut has_loop_frames = false;
    for op in flatten(own.iter().copied().flat_map(Rule::ops)) {
        match op {
            Op::Read(read) => keys.extend(Some(plan.location_of(read.cell.source)).filter(|id| !keys.contains(id))),
            Op::Call(Call { kind: CallKind::Within(frame), .. }) => frames.push(*frame),
            Op::For(repetition) => {
                has_loop_frames |= repetition.frames.is_some();
                slices.extend(&repetition.slices);
                frames.extend(repetition.frames.into_iter().flatten());
            }
            _ => {}
        }
    }
    keys.retain(|&location| plan.program.locations[location].key.is_some());
    let mut needs = BTreeSet::from_iter(own.iter().flat_map(|rule| needs(rule.ops())));
    let mut inputs = plan.predicate(predicate).inputs.clone();
    match walk {
        // A recursion has no paths, and a base case may have moved an input that the other rules do not need.
        Walk::Recursion | Walk::Remainder => {
            inputs
                .retain(|input| matches!(input, Local::Value(_)) && (walk == Walk::Recursion || needs.contains(input)));
        }
        _ => needs.extend(pieces.iter().flat_map(|it| &plan.predicate(it.predicate).shown).flatten()),
    }
    let is_split = matches!(walk, Walk::Loop | Walk::Group) && own.len() + frames.len() > MOST_UNSPLIT;
    if is_split {
        pieces = pieces.iter().flat_map(|whole| split(plan, whole)).collect();
    }
    let (entries, batches) = (Vec::new(), [(PIECE * pieces.len()).div_ceil(own.len().max(1)), 2 * PIECE]);
    Function {
        walk,
        predicate,
        pieces,
        entries,
        is_split,
        batches,
        inputs,
        needs,
        keys,
        slices,
        frames,
        has_loop_frames,
    }
}

pub fn all(plan: &Plan<'_>, groups: &Groups) -> Vec<Function> {
    let (is_entered, mut functions) = (groups.entered(plan.program, plan.method), Vec::new());
    let count = |id: PredicateId| plan.predicate(id).rules.len();
    for id in groups.reached().filter(|&id| is_entered[id]) {
        let (entry, base_cases) = (plan.predicate(id).entry, base_cases(plan.program, id));
        let native = match entry {
            Walk::Recursion if base_cases > 0 => vec![(entry, 0..base_cases), (Walk::Remainder, base_cases..count(id))],
            Walk::Recursion | Walk::Direct => vec![(entry, 0..count(id))],
            _ => Vec::new(),
        };
        functions
            .extend(native.into_iter().map(|(walk, rules)| function(plan, id, walk, vec![piece(plan, id, rules)])));
        if entry == Walk::Direct {
            continue;
        }
        let members = if groups.members[id].is_empty() { std::slice::from_ref(&id) } else { &groups.members[id] };
        let entries = Vec::from_iter(members.iter().copied().filter(|&member| is_entered[member]));
        let whole = || members.iter().map(|&member| piece(plan, member, 0..count(member))).collect();
        let mut add =
            |walk, pieces| functions.push(Function { entries: entries.clone(), ..function(plan, id, walk, pieces) });
        add(Walk::Loop, if entries.len() == 1 { whole() } else { Vec::new() });
        if entries.len() > 1 && entries[0] == id {
            add(Walk::Group, whole());
        }
    }
    functions
}
