//! The two steps of the fixed point: settling a state, and firing a rule that calls its predicate.

use super::delta::Delta;
use super::forced::{Forced, ForcedJoins};
use super::frontier::Frontier;
use super::inline::Production;
use super::{Extent, Stopped};
use crate::automata::join::{Calls, Join, OPEN, Outcome, Question};
use crate::automata::project::Roots;
use crate::automata::summary::{POINTS_TO, Summary, Tracking, UNSATISFIABLE};
use crate::automata::table::Tables;
use crate::logic::system::Var;
use crate::support::budget::{Budget, Limit};
use alloc::{vec, vec::Vec};
use core::ops::ControlFlow;

/// What the fixed point is after.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    pub(super) root: usize,
    /// Whether the states of the root say nothing of its parameters.
    pub(super) is_closed: bool,
    pub(super) tracking: Tracking,
    pub(super) extent: Extent<'a>,
}

impl Aim<'_> {
    fn is_met_by(&self, predicate: usize, summary: Summary<'_>) -> bool {
        match self.extent {
            Extent::Smallest(property) | Extent::Any(property) => predicate == self.root && property.holds(summary),
            Extent::Satisfiable => predicate == self.root && !summary.has(UNSATISFIABLE),
            Extent::States | Extent::Transitions => false,
        }
    }

    fn needs_transitions(&self) -> bool {
        matches!(self.extent, Extent::Transitions)
    }
}

pub(super) struct Engine<'a> {
    productions: &'a [Production<'a>],
    aim: Aim<'a>,
    tables: Tables,
    frontier: Frontier,
    join: Join,
    forced: ForcedJoins,
    parameters: Vec<Var>,
    /// A state that will do has turned up, and only waits to be settled.
    has_enough: bool,
}

impl<'a> Engine<'a> {
    pub(super) fn new(tables: Tables, productions: &'a [Production<'a>], aim: Aim<'a>) -> Self {
        let widest = productions.iter().map(|production| production.body.arity).max().unwrap_or(0);
        Engine {
            productions,
            aim,
            tables,
            frontier: Frontier::default(),
            join: Join::default(),
            forced: ForcedJoins::new(productions, aim.tracking, aim.needs_transitions()),
            parameters: (1..=widest).collect(),
            has_enough: false,
        }
    }

    /// Settles a state and gives its predicate, unless none is left or it is the one sought.
    pub(super) fn settle(&mut self) -> Option<usize> {
        let predicate = self.frontier.settle(&mut self.tables)?;
        let table = &self.tables.predicates[predicate];
        let state = table.count() - 1;
        if self.aim.is_met_by(predicate, table.summary(state)) {
            self.tables.found = Some(state);
            return None;
        }
        Some(predicate)
    }

    /// Offers the results of a production in which the call `trigger` has its newest state.
    pub(super) fn fire(&mut self, number: usize, trigger: Option<usize>, budget: &mut Budget) -> Result<(), Stopped> {
        if self.has_enough {
            return Ok(());
        }
        let predicate = self.productions[number].predicate;
        self.join_calls(number, trigger, budget).map_err(|limit| Stopped { limit, predicate })
    }

    fn join_calls(&mut self, number: usize, trigger: Option<usize>, budget: &mut Budget) -> Result<(), Limit> {
        let (production, aim) = (&self.productions[number], self.aim);
        let body = &*production.body;
        let calls = Delta { calls: &body.calls, tables: &self.tables.predicates, trigger: trigger.unwrap_or(0) };
        let room = budget.memory().saturating_sub(self.join.bytes() + self.forced.bytes());
        let mut results =
            Results { production, aim, frontier: &mut self.frontier, room, is_live: false, is_full: false };

        let (parameters, is_closed) =
            (&self.parameters[..body.arity], aim.is_closed && production.predicate == aim.root);
        let forced = match is_closed && body.arity > 0 {
            true => Forced::Unknown,
            false => self.forced.join(number, body, &calls, budget)?,
        };
        let stopped = match forced {
            Forced::Nothing => false,
            Forced::One { summary, chosen } => results.offer(summary, chosen, &calls).is_break(),
            Forced::Unknown if (0..calls.count()).any(|call| calls.states(call).is_empty()) => return budget.spend(1),
            Forced::Unknown => {
                budget.spend(body.weight() / 4)?;
                let question = Question {
                    interface: if is_closed { &[] } else { parameters },
                    roots: if is_closed { Roots { free: parameters, interface: false } } else { Roots::INTERFACE },
                    tracking: aim.tracking,
                    exhaustive: aim.needs_transitions(),
                    first: trigger,
                };
                if self.join.frame.load(body) {
                    self.join.run(&calls, &question, budget, |outcome| results.take(outcome, &calls))?
                } else {
                    results.take(Outcome::Contradictory(&vec![OPEN; calls.count()]), &calls).is_break()
                }
            }
        };
        if results.is_full {
            return Err(Limit::Memory);
        }
        self.tables.predicates[production.predicate].live_rules[production.rule] |= results.is_live;
        self.has_enough = stopped;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Tables {
        self.frontier.hand_over_transitions(&mut self.tables);
        self.tables.shortcuts.forced = self.forced.count();
        self.tables.shortcuts.indexed = self.join.look_ups();
        self.tables
    }
}

/// Takes the results of one firing to the frontier.
struct Results<'a> {
    production: &'a Production<'a>,
    aim: Aim<'a>,
    frontier: &'a mut Frontier,
    /// The memory that the frontier may take.
    room: usize,
    /// Some result is satisfiable.
    is_live: bool,
    is_full: bool,
}

impl Results<'_> {
    fn take(&mut self, outcome: Outcome<'_>, calls: &Delta<'_>) -> ControlFlow<()> {
        match outcome {
            Outcome::Consistent(chosen, summary) => self.offer(summary, chosen, calls),
            Outcome::Contradictory(_) if self.aim.tracking & UNSATISFIABLE == 0 => ControlFlow::Continue(()),
            Outcome::Contradictory(chosen) => self.offer_contradiction(chosen, calls),
        }
    }

    /// Offers the smallest unsatisfiable unfoldings that agree with the states chosen so far.
    fn offer_contradiction(&mut self, chosen: &[u32], calls: &Delta<'_>) -> ControlFlow<()> {
        // Whether the calls must have a points-to, and the flag that results.
        let variants: &[(Option<bool>, u32)] = match (self.aim.tracking & POINTS_TO, self.production.body.cells.len()) {
            (0, _) => &[(None, 0)],
            (_, 0) => &[(Some(false), 0), (Some(true), POINTS_TO)],
            _ => &[(None, POINTS_TO)],
        };
        for &(wanted, flag) in variants {
            if let Some(filled) = calls.complete(chosen, wanted) {
                self.offer(&[UNSATISFIABLE | flag], &filled, calls)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Breaks if memory is full, or if any state that meets the aim will do and this one does.
    fn offer(&mut self, summary: &[u32], children: &[u32], calls: &Delta<'_>) -> ControlFlow<()> {
        let Results { production, aim, .. } = *self;
        let size = calls.total(children).saturating_add(production.size);
        let found = self.frontier.offer(production, summary, children, size);
        if !Summary(summary).has(UNSATISFIABLE) {
            self.is_live = true;
            if aim.needs_transitions() {
                self.frontier.record(production, found, children);
            }
        }
        self.is_full = self.frontier.bytes() > self.room;
        let will_do =
            !matches!(aim.extent, Extent::Smallest(_)) && aim.is_met_by(production.predicate, Summary(summary));
        if self.is_full || will_do { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
