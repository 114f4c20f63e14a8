//! The on-the-fly fixed point: which states the unfoldings of each predicate have.
//!
//! States are settled in order of their smallest unfolding (Knuth's generalisation of Dijkstra's
//! algorithm), and each is joined once with those settled before it.

use super::inline::{Production, productions};
use super::join::{Calls, Join, OPEN, Outcome, Question};
use super::project::Roots;
use super::summary::{POINTS_TO, Summary, Tracking, UNSATISFIABLE};
use super::table::{StateTable, Tables};
use crate::automata::property::Property;
use crate::logic::system::{Call, System, Var};
use crate::support::budget::{Budget, Limit};
use crate::support::intern::{Interner, Slices};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;
use core::ops::{ControlFlow, Range};

/// How far a fixed point goes.
#[derive(Clone, Copy, Debug)]
pub enum Extent<'a> {
    /// All states.
    States,
    /// All states, and all transitions between satisfiable ones.
    Transitions,
    /// Up to the smallest unfolding of the first root that has the property.
    Smallest(&'a Property),
    /// Up to the first such unfolding that turns up.
    Any(&'a Property),
}

/// A limit, and the predicate whose rule was being joined when it was reached.
#[derive(Clone, Copy, Debug)]
pub struct Stopped {
    /// The limit.
    pub limit: Limit,
    /// The predicate.
    pub predicate: usize,
}

impl From<Stopped> for Limit {
    fn from(stopped: Stopped) -> Limit {
        stopped.limit
    }
}

/// The states of `roots` and of all that they call, as far as `extent` asks.
pub fn fixpoint(
    system: &System,
    roots: &[usize],
    tracking: Tracking,
    extent: Extent<'_>,
    budget: &mut Budget,
) -> Result<Tables, Stopped> {
    let goal = match extent {
        Extent::Smallest(property) | Extent::Any(property) => Some((roots[0], property)),
        Extent::States | Extent::Transitions => None,
    };
    let (productions, spliced) = productions(system, roots, goal.is_some());
    let mut uses = vec![Vec::new(); system.definitions.len()];
    for (number, production) in productions.iter().enumerate() {
        for (position, call) in production.body.calls.iter().enumerate() {
            uses[call.predicate].push((number, position));
        }
    }
    let widest = productions.iter().map(|production| production.body.arity).max().unwrap_or(0);
    let mut engine = Engine {
        tables: Tables::new(system, spliced),
        frontier: Frontier::default(),
        join: Join::default(),
        parameters: (1..=widest).collect(),
        tracking,
        extent,
        goal,
    };
    let setup = budget.spend(system.definitions.len() as u64);
    setup.map_err(|limit| Stopped { limit, predicate: roots.first().copied().unwrap_or(0) })?;
    let mut stop = false;
    for production in productions.iter().filter(|production| production.body.calls.is_empty()) {
        stop = stop || engine.fire(production, None, budget)?;
    }
    while let Some((predicate, is_goal)) = engine.settle() {
        if is_goal {
            engine.tables.found = Some(engine.tables.predicates[predicate].count() - 1);
            break;
        }
        for &(production, position) in &uses[predicate] {
            stop = stop || engine.fire(&productions[production], Some(position), budget)?;
        }
    }
    engine.resolve_transitions();
    Ok(engine.tables)
}

/// A state that has turned up, with the smallest unfolding known for it.
#[derive(Clone, Copy)]
struct Candidate {
    size: u64,
    rule: u32,
    children: u32,
    /// Its number in its predicate's table once it is settled, and [`OPEN`] before.
    settled: u32,
}

/// The states that have turned up, each keyed by its predicate followed by its summary.
#[derive(Default)]
struct Frontier {
    keys: Interner,
    candidates: Vec<Candidate>,
    children: Slices,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    key: Vec<u32>,
    /// Predicate, rule, candidate, then the children.
    transitions: Slices,
}

impl Frontier {
    fn offer(&mut self, production: &Production<'_>, summary: &[u32], children: &[u32], size: u64) -> usize {
        self.key.clear();
        self.key.push(production.predicate as u32);
        self.key.extend_from_slice(summary);
        let (number, new) = self.keys.insert(&self.key);
        let candidate =
            Candidate { size, rule: production.rule as u32, children: self.children.count() as u32, settled: OPEN };
        if new {
            self.candidates.push(candidate);
        } else if size < self.candidates[number].size && self.candidates[number].settled == OPEN {
            self.candidates[number] = candidate;
        } else {
            return number;
        }
        self.children.push(children);
        self.queue.push(Reverse((size, number)));
        number
    }

    fn record(&mut self, production: &Production<'_>, candidate: usize, children: &[u32]) {
        self.key.clear();
        self.key.extend([production.predicate as u32, production.rule as u32, candidate as u32]);
        self.key.extend_from_slice(children);
        self.transitions.push(&self.key);
    }

    /// The memory in use, counting the copy that settling makes.
    fn bytes(&self) -> usize {
        2 * (self.keys.bytes() + self.children.bytes()) + 40 * self.candidates.len() + 4 * self.transitions.bytes()
    }
}

/// The calls of a production when `trigger` has just got a new state. Earlier calls of the same
/// predicate keep to the old states, so that each combination comes up once.
struct Delta<'a> {
    calls: &'a [Call],
    tables: &'a [StateTable],
    trigger: usize,
}

impl Delta<'_> {
    #[inline(always)]
    fn table(&self, call: usize) -> &StateTable {
        &self.tables[self.calls[call].predicate]
    }

    fn total(&self, chosen: &[u32]) -> u64 {
        (0..chosen.len()).fold(0, |sum, call| sum.saturating_add(self.size(call, chosen[call] as usize)))
    }

    /// The smallest way to fill the open calls so that the calls do, or do not, have a points-to.
    fn complete(&self, chosen: &[u32], points_to: Option<bool>) -> Option<Vec<u32>> {
        let smallest = |call: usize, wanted: Option<bool>| -> Option<u32> {
            let range =
                if chosen[call] == OPEN { self.states(call) } else { chosen[call] as usize..chosen[call] as usize + 1 };
            let state = match wanted {
                Some(wanted) if range.len() > 1 => self.table(call).smallest_with_points_to(wanted)?,
                _ => range.start,
            };
            let has = Summary(self.summary(call, state)).has(POINTS_TO);
            (range.contains(&state) && wanted.is_none_or(|wanted| wanted == has)).then_some(state as u32)
        };
        let each = points_to.filter(|&wanted| !wanted);
        let mut filled: Vec<u32> = (0..chosen.len()).map(|call| smallest(call, each)).collect::<Option<_>>()?;
        if points_to == Some(true) {
            let extra = |&(call, state): &(usize, u32)| {
                self.size(call, state as usize) - self.size(call, filled[call] as usize)
            };
            let (call, state) =
                (0..chosen.len()).filter_map(|call| Some((call, smallest(call, points_to)?))).min_by_key(extra)?;
            filled[call] = state;
        }
        Some(filled)
    }
}

impl Calls for Delta<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.calls.len()
    }

    #[inline(always)]
    fn arguments(&self, call: usize) -> &[Var] {
        &self.calls[call].arguments
    }

    #[inline(always)]
    fn states(&self, call: usize) -> Range<usize> {
        let count = self.table(call).count();
        if call == self.trigger {
            count - 1..count
        } else if call < self.trigger && self.calls[call].predicate == self.calls[self.trigger].predicate {
            0..count - 1
        } else {
            0..count
        }
    }

    #[inline(always)]
    fn summary(&self, call: usize, state: usize) -> &[u32] {
        self.table(call).summary(state).0
    }

    #[inline(always)]
    fn size(&self, call: usize, state: usize) -> u64 {
        self.table(call).size(state)
    }
}

struct Engine<'a> {
    tables: Tables,
    frontier: Frontier,
    join: Join,
    parameters: Vec<Var>,
    tracking: Tracking,
    extent: Extent<'a>,
    goal: Option<(usize, &'a Property)>,
}

fn meets(goal: Option<(usize, &Property)>, predicate: usize, summary: &[u32]) -> bool {
    goal.is_some_and(|(root, property)| root == predicate && property.holds(Summary(summary)))
}

impl Engine<'_> {
    /// Moves the smallest candidate into its table, and says whether it meets the goal.
    fn settle(&mut self) -> Option<(usize, bool)> {
        let frontier = &mut self.frontier;
        loop {
            let Reverse((_, number)) = frontier.queue.pop()?;
            let candidate = &mut frontier.candidates[number];
            if candidate.settled == OPEN {
                let key = frontier.keys.get(number);
                let (predicate, summary) = (key[0] as usize, &key[1..]);
                let table = &mut self.tables.predicates[predicate];
                candidate.settled = table.count() as u32;
                table.push(summary, candidate.rule, frontier.children.get(candidate.children as usize), candidate.size);
                return Some((predicate, meets(self.goal, predicate, summary)));
            }
        }
    }

    /// Offers the results of a production, and says whether nothing more need be fired.
    fn fire(
        &mut self,
        production: &Production<'_>,
        trigger: Option<usize>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let Engine { tables, frontier, join, tracking, goal, .. } = self;
        let (body, predicate) = (&*production.body, production.predicate);
        let stopped = |limit| Stopped { limit, predicate };
        let calls = Delta { calls: &body.calls, tables: &tables.predicates, trigger: trigger.unwrap_or(0) };
        if (0..calls.count()).any(|call| calls.states(call).is_empty()) {
            return budget.spend(1).map(|()| false).map_err(stopped);
        }
        let exhaustive = matches!(self.extent, Extent::Transitions);
        let (hasty, mut live, mut full) = (matches!(self.extent, Extent::Any(_)), false, false);
        let room = budget.memory();
        let mut visit = |outcome: Outcome<'_>| {
            let mut offer = |summary: &[u32], chosen: &[u32]| {
                let candidate =
                    frontier.offer(production, summary, chosen, calls.total(chosen).saturating_add(production.size));
                if exhaustive && summary[0] & UNSATISFIABLE == 0 {
                    frontier.record(production, candidate, chosen);
                }
                full = frontier.bytes() > room;
                if full || hasty && meets(*goal, predicate, summary) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            match outcome {
                Outcome::Consistent(chosen, summary) => {
                    live = true;
                    offer(summary, chosen)
                }
                Outcome::Contradictory(_) if *tracking & UNSATISFIABLE == 0 => ControlFlow::Continue(()),
                Outcome::Contradictory(chosen) => {
                    let variants: &[(Option<bool>, u32)] = match (*tracking & POINTS_TO, body.cells.len()) {
                        (0, _) => &[(None, 0)],
                        (_, 0) => &[(Some(false), 0), (Some(true), POINTS_TO)],
                        _ => &[(None, POINTS_TO)],
                    };
                    variants.iter().try_for_each(|&(wanted, flag)| match calls.complete(chosen, wanted) {
                        Some(filled) => offer(&[UNSATISFIABLE | flag], &filled),
                        None => ControlFlow::Continue(()),
                    })
                }
            }
        };
        budget.spend(body.weight() / 4).map_err(stopped)?;
        let stop = if join.frame.load(body) {
            let interface = &self.parameters[..body.arity];
            let question =
                Question { interface, roots: Roots::INTERFACE, tracking: *tracking, exhaustive, first: trigger };
            join.run(&calls, &question, budget, visit).map_err(stopped)?
        } else {
            visit(Outcome::Contradictory(&vec![OPEN; calls.count()])).is_break()
        };
        tables.predicates[predicate].live_rules[production.rule] |= live;
        if full { Err(stopped(Limit::Memory)) } else { Ok(stop) }
    }

    fn resolve_transitions(&mut self) {
        for number in 0..self.frontier.transitions.count() {
            if let [predicate, rule, candidate, children @ ..] = self.frontier.transitions.get(number) {
                let state = self.frontier.candidates[*candidate as usize].settled as usize;
                self.tables.predicates[*predicate as usize].add_transition(state, *rule as usize, children);
            }
        }
    }
}
