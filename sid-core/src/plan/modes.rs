//! Mode analysis. Every mode that comes up is assumed to have a procedure until its tree fails;
//! those that relied on it are then planned again.

use super::candidate::Guarantees;
use super::{Block, ById, CallGraph, End, Entry, GroupId, Id, Mode, Plan, PredicateId, Procedure, ProcedureId, Step};
use super::{affine, back_links, siblings, thread, tree};
use crate::compile::states::States;
use sid_runtime::System;
use std::collections::HashMap;

/// The most modes of one predicate, which bounds the size of the code.
const MODES: usize = 12;
/// Groups call each other on the machine's stack, so their nesting is bounded.
const NESTING: usize = 64;

/// Each proof by back links looks at the whole system, so past this many predicates none is tried.
const MOST_FOR_BACK_LINKS: usize = 200;

/// A predicate in a mode that has come up.
struct Attempt {
    predicate: PredicateId,
    modes: Vec<Mode>,
    /// `None` once it has failed.
    body: Option<Block>,
    callers: Vec<ProcedureId>,
}

struct Analysis {
    attempts: ById<ProcedureId, Attempt>,
    known: HashMap<(PredicateId, Vec<Mode>), ProcedureId>,
    /// How many modes of each predicate have come up.
    counts: ById<PredicateId, usize>,
    pending: Vec<ProcedureId>,
}

fn callees<'a>(steps: impl IntoIterator<Item = &'a Step>) -> Vec<ProcedureId> {
    steps.into_iter().filter_map(|step| if let Step::Call(call) = step { Some(call.callee) } else { None }).collect()
}

fn all_callees(block: &Block) -> Vec<ProcedureId> {
    callees(block.all_steps())
}

/// The calls that come before any cell is marked.
fn idle_callees(block: &Block) -> Vec<ProcedureId> {
    let first_read = block.steps.iter().position(|step| matches!(step, Step::Read(_)));
    let mut found = callees(&block.steps[..first_read.unwrap_or(block.steps.len())]);
    if let (None, End::Branch(_)) = (first_read, &block.end) {
        found.extend(block.successors().into_iter().flat_map(idle_callees));
    }
    found
}

impl Analysis {
    fn attempt(&mut self, predicate: PredicateId, modes: Vec<Mode>) -> ProcedureId {
        *self.known.entry((predicate, modes.clone())).or_insert_with(|| {
            self.counts[predicate] += 1;
            let body = (self.counts[predicate] <= MODES).then(|| End::Fail.into());
            let procedure = self.attempts.push(Attempt { predicate, modes, body, callers: Vec::new() });
            self.pending.push(procedure);
            procedure
        })
    }

    fn fail(&mut self, procedure: ProcedureId) {
        self.attempts[procedure].body = None;
        self.pending.append(&mut self.attempts[procedure].callers);
    }

    fn graph(&self, callees: fn(&Block) -> Vec<ProcedureId>) -> CallGraph<ProcedureId> {
        self.attempts.map(|attempt| attempt.body.as_ref().map(callees).unwrap_or_default())
    }

    fn settle(&mut self, system: &System, guarantees: &ById<PredicateId, Guarantees>) {
        while let Some(caller) = self.pending.pop() {
            let Attempt { predicate, modes, body: Some(_), .. } = &self.attempts[caller] else { continue };
            let (definition, modes) = (&system[*predicate], modes.clone());
            let mut lookup = |predicate, modes| {
                let callee = self.attempt(predicate, modes);
                self.attempts[callee].body.as_ref()?;
                self.attempts[callee].callers.push(caller);
                Some(callee)
            };
            match tree::build(definition, &modes, guarantees, &mut lookup) {
                Some(body) => self.attempts[caller].body = Some(body),
                None => self.fail(caller),
            }
        }
    }

    /// Fails the procedures that could loop without marking a cell, or nest too deeply. Says whether
    /// there were any.
    fn prune(&mut self) -> bool {
        let (calls, mut is_doomed) = (self.graph(all_callees), self.graph(idle_callees).recursive());
        let mut heights = calls.map(|_| 0);
        for group in calls.groups() {
            let below = group.iter().flat_map(|&member| &calls[member]).map(|&callee| heights[callee]).max();
            let height = 1 + below.unwrap_or(0);
            for member in group {
                heights[member] = height;
                is_doomed[member] |= height > NESTING;
            }
        }
        let doomed: Vec<ProcedureId> = is_doomed.iter().filter_map(|(id, doomed)| doomed.then_some(id)).collect();
        doomed.iter().for_each(|&procedure| self.fail(procedure));
        !doomed.is_empty()
    }
}

/// For each procedure, a predicate that it or one of its callees leaves to the search.
fn searched(
    procedures: &ById<ProcedureId, Procedure>,
    groups: &ById<GroupId, Vec<ProcedureId>>,
) -> ById<ProcedureId, Option<PredicateId>> {
    let mut searched = procedures.map(|_| None);
    for (_, group) in groups.iter() {
        let mut steps = group.iter().flat_map(|&member| procedures[member].body.all_steps());
        let found = steps.find_map(|step| match step {
            Step::Defer { predicate, .. } => Some(*predicate),
            Step::Call(call) => searched[call.callee],
            _ => None,
        });
        group.iter().for_each(|&member| searched[member] = found);
    }
    searched
}

impl Plan {
    /// Plans the checkers of all predicates.
    pub fn of(system: &System, states: &States) -> Plan {
        let guarantees: ById<_, _> =
            PredicateId::all(system).map(|predicate| Guarantees::of(system, states, predicate)).collect();
        let counts = guarantees.map(|_| 0);
        let mut analysis = Analysis { attempts: ById::default(), known: HashMap::new(), counts, pending: Vec::new() };
        let all_known = |predicate| analysis.attempt(predicate, vec![Mode::Known; system[predicate].arity()]);
        let starts: ById<PredicateId, ProcedureId> = PredicateId::all(system).map(all_known).collect();
        analysis.settle(system, &guarantees);
        while analysis.prune() {
            analysis.settle(system, &guarantees);
        }

        let calls = analysis.graph(all_callees);
        let starts = starts.map(|&start| analysis.attempts[start].body.is_some().then_some(start));
        let is_used = calls.called_from(starts.iter().filter_map(|(_, &start)| start));
        let groups: ById<GroupId, _> = calls.groups().into_iter().filter(|group| is_used[group[0]]).collect();
        let procedure = |Attempt { predicate, modes, body, .. }| Procedure {
            predicate,
            modes,
            body: body.unwrap_or(End::Fail.into()),
            group: GroupId::at(0),
        };
        let mut procedures: ById<ProcedureId, Procedure> = analysis.attempts.into_iter().map(procedure).collect();
        for (group, members) in groups.iter() {
            members.iter().for_each(|&member| procedures[member].group = group);
        }

        let (searched, is_affine) = (searched(&procedures, &groups), affine::analyse(&procedures, &groups, &calls));
        let entry = |(predicate, &start): (PredicateId, &Option<ProcedureId>)| match start {
            Some(start) => Entry {
                procedure: Some(start),
                searched: searched[start],
                is_affine: is_affine[start] && searched[start].is_none(),
                thread: thread::find(&procedures, start),
                has_back_links: false,
            },
            None => Entry {
                procedure: None,
                searched: Some(predicate),
                is_affine: false,
                thread: None,
                has_back_links: false,
            },
        };
        let mut plan = Plan { entries: starts.iter().map(entry).collect(), procedures, groups };
        plan.use_back_links(system, &calls);
        plan
    }

    /// Drops the marks of the linear checkers that have no thread, where back links allow it.
    fn use_back_links(&mut self, system: &System, calls: &CallGraph<ProcedureId>) {
        if system.definitions.len() > MOST_FOR_BACK_LINKS {
            return;
        }
        for predicate in PredicateId::all(system) {
            let Entry { procedure: Some(start), searched: None, thread: None, .. } = self.entries[predicate] else {
                continue;
            };
            let Some(proof) = back_links(system, predicate) else { continue };
            let is_run = calls.called_from([start]);
            let is_told_all =
                |(id, procedure): (ProcedureId, &Procedure)| !is_run[id] || proof.is_told_enough(procedure);
            if self.procedures.iter().all(is_told_all) {
                siblings::keep_apart(&mut self.procedures, &is_run, &proof);
                self.entries[predicate].has_back_links = true;
            }
        }
    }
}
