//! What the search knows about a system before it sees a heap.

use crate::automata::frame::Frame;
use crate::logic::system::{SymbolicHeap, System, Var};
use crate::support::graph;
use alloc::{collections::VecDeque, vec, vec::Vec};

/// The least number of cells of a predicate that has no unfolding.
pub const NEVER: u64 = u64::MAX;
/// No heap is this large, and sums of such numbers do not overflow.
const HUGE: u64 = 1 << 33;

/// What is known of one rule.
#[derive(Clone, Debug, Default)]
pub struct RuleFacts {
    /// The least number of cells in an unfolding, or [`NEVER`].
    pub least_cells: u64,
    /// Whether one of its calls can lead back to its predicate.
    pub is_recursive: bool,
    /// Variables that it, or each unfolding of one of its calls, allocates.
    pub allocated: Vec<Var>,
}

/// What is known of one predicate.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// By rule.
    pub rules: Vec<RuleFacts>,
    /// The least number of cells in an unfolding, or [`NEVER`].
    pub least_cells: u64,
    /// Whether some unfolding has a cell.
    pub has_cells: bool,
    /// The parameters, from 0, that every unfolding allocates.
    pub always_allocated: Vec<usize>,
    /// The parameters, from 0, that some rule allocates.
    pub roots: Vec<usize>,
    /// Whether it can come back to itself without using or promising a cell.
    pub spins: bool,
    /// Whether a call is first settled as empty or not: it may be empty, and is part of a spin.
    pub splits: bool,
    /// Whether it takes single cells in any order: each rule is either pure, or one cell at an
    /// existential beside the same call again.
    pub commutes: bool,
}

/// What is known of each predicate.
#[derive(Clone, Debug)]
pub struct Analysis(pub Vec<Facts>);

/// Calls `update` on every predicate, and again whenever it has changed a callee.
fn stabilise(callers: &[Vec<usize>], order: &[usize], mut update: impl FnMut(usize) -> bool) {
    let (mut queue, mut queued): (VecDeque<usize>, _) = (order.iter().copied().collect(), vec![true; order.len()]);
    while let Some(predicate) = queue.pop_front() {
        queued[predicate] = false;
        if update(predicate) {
            queue.extend(callers[predicate].iter().filter(|&&caller| !core::mem::replace(&mut queued[caller], true)));
        }
    }
}

fn least_cells(rule: &SymbolicHeap, facts: &[Facts]) -> u64 {
    let sum = rule
        .calls
        .iter()
        .fold(rule.cells.len() as u64, |sum, call| sum.saturating_add(facts[call.predicate].least_cells));
    if sum == NEVER { NEVER } else { sum.min(HUGE) }
}

/// The sources of the rule's cells, and its arguments at the positions that `of` gives.
fn sources(rule: &SymbolicHeap, facts: &[Facts], of: fn(&Facts) -> &[usize]) -> Vec<Var> {
    let passed = rule.calls.iter().flat_map(|call| of(&facts[call.predicate]).iter().map(|&at| call.arguments[at]));
    rule.cells.iter().map(|cell| cell.source).chain(passed).collect()
}

/// For each parameter, whether the rule with this frame makes it equal to one of `variables`.
fn among(rule: &SymbolicHeap, frame: &Frame, variables: &[Var]) -> impl Iterator<Item = bool> {
    let mut listed = vec![false; rule.variables.len()];
    variables.iter().for_each(|&variable| listed[frame.find(variable)] = true);
    (1..=rule.arity).map(move |parameter| listed[frame.find(parameter)])
}

fn commutes(predicate: usize, rule: &SymbolicHeap) -> bool {
    match (rule.cells.as_slice(), rule.calls.as_slice()) {
        ([], []) => true,
        ([cell], [call]) => {
            cell.source > rule.arity && call.predicate == predicate && call.arguments.iter().copied().eq(1..=rule.arity)
        }
        _ => false,
    }
}

impl Analysis {
    /// Analyses `system`.
    pub fn of(system: &System) -> Analysis {
        let edges = system.call_graph();
        let (callers, components) = (graph::reversed(&edges), graph::components(&edges));
        let unknown = |arity| Facts { least_cells: NEVER, always_allocated: (0..arity).collect(), ..Facts::default() };
        let mut facts: Vec<Facts> = system.definitions.iter().map(|definition| unknown(definition.arity())).collect();
        stabilise(&callers, &components.concat(), |predicate| update(system, predicate, &mut facts));

        let mut component_of = vec![0; edges.len()];
        for (number, component) in components.iter().enumerate() {
            component.iter().for_each(|&predicate| component_of[predicate] = number);
        }
        // An edge for each call beside which the rule needs no cell.
        let mut free_steps = vec![Vec::new(); edges.len()];
        for (predicate, definition) in system.definitions.iter().enumerate() {
            facts[predicate].commutes =
                facts[predicate].roots.is_empty() && definition.rules.iter().all(|rule| commutes(predicate, rule));
            for rule in &definition.rules {
                let least_cells = least_cells(rule, &facts);
                let is_recursive =
                    rule.calls.iter().any(|call| component_of[call.predicate] == component_of[predicate]);
                let callees = rule.calls.iter().map(|call| call.predicate);
                free_steps[predicate]
                    .extend(callees.filter(|&callee| facts[callee].least_cells == least_cells && least_cells != NEVER));
                let allocated = sources(rule, &facts, |facts| &facts.always_allocated);
                facts[predicate].rules.push(RuleFacts { least_cells, is_recursive, allocated });
            }
        }
        for (predicate, spins) in graph::on_cycle(&free_steps).into_iter().enumerate().filter(|&(_, spins)| spins) {
            facts[predicate].spins = spins;
            let rules = system.definitions[predicate].rules.iter().filter(|rule| rule.cells.is_empty());
            for call in rules.flat_map(|rule| &rule.calls) {
                facts[call.predicate].splits = facts[call.predicate].least_cells == 0;
            }
        }
        Analysis(facts)
    }
}

/// Recomputes a predicate's facts from those of its callees, and returns whether they changed.
fn update(system: &System, predicate: usize, facts: &mut [Facts]) -> bool {
    let definition = &system.definitions[predicate];
    let mut new = Facts { least_cells: NEVER, ..Facts::default() };
    let (mut always, mut sometimes) = (vec![true; definition.arity()], vec![false; definition.arity()]);
    for rule in &definition.rules {
        new.least_cells = new.least_cells.min(least_cells(rule, facts));
        new.has_cells |= !rule.cells.is_empty() || rule.calls.iter().any(|call| facts[call.predicate].has_cells);
        let Some(frame) = Frame::of(rule) else { continue };
        let allocated = sources(rule, facts, |facts| &facts.always_allocated);
        always.iter_mut().zip(among(rule, &frame, &allocated)).for_each(|(all, this)| *all &= this);
        let rooted = sources(rule, facts, |facts| &facts.roots);
        sometimes.iter_mut().zip(among(rule, &frame, &rooted)).for_each(|(some, this)| *some |= this);
    }
    new.always_allocated = (0..always.len()).filter(|&at| always[at]).collect();
    new.roots = (0..sometimes.len()).filter(|&at| sometimes[at]).collect();
    let key = |facts: &Facts| (facts.least_cells, facts.has_cells, facts.always_allocated.len(), facts.roots.len());
    let changed = key(&new) != key(&facts[predicate]);
    facts[predicate] = new;
    changed
}
