//! The automaton's run over the left side. Only states with minimal sets of forests are kept: more
//! forests can only help the right side. A run that the budget cuts short can be resumed.

use super::plug::Stage;
use super::schedule::{Atom, Step, schedule};
use super::transition::{Automaton, Site, State};
use sid_runtime::internal::support::{Numbering, components, make_set, reachable};
use sid_runtime::{Budget, Limit, SymbolicHeap, System, Unfolding, Var};

/// A counter-model that applies more rules than this is not written out.
const LARGEST_WITNESS: usize = 10_000;

/// A state and one way to it.
struct Node {
    state: State,
    /// The rule, by its number in its predicate.
    rule: usize,
    /// The node before the last step.
    previous: Option<usize>,
    /// If that step took in a call, which one, and the callee's node.
    call: Option<(usize, usize)>,
}

/// The progress on one rule, or on a left side.
pub(super) struct Progress {
    first_id: usize,
    steps: Vec<Step>,
    all: Vec<Var>,
    /// The nodes before each step, and after the last.
    levels: Vec<Vec<usize>>,
    /// The pairs of a node and a callee's node that have been combined.
    done: Numbering<(usize, Option<usize>)>,
}

pub(super) struct Run {
    pub(super) automaton: Automaton,
    nodes: Vec<Node>,
    /// By predicate: its nodes, whether they are all there, and the progress on its rules.
    tables: Vec<Vec<usize>>,
    is_complete: Vec<bool>,
    rules: Vec<Vec<Progress>>,
    ids: usize,
}

/// Adds `node` to an antichain, unless a member subsumes it.
fn admit(nodes: &[Node], antichain: &mut Vec<usize>, node: usize) -> bool {
    let state = &nodes[node].state;
    if antichain.iter().any(|&member| nodes[member].state.subsumes(state)) {
        return false;
    }
    antichain.retain(|&member| !state.subsumes(&nodes[member].state));
    antichain.push(node);
    true
}

impl Run {
    pub(super) fn new(automaton: Automaton) -> Run {
        Run { automaton, nodes: Vec::new(), tables: Vec::new(), is_complete: Vec::new(), rules: Vec::new(), ids: 0 }
    }

    /// The progress before any step. `number` is that of the rule, and `None` for a left side.
    pub(super) fn begin(
        &mut self,
        rule: &SymbolicHeap,
        number: Option<usize>,
        outside: &[Var],
        budget: &mut Budget,
    ) -> Result<Progress, Limit> {
        let steps = schedule(rule, outside, number.map_or(0, |_| rule.arity), budget)?;
        let mut levels = vec![Vec::new(); steps.len() + 1];
        if let Some(state) = self.automaton.start(rule, number.map_or(Stage::Formula, |_| Stage::Rule)) {
            levels[0].push(self.nodes.len());
            self.nodes.push(Node { state, rule: number.unwrap_or(0), previous: None, call: None });
        }
        self.ids += steps.len();
        Ok(Progress {
            first_id: self.ids - steps.len(),
            steps,
            all: (1..rule.variables.len()).collect(),
            levels,
            done: Numbering::default(),
        })
    }

    /// Takes all steps that have not been taken.
    fn advance(
        &mut self,
        rule: &SymbolicHeap,
        progress: &mut Progress,
        is_formula: bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Progress { first_id, steps, all, levels, done } = progress;
        for (at, step) in steps.iter().enumerate() {
            let stage = if !is_formula {
                Stage::Rule
            } else if at + 1 < steps.len() {
                Stage::Formula
            } else {
                Stage::End
            };
            let site = Site {
                id: *first_id + at,
                rule,
                before: if at == 0 { all } else { &steps[at - 1].visible },
                step,
                stage,
            };
            let callees: Vec<Option<(usize, usize)>> = match step.atom {
                Some(Atom::Call(call)) => {
                    self.tables[rule.calls[call].predicate].iter().map(|&node| Some((call, node))).collect()
                }
                _ => vec![None],
            };
            budget.spend(1 + (levels[at].len() * callees.len()) as u64)?;
            for (previous, &call) in
                levels[at].clone().into_iter().flat_map(|node| callees.iter().map(move |call| (node, call)))
            {
                let callee = call.map(|(_, node)| node);
                if done.find(&(previous, callee)).is_some() {
                    continue;
                }
                budget.spend(levels[at + 1].len() as u64 / 4)?;
                if let Some(state) = self.automaton.step(
                    site,
                    &self.nodes[previous].state,
                    callee.map(|node| &self.nodes[node].state),
                    budget,
                )? {
                    self.nodes.push(Node { state, rule: self.nodes[previous].rule, previous: Some(previous), call });
                    if !admit(&self.nodes, &mut levels[at + 1], self.nodes.len() - 1) {
                        self.nodes.pop();
                    }
                }
                done.insert((previous, callee));
            }
        }
        Ok(())
    }

    /// One pass over the rules of a predicate. Returns whether it got a new state.
    fn pass(
        &mut self,
        system: &System,
        predicate: usize,
        progress: &mut Vec<Progress>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut changed = false;
        for (number, rule) in system.definitions[predicate].rules.iter().enumerate() {
            if progress.len() == number {
                progress.push(self.begin(rule, Some(number), &[], budget)?);
            }
            self.advance(rule, &mut progress[number], false, budget)?;
            for &node in progress[number].levels.last().into_iter().flatten() {
                changed |= admit(&self.nodes, &mut self.tables[predicate], node);
            }
        }
        Ok(changed)
    }

    /// Finds the states of all that `left` calls.
    fn saturate(&mut self, system: &System, left: &SymbolicHeap, budget: &mut Budget) -> Result<(), Limit> {
        let (edges, count) = (system.call_graph(), system.definitions.len());
        budget.spend(4 * count as u64)?;
        self.tables.resize(count, Vec::new());
        self.is_complete.resize(count, false);
        self.rules.resize_with(count, Vec::new);
        let mut is_needed = vec![false; count];
        reachable(&edges, left.calls.iter().map(|call| call.predicate))
            .into_iter()
            .for_each(|predicate| is_needed[predicate] = true);
        for component in components(&edges) {
            let mut changed = is_needed[component[0]] && !self.is_complete[component[0]];
            while std::mem::take(&mut changed) {
                for &predicate in &component {
                    let mut progress = std::mem::take(&mut self.rules[predicate]);
                    let outcome = self.pass(system, predicate, &mut progress, budget);
                    self.rules[predicate] = progress;
                    changed |= outcome?;
                }
            }
            self.is_complete[component[0]] |= is_needed[component[0]];
        }
        Ok(())
    }

    /// The node of an unfolding of `left` for which no derivation of the right side was found.
    pub(super) fn rejected(
        &mut self,
        system: &System,
        left: &SymbolicHeap,
        progress: &mut Progress,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Limit> {
        self.saturate(system, left, budget)?;
        self.advance(left, progress, true, budget)?;
        Ok(progress
            .levels
            .last()
            .into_iter()
            .flatten()
            .copied()
            .find(|&node| !self.automaton.accepts(&self.nodes[node].state)))
    }

    /// That unfolding, unless it is very large.
    pub(super) fn unfolding(&self, system: &System, left: &SymbolicHeap, node: usize) -> Option<Unfolding> {
        let (mut choices, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            choices.push(self.nodes[node].rule);
            let steps = std::iter::successors(Some(&self.nodes[node]), |node| {
                node.previous.map(|previous| &self.nodes[previous])
            });
            let mut calls: Vec<(usize, usize)> = steps.filter_map(|node| node.call).collect();
            make_set(&mut calls);
            pending.extend(calls.into_iter().rev().map(|(_, callee)| callee));
            if choices.len() > LARGEST_WITNESS {
                return None;
            }
        }
        Some(Unfolding::of(system, left, choices.into_iter().skip(1)))
    }
}
