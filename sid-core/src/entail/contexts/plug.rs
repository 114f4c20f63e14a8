//! Plugging pieces into each other, as late as possible.
//!
//! A port stays open while a cell outside the part could still take it up: that cell would have to
//! name some of its arguments, so they must be visible. A port that no cell outside can take up is
//! closed now, in every possible way. One that some could, but that no visible value ties to the
//! outside, is *loose*; a forest may keep only a few of those.

use super::super::sources::Source;
use super::contact::{Condition, Contact};
use super::forest::{Few, Forest, GOAL, Local, Port, Term};
use super::grammar::Grammar;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Budget, Call, Limit, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Stuck,
    Loose,
    Anchored,
}

/// Where in the left side a part lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// In a rule: the goal's holes are outside.
    Rule,
    /// In the left side itself, with atoms to come.
    Formula,
    /// It is all of the left side.
    End,
}

pub(super) struct Plugger<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) frame: &'a Frame,
    pub(super) stage: Stage,
    /// The most loose ports, and the most ports outside the goal.
    pub(super) most_loose: usize,
    pub(super) most_ports: usize,
    /// Set when those bounds drop a forest.
    pub(super) has_pruned: bool,
}

/// The argument at a position of a [`Condition`].
fn term_at(arguments: &[Term], position: usize) -> Term {
    if position == 0 { 0 } else { arguments[position - 1] }
}

impl Plugger<'_> {
    /// Whether a condition is known to fail on `arguments`.
    fn violates(&self, forest: &Forest, arguments: &[Term], &(left, right, equal): &Condition) -> bool {
        let (left, right) = (term_at(arguments, left), term_at(arguments, right));
        if equal { !forest.may_equal(left, right, self.frame) } else { left == right }
    }

    fn by_contact(&self, forest: &Forest, arguments: &[Term], contact: &Contact) -> Standing {
        let is_hidden = |&at: &usize| matches!(forest.kind(arguments[at]), Some(Local::Hidden { .. }));
        let is_visible = |&at: &usize| forest.kind(arguments[at]).is_none();
        if contact.touched.iter().any(is_hidden)
            || contact.location.iter().any(|at| is_visible(at) && self.frame.is_taken(arguments[*at] as Var))
            || contact.conditions.iter().any(|condition| self.violates(forest, arguments, condition))
        {
            Standing::Stuck
        } else if contact.touched.iter().any(|at| is_visible(at) && arguments[*at] != 0) {
            Standing::Anchored
        } else {
            Standing::Loose
        }
    }

    /// How a head stands with the holes of the goal, when those are outside.
    fn by_goal(&self, forest: &Forest, head: &Port) -> Standing {
        let (goal, own) = (&self.grammar.goal, &self.grammar.nonterminals[head.nonterminal as usize].own);
        let calls = goal.calls.iter().zip(&self.grammar.goal_contacts);
        let standing = |(call, free): (&Call, &Contact)| {
            let is_tied = |&at: &usize| {
                call.arguments[at] != 0
                    && forest.kind(head.arguments[at]).is_none()
                    && own.iter().any(|own| own.touched.contains(&at))
            };
            match self.by_contact(forest, &head.arguments, free) {
                Standing::Anchored if !free.touched.iter().any(is_tied) => Standing::Loose,
                standing => standing,
            }
        };
        calls
            .filter(|(call, _)| call.predicate == head.nonterminal as usize)
            .map(standing)
            .max()
            .unwrap_or(Standing::Stuck)
    }

    fn standing(&self, forest: &Forest, port: &Port) -> Standing {
        if self.stage == Stage::End {
            return Standing::Stuck;
        }
        let nonterminal = &self.grammar.nonterminals[port.nonterminal as usize];
        let contacts = if port.is_head { &nonterminal.callers } else { &nonterminal.own };
        let mut best = Standing::Stuck;
        for contact in contacts {
            best = best.max(self.by_contact(forest, &port.arguments, contact));
            if best == Standing::Anchored {
                break;
            }
        }
        match (self.stage, best) {
            (_, Standing::Loose) if port.piece == GOAL => Standing::Anchored,
            (Stage::Rule, Standing::Stuck | Standing::Loose) if port.is_head => best.max(self.by_goal(forest, port)),
            _ => best,
        }
    }

    /// Whether a port has a value that is private to a rule where only the goal's free variables go.
    fn hides_free_variable(&self, forest: &Forest) -> bool {
        forest.ports.iter().any(|port| {
            let is_hidden = |term: Term| matches!(forest.kind(term), Some(Local::Hidden { .. }));
            let mut positions =
                port.arguments.iter().zip(self.grammar.sources.of_parameters(port.nonterminal as usize));
            positions.any(|(&term, &source)| source != Source::Local && is_hidden(term))
        })
    }

    /// `forest` with the ports at `hole` and `head` plugged together.
    fn plugged(&self, forest: &Forest, hole: usize, head: usize) -> Option<Forest> {
        let (outer, inner) = (&forest.ports[hole], &forest.ports[head]);
        let pairs = || outer.arguments.iter().zip(&inner.arguments);
        if outer.is_head
            || !inner.is_head
            || outer.nonterminal != inner.nonterminal
            || outer.piece == inner.piece
            || !pairs().all(|(&a, &b)| forest.may_equal(a, b, self.frame))
        {
            return None;
        }
        let mut result = forest.clone();
        pairs().all(|(&a, &b)| result.compare(a, b, true, self.frame)).then_some(())?;
        result.ports.remove(hole.max(head));
        result.ports.remove(hole.min(head));
        result.ports.iter_mut().filter(|port| port.piece == inner.piece).for_each(|port| port.piece = outer.piece);
        Some(result)
    }

    /// All ways to close the port at `at`.
    fn close(&self, forest: &Forest, at: usize, pending: &mut Vec<Forest>) {
        let port = &forest.ports[at];
        let others = 0..forest.ports.len();
        pending.extend(others.filter_map(|other| {
            if port.is_head { self.plugged(forest, other, at) } else { self.plugged(forest, at, other) }
        }));
        if !port.is_head {
            self.close_empty(forest, at, pending);
        }
    }

    /// All ways for the hole at `at` to be empty.
    fn close_empty(&self, forest: &Forest, at: usize, pending: &mut Vec<Forest>) {
        let Port { nonterminal, arguments, .. } = &forest.ports[at];
        for case in &self.grammar.nonterminals[*nonterminal as usize].empty_cases {
            if case.iter().any(|condition| self.violates(forest, arguments, condition)) {
                continue;
            }
            let mut result = forest.clone();
            let mut assume = |&(left, right, equal): &Condition| {
                result.compare(term_at(arguments, left), term_at(arguments, right), equal, self.frame)
            };
            if case.iter().all(&mut assume) {
                result.ports.remove(at);
                pending.push(result);
            }
        }
    }

    /// Two holes with the same root. Only one of them can have the cell there, so the other is empty.
    fn rivals(&self, forest: &Forest) -> Option<[usize; 2]> {
        let mut roots: Few<(Term, usize)> = Few::new();
        for (at, hole) in forest.ports.iter().enumerate().filter(|(_, port)| !port.is_head) {
            let Some(root) = self.grammar.nonterminals[hole.nonterminal as usize].roots().next() else { continue };
            match roots.iter().find(|&&(term, _)| term == hole.arguments[root]) {
                Some(&(_, rival)) => return Some([rival, at]),
                None => roots.push((hole.arguments[root], at)),
            }
        }
        None
    }

    /// Hands `keep` each forest that comes of closing the ports that have to be closed.
    pub(super) fn reduce(
        &mut self,
        forest: Forest,
        budget: &mut Budget,
        keep: &mut dyn FnMut(Forest),
    ) -> Result<(), Limit> {
        let mut pending = vec![forest];
        while let Some(mut forest) = pending.pop() {
            budget.spend(8 + 3 * forest.ports.len() as u64)?;
            forest.substitute();
            if !forest.settle(self.frame) || self.stage == Stage::Rule && self.hides_free_variable(&forest) {
                continue;
            }
            let standings: Few<Standing> = forest.ports.iter().map(|port| self.standing(&forest, port)).collect();
            let with = |wanted: Standing| {
                standings.iter().enumerate().filter(move |&(_, &standing)| standing == wanted).map(|(at, _)| at)
            };
            // The port with the fewest open arguments has the fewest ways to be closed.
            let openness = |&at: &usize| {
                let port = &forest.ports[at];
                (!port.is_head, port.arguments.iter().filter(|&&term| forest.kind(term) == Some(Local::Open)).count())
            };
            if let Some(at) = with(Standing::Stuck).min_by_key(openness) {
                self.close(&forest, at, &mut pending);
                continue;
            }
            if let Some(rivals) = self.rivals(&forest) {
                rivals.into_iter().for_each(|at| self.close_empty(&forest, at, &mut pending));
                continue;
            }
            let (loose, ports) =
                (with(Standing::Loose).count(), forest.ports.iter().filter(|port| port.piece != GOAL).count());
            if loose > self.most_loose {
                // Not all of the first `most_loose + 1` can stay.
                self.has_pruned = true;
                with(Standing::Loose).take(self.most_loose + 1).for_each(|at| self.close(&forest, at, &mut pending));
            } else if ports > self.most_ports {
                self.has_pruned = true;
                let holes = forest.ports.iter().rposition(|port| !port.is_head && port.piece != GOAL);
                holes.into_iter().for_each(|at| self.close(&forest, at, &mut pending));
            } else {
                keep(forest);
            }
        }
        Ok(())
    }
}
