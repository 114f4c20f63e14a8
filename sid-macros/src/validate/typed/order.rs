//! How freely a pass that only decides may make the calls within a group of predicates that call each other.

use super::program::{Action, Program, Rule, Step, VariableId, reads};
use super::spelling::can_move;
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;

/// Each member of a group that recurses gets a function with the rules of all, so the code is quadratic.
const MOST_MEMBERS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// In a loop: no rule makes several calls, or the group is large.
    Stepwise,
    /// By recursion, as they are written.
    Written,
    /// In any order, since no call needs the result of another.
    Free,
}

/// The variables that the last `steps` of a rule read, other than to make their calls into `group`.
pub fn reads_on_resuming(steps: &[Step], group: &[PredicateId]) -> BTreeSet<VariableId> {
    let mut read = BTreeSet::new();
    for step in steps {
        match &step.action {
            action if !action.calls_into(group) => read.extend(action.reads()),
            Action::For(repetition) => {
                read.extend(repetition.rules.iter().flat_map(|rule| reads_on_resuming(split(rule, group).1, group)));
            }
            _ => {}
        }
    }
    read
}

/// The variables that the last `steps` of a rule read to make their calls into `group`.
fn reads_on_beginning(steps: &[Step], group: &[PredicateId]) -> BTreeSet<VariableId> {
    let mut read = BTreeSet::new();
    for step in steps.iter().filter(|step| step.action.calls_into(group)) {
        let Action::For(repetition) = &step.action else {
            read.extend(step.action.reads());
            continue;
        };
        read.extend(&repetition.iterable.mentions);
        for (before, after) in repetition.rules.iter().map(|rule| split(rule, group)) {
            read.extend(reads(before).chain(reads_on_beginning(after, group)));
        }
    }
    read
}

/// The steps of a rule before its first call into `group`, and the others.
fn split<'r>(rule: &'r Rule, group: &[PredicateId]) -> (&'r [Step], &'r [Step]) {
    rule.steps.split_at(rule.steps.iter().take_while(|step| !step.action.calls_into(group)).count())
}

/// Whether all of a rule's calls into `group` can be made at once, and its other steps afterwards.
fn can_put_off(program: &Program<'_>, rule: &Rule, group: &[PredicateId]) -> bool {
    let (before, after) = split(rule, group);
    let has_slices = |step: &Step| matches!(&step.action, Action::For(repetition) if !repetition.collected.is_empty());
    let is_independent = |(position, step): (usize, &Step)| {
        let needed_later = reads_on_beginning(&after[position + 1..], group);
        let gives_needed = step.action.gives().iter().any(|variable| needed_later.contains(variable));
        // A later call could move what this step has yet to read.
        let lent = reads_on_resuming(std::slice::from_ref(step), group);
        !gives_needed && !lent.intersection(&needed_later).any(|&variable| can_move(&program.variables[variable]))
    };
    let has_free_body = |step: &Step| match &step.action {
        Action::For(repetition) if step.action.calls_into(group) => {
            repetition.rules.iter().all(|rule| can_put_off(program, rule, group))
        }
        _ => true,
    };
    // Slices lie on stacks that all calls share, so none can wait in a frame.
    !before.iter().any(has_slices) && after.iter().enumerate().all(is_independent) && after.iter().all(has_free_body)
}

pub fn of(program: &Program<'_>, group: &[PredicateId]) -> Order {
    let rules = || group.iter().flat_map(|&member| &program.predicates[member].rules);
    let branches = |rule: &Rule| {
        let mut within = rule.steps.iter().filter(|step| step.action.calls_into(group));
        within.clone().count() > 1 || within.any(|step| matches!(step.action, Action::For(_)))
    };
    if group.len() > MOST_MEMBERS || !rules().any(branches) {
        Order::Stepwise
    } else if rules().all(|rule| can_put_off(program, rule, group)) {
        Order::Free
    } else {
        Order::Written
    }
}
