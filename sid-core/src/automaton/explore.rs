//! The paper's Algorithm 1 for any automaton. Its states are opaque, so every tuple of them is
//! tried, but each only once, and states are settled in order of their smallest unfolding.

use super::{HeapAutomaton, Run};
use sid_runtime::internal::automata::table::Tables;
use sid_runtime::internal::for_each_tuple;
use sid_runtime::internal::support::{Numbering, reachable};
use sid_runtime::{Budget, Limit, System};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The size of an unfolding, its state, and the rule and child states that give it.
type Candidate = (u64, usize, usize, Vec<u32>);

/// A rough size of a queued or recorded transition, for the limit on memory.
const TRANSITION_BYTES: usize = 256;

struct Exploration<'a, A: HeapAutomaton> {
    system: &'a System,
    automaton: &'a A,
    keeps_transitions: bool,
    states: Numbering<(usize, A::State)>,
    /// For each state, its number in its predicate's table once it is settled.
    settled: Vec<Option<usize>>,
    /// For each predicate, its settled states.
    by_predicate: Vec<Vec<usize>>,
    tables: Tables,
    queue: BinaryHeap<Reverse<Candidate>>,
    recorded: usize,
}

impl<A: HeapAutomaton> Exploration<'_, A> {
    /// Queues the transitions of a rule in which the call `trigger` has its newest state.
    fn fire(&mut self, predicate: usize, rule: usize, trigger: usize, budget: &mut Budget) -> Result<(), Limit> {
        let body = &self.system.definitions[predicate].rules[rule];
        let counts: Vec<usize> = body.calls.iter().map(|call| self.by_predicate[call.predicate].len()).collect();
        let bound = |call: usize| match call == trigger {
            true => 1,
            false => {
                counts[call]
                    - usize::from(call < trigger && body.calls[call].predicate == body.calls[trigger].predicate)
            }
        };
        for_each_tuple(&(0..counts.len()).map(bound).collect::<Vec<_>>(), |tuple| {
            budget.spend(body.weight())?;
            let children: Vec<u32> = (0..tuple.len())
                .map(|call| if call == trigger { counts[call] - 1 } else { tuple[call] } as u32)
                .collect();
            let pairs = || body.calls.iter().zip(&children).map(|(call, &child)| (call.predicate, child as usize));
            let size = pairs()
                .fold(1_u64, |size, (callee, child)| size.saturating_add(self.tables.predicates[callee].size(child)));
            let states: Vec<&A::State> =
                pairs().map(|(callee, child)| &self.states.keys()[self.by_predicate[callee][child]].1).collect();
            let (state, _) = self.states.insert((predicate, self.automaton.transition(body, &states)));
            self.settled.resize(self.states.keys().len(), None);
            if self.keeps_transitions || self.settled[state].is_none() {
                self.queue.push(Reverse((size, state, rule, children)));
            }
            let held = self.queue.len() + self.recorded + self.settled.len();
            if held.saturating_mul(TRANSITION_BYTES) > budget.memory() { Err(Limit::Memory) } else { Ok(()) }
        })
    }
}

pub(super) fn explore<A: HeapAutomaton>(
    system: &System,
    root: usize,
    automaton: &A,
    transitions: bool,
    budget: &mut Budget,
) -> Result<Run, Limit> {
    let count = system.definitions.len();
    let mut this = Exploration {
        system,
        automaton,
        keeps_transitions: transitions,
        states: Numbering::default(),
        settled: Vec::new(),
        by_predicate: vec![Vec::new(); count],
        tables: Tables::new(system, vec![false; count]),
        queue: BinaryHeap::new(),
        recorded: 0,
    };
    let (mut uses, mut accepted) = (vec![Vec::new(); count], Vec::new());
    for predicate in reachable(&system.call_graph(), [root]) {
        for (rule, body) in system.definitions[predicate].rules.iter().enumerate() {
            body.calls.iter().enumerate().for_each(|(at, call)| uses[call.predicate].push((predicate, rule, at)));
            if body.calls.is_empty() {
                this.fire(predicate, rule, 0, budget)?;
            }
        }
    }
    while let Some(Reverse((size, state, rule, children))) = this.queue.pop() {
        let predicate = this.states.keys()[state].0;
        let table = &mut this.tables.predicates[predicate];
        let (is_new, number) = (this.settled[state].is_none(), *this.settled[state].get_or_insert(table.count()));
        if is_new {
            table.push(&[0], rule as u32, &children, size);
            this.by_predicate[predicate].push(state);
        }
        if transitions {
            table.add_transition(number, rule, &children);
            this.recorded += 1;
        }
        if is_new && predicate == root && automaton.accepts(&this.states.keys()[state].1) {
            accepted.push(number);
            if !transitions {
                break;
            }
        }
        for &(caller, rule, call) in uses[predicate].iter().filter(|_| is_new) {
            this.fire(caller, rule, call, budget)?;
        }
    }
    Ok(Run { tables: this.tables, accepted })
}
