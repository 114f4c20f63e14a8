//! Mode analysis. Every mode that comes up is assumed to have a procedure until its tree fails;
//! those that relied on it are then planned again.

use super::candidate::Guarantees;
use super::{Block, End, Entry, Mode, Plan, Procedure, Step, affine, thread, tree};
use crate::compile::states::States;
use sid_runtime::System;
use sid_runtime::internal::support::{Numbering, components, on_cycle, reachable, reversed};

/// The most modes of one predicate, which bounds the size of the code.
const MODES: usize = 12;
/// Groups call each other on the machine's stack, so their nesting is bounded.
const NESTING: usize = 64;

struct Analysis<'a> {
    system: &'a System,
    guarantees: Vec<Guarantees>,
    modes: Numbering<(usize, Vec<Mode>)>,
    counts: Vec<usize>,
    /// By mode; `None` once it has failed.
    bodies: Vec<Option<Block>>,
    callers: Vec<Vec<usize>>,
    pending: Vec<usize>,
}

fn callees<'a>(steps: impl IntoIterator<Item = &'a Step>) -> Vec<usize> {
    steps.into_iter().filter_map(|step| if let Step::Call(callee, ..) = step { Some(*callee) } else { None }).collect()
}

/// The calls that come before any cell is marked.
fn idle_callees(block: &Block) -> Vec<usize> {
    let before = block.steps.iter().position(|step| matches!(step, Step::Read(_)));
    let mut found = callees(&block.steps[..before.unwrap_or(block.steps.len())]);
    if let (None, End::Branch(_, _, blocks)) = (before, &block.end) {
        found.extend(blocks.iter().flat_map(idle_callees));
    }
    found
}

impl Analysis<'_> {
    fn lookup(&mut self, predicate: usize, modes: Vec<Mode>) -> Option<usize> {
        let (number, new) = self.modes.insert((predicate, modes));
        if new {
            self.counts[predicate] += 1;
            self.bodies.push((self.counts[predicate] <= MODES).then(|| Block { steps: Vec::new(), end: End::Fail }));
            self.callers.push(Vec::new());
            self.pending.push(number);
        }
        self.bodies[number].as_ref().map(|_| number)
    }

    fn fail(&mut self, number: usize) {
        self.bodies[number] = None;
        self.pending.append(&mut self.callers[number]);
    }

    fn edges(&self, of: impl Fn(&Block) -> Vec<usize>) -> Vec<Vec<usize>> {
        self.bodies.iter().map(|body| body.as_ref().map(&of).unwrap_or_default()).collect()
    }

    fn settle(&mut self) {
        let guarantees = std::mem::take(&mut self.guarantees);
        while let Some(number) = self.pending.pop() {
            if self.bodies[number].is_none() {
                continue;
            }
            let (system, (predicate, modes)) = (self.system, self.modes.keys()[number].clone());
            let mut lookup =
                |callee, modes| self.lookup(callee, modes).inspect(|&callee| self.callers[callee].push(number));
            match tree::build(&system.definitions[predicate], &modes, &guarantees, &mut lookup) {
                Some(body) => self.bodies[number] = Some(body),
                None => self.fail(number),
            }
        }
        self.guarantees = guarantees;
    }

    /// Fails the procedures that could loop without marking a cell, or nest too deeply.
    fn prune(&mut self) -> bool {
        let (edges, mut failed) = (self.edges(|body| callees(body.all_steps())), on_cycle(&self.edges(idle_callees)));
        let mut heights = vec![0; edges.len()];
        for group in components(&edges) {
            let height =
                1 + group.iter().flat_map(|&member| &edges[member]).map(|&callee| heights[callee]).max().unwrap_or(0);
            group
                .into_iter()
                .for_each(|member| (heights[member], failed[member]) = (height, failed[member] || height > NESTING));
        }
        (0..failed.len()).filter(|&number| failed[number]).for_each(|number| self.fail(number));
        failed.contains(&true)
    }
}

impl Plan {
    /// Plans the checkers of all predicates.
    pub fn of(system: &System, states: &States) -> Plan {
        let count = system.definitions.len();
        let guarantees = (0..count).map(|predicate| Guarantees::of(system, states, predicate)).collect();
        let (modes, counts) = (Numbering::default(), vec![0; count]);
        let mut analysis = Analysis {
            system,
            guarantees,
            modes,
            counts,
            bodies: Vec::new(),
            callers: Vec::new(),
            pending: Vec::new(),
        };
        // So the mode in which all arguments are known has the number of its predicate.
        for (predicate, definition) in system.definitions.iter().enumerate() {
            analysis.lookup(predicate, vec![Mode::Known; definition.arity()]);
        }
        analysis.settle();
        while analysis.prune() {
            analysis.settle();
        }
        let edges = analysis.edges(|body| callees(body.all_steps()));
        let mut is_used = vec![false; edges.len()];
        reachable(&edges, (0..count).filter(|&entry| analysis.bodies[entry].is_some()))
            .into_iter()
            .for_each(|number| is_used[number] = true);
        let procedure = |((predicate, modes), body): ((usize, Vec<Mode>), Option<Block>)| Procedure {
            predicate,
            modes,
            group: 0,
            body: body.unwrap_or(Block { steps: Vec::new(), end: End::Fail }),
        };
        let mut procedures: Vec<Procedure> =
            analysis.modes.keys().iter().cloned().zip(analysis.bodies).map(procedure).collect();
        let groups: Vec<Vec<usize>> = components(&edges).into_iter().filter(|group| is_used[group[0]]).collect();
        let mut searched = vec![None; edges.len()];
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&member| procedures[member].group = number);
            let found =
                group.iter().flat_map(|&member| procedures[member].body.all_steps()).find_map(|step| match step {
                    Step::Defer(predicate, _) => Some(*predicate),
                    Step::Call(callee, ..) => searched[*callee],
                    _ => None,
                });
            group.iter().for_each(|&member| searched[member] = found);
        }
        let is_affine = affine::analyse(&procedures, &groups, &reversed(&edges));
        let entry = |predicate: usize| match is_used[predicate] {
            true => Entry {
                procedure: Some(predicate),
                searched: searched[predicate],
                is_affine: is_affine[predicate] && searched[predicate].is_none(),
                thread: thread::find(&procedures, predicate),
            },
            false => Entry { procedure: None, searched: Some(predicate), is_affine: false, thread: None },
        };
        Plan { entries: (0..count).map(entry).collect(), procedures, groups }
    }
}
