//! Shared nodes: which calls are made once, and when a node counts as being inside its own call.

use super::builder::Builder;
use super::locals::flatten;
use super::ops::{Local, Op, Repeats, Rule};
use crate::typed::validate::program::VariableId;
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;

/// For each operation of the body, whether it is inside the call for the node at `source`, if that matters to it.
/// The node at an input owns all calls. Any other owns only what it leads to, since it may well lie below the rest.
fn are_inside(rule: &Rule<'_>, source: VariableId, is_input: bool) -> Vec<Option<bool>> {
    let (mut derived, mut inside) = (BTreeSet::from([Local::Value(source)]), Vec::new());
    for op in rule.ops() {
        let is_derived = flatten([op]).into_iter().flat_map(Op::reads).any(|local| derived.contains(&local));
        derived.extend(op.writes().into_iter().filter(|local| is_derived && matches!(local, Local::Value(_))));
        inside.push(match op {
            Op::Call(_) | Op::For(_) => Some(is_input || is_derived),
            Op::Claim(claim) => Some(is_derived && claim.source != source),
            Op::Return(..) | Op::Next(_) => Some(false),
            _ => None,
        });
    }
    inside.split_off(rule.guard.len())
}

/// Opens and closes the node that the body claims at this position. It says whether that is ever open.
fn enclose(rule: &mut Rule<'_>, position: usize, source: VariableId, is_input: bool) -> bool {
    let (mut is_open, mut changes) = (false, Vec::new());
    for (at, inside) in are_inside(rule, source, is_input).into_iter().enumerate().skip(position + 1) {
        if inside.is_some_and(|inside| inside != is_open) {
            is_open = !is_open;
            changes.push((at, if is_open { Op::Open(source) } else { Op::Close(source) }));
        }
    }
    let has_opened = !changes.is_empty();
    changes.into_iter().rev().for_each(|(at, change)| rule.body.insert(at, change));
    has_opened
}

/// Adds to the rules of a predicate, or of a loop in it, what their shared nodes need.
pub fn add(builder: &Builder<'_>, predicate: PredicateId, rules: &mut [Rule<'_>], is_top: bool) {
    let program = builder.program;
    let is_input = |source: VariableId| is_top && program.predicates[predicate].inputs.contains(&source);
    for rule in rules {
        let recalls = rule.guard.iter_mut().find_map(|op| match op {
            Op::Read(read) if program.is_shared(read.cell.source) && is_input(read.cell.source) => Some(read),
            _ => None,
        });
        let recalled = recalls.filter(|_| program.is_remembered(predicate)).map(|read| {
            read.recalls = Some((predicate, program.predicates[predicate].inputs.clone()));
            read.cell.source
        });
        for position in (0..rule.body.len()).rev() {
            let source = match &mut rule.body[position] {
                Op::Claim(claim) if program.is_shared(claim.source) => claim.source,
                Op::For(repetition) => {
                    add(builder, predicate, &mut repetition.rules, false);
                    continue;
                }
                _ => continue,
            };
            if enclose(rule, position, source, is_input(source))
                && let Op::Claim(claim) = &mut rule.body[position]
            {
                claim.repeats = Some(match is_input(source) {
                    true if recalled.is_some() => Repeats::ByTypes(predicate),
                    true => Repeats::Mutable(predicate),
                    false => Repeats::NoInput(predicate),
                });
            }
        }
        if let (Some(source), Some(Op::Return(_, _, entry))) = (recalled, rule.body.last_mut()) {
            *entry = Some(source);
        }
    }
}
