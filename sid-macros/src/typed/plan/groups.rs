//! The groups of predicates that call each other, and how each is walked.

use super::model::Walk;
use crate::typed::validate::program::{Action, Loop, Program, Rule, callees};
use sid_core::internal::plan::{ById, CallGraph, PredicateId};

/// Recursion is code on top of the loop, so larger groups and predicates, which are slow to compile anyway, go without.
const MOST_MEMBERS: usize = 3;
const MOST_RULES: usize = 48;
/// Base cases are copied to every call.
const MOST_BASE_CASES: usize = 2;

pub struct Groups {
    /// Whether the method calls a predicate, at any depth.
    pub is_reached: ById<PredicateId, bool>,
    /// For each predicate, those that it calls and is called by. It is among them only if it is recursive.
    pub members: ById<PredicateId, Vec<PredicateId>>,
    /// Whether a predicate can come back to itself without using a node.
    pub is_idle: ById<PredicateId, bool>,
}

/// The predicates that `rules` call before they have used a node.
fn idle_callees(rules: &[Rule]) -> Vec<PredicateId> {
    let mut found = Vec::new();
    for rule in rules {
        for step in rule.steps.iter().take_while(|step| !matches!(step.action, Action::Cell(_))) {
            match &step.action {
                Action::Call(call) => found.push(call.callee),
                Action::For(repetition) => found.extend(idle_callees(&repetition.rules)),
                _ => {}
            }
        }
    }
    found
}

/// Whether a loop can go round without using a node of its own.
pub fn can_idle(repetition: &Loop) -> bool {
    !repetition.rules.iter().all(|rule| rule.steps.iter().any(|step| matches!(step.action, Action::Cell(_))))
}

/// How many of the first rules of a recursive predicate call nothing.
pub fn base_cases(program: &Program<'_>, id: PredicateId) -> usize {
    let is_base = |rule: &&Rule| !rule.steps.iter().any(|step| step.action.descends());
    program.predicates[id].rules.iter().take_while(is_base).take(MOST_BASE_CASES).count()
}

impl Groups {
    pub fn of(program: &Program<'_>, method: PredicateId) -> Groups {
        let calls = program.call_graph();
        let (is_recursive, mut members) = (calls.recursive(), calls.map(|_| Vec::new()));
        for group in calls.groups().into_iter().filter(|group| is_recursive[group[0]]) {
            group.iter().for_each(|&member| members[member].clone_from(&group));
        }
        let idle_calls: CallGraph<PredicateId> = program.predicates.map(|predicate| idle_callees(&predicate.rules));
        Groups { is_reached: calls.called_from([method]), members, is_idle: idle_calls.recursive() }
    }

    pub fn reached(&self) -> impl Iterator<Item = PredicateId> {
        self.is_reached.iter().filter_map(|(id, is_reached)| is_reached.then_some(id))
    }

    /// Nothing beats recursion on a tree, least of all without optimisation. A list is a loop already.
    pub fn entry(&self, program: &Program<'_>, id: PredicateId) -> Walk {
        let group = &self.members[id];
        let branches = |rule: &Rule| {
            let mut within = rule.steps.iter().filter(|step| step.action.calls_into(group));
            within.clone().count() > 1 || within.any(|step| matches!(step.action, Action::For(_)))
        };
        let mut rules = group.iter().flat_map(|&member| &program.predicates[member].rules);
        match group.len() {
            _ if rules.clone().count().max(program.predicates[id].rules.len()) > MOST_RULES => Walk::Loop,
            0 => Walk::Direct,
            1..=MOST_MEMBERS if rules.any(branches) => Walk::Recursion,
            _ => Walk::Loop,
        }
    }

    /// Whether the loop of a predicate's group can begin with it: it is called from outside, or its recursion hands over.
    pub fn entered(&self, program: &Program<'_>, method: PredicateId) -> ById<PredicateId, bool> {
        let mut is_entered = self.is_reached.map(|_| false);
        is_entered[method] = true;
        for caller in self.reached() {
            is_entered[caller] |= self.entry(program, caller) == Walk::Recursion;
            for callee in callees(&program.predicates[caller].rules) {
                is_entered[callee] |= !self.members[caller].contains(&callee);
            }
        }
        is_entered
    }
}
