//! The automaton's states, and its transition for one atom.

use super::super::problem::Problem;
use super::super::sources::Source;
use super::forest::{Forest, LOCAL, Term};
use super::grammar::Grammar;
use super::plug::{Plugger, Stage};
use super::schedule::{Atom, Step};
use crate::hashing::FxHashMap;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::automata::project::{Projector, Roots};
use sid_runtime::internal::support::{Numbering, make_set};
use sid_runtime::{Budget, Limit, SymbolicHeap, Var};
use std::rc::Rc;

/// A rough size of a forest or a remembered product, for the limit on memory.
const FOREST_BYTES: usize = 600;

/// What is definite about the visible variables of a part of the left side, and all its forests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct State {
    pub(super) summary: Vec<u32>,
    /// Sorted numbers in `Automaton::forests`. Their visible terms are positions in the summary.
    pub(super) forests: Vec<u32>,
}

impl State {
    /// Whether the right side fails after `other` only if it fails after this.
    pub(super) fn subsumes(&self, other: &State) -> bool {
        let mut theirs = other.forests.iter();
        self.summary == other.summary && self.forests.iter().all(|forest| theirs.any(|other| other == forest))
    }
}

/// One step of one rule.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    /// A number that no other step has.
    pub(super) id: usize,
    pub(super) rule: &'a SymbolicHeap,
    pub(super) before: &'a [Var],
    pub(super) step: &'a Step,
    pub(super) stage: Stage,
}

pub(super) struct Automaton {
    pub(super) grammar: Rc<Grammar>,
    pub(super) most_loose: usize,
    pub(super) has_pruned: bool,
    has_disequality: bool,
    /// The left side's variables that each of its rules has as its first parameters.
    keys: Vec<Var>,
    forests: Numbering<Forest>,
    /// A step with the summaries on both of its sides.
    situations: Numbering<(usize, Vec<u32>, Vec<u32>)>,
    /// What two forests give in a situation.
    products: FxHashMap<(u32, u32, u32), Vec<u32>>,
    projector: Projector,
}

impl Automaton {
    pub(super) fn new(problem: &Problem, grammar: Rc<Grammar>, most_loose: usize) -> Automaton {
        let (forests, situations) = Default::default();
        Automaton {
            grammar,
            most_loose,
            has_pruned: false,
            has_disequality: problem.right_has_disequality,
            keys: problem.keys.clone(),
            forests,
            situations,
            products: FxHashMap::default(),
            projector: Projector::default(),
        }
    }

    /// The state of the comparisons of `rule` alone, with all its variables visible.
    pub(super) fn start(&mut self, rule: &SymbolicHeap, stage: Stage) -> Option<State> {
        let (mut frame, mut summary) = (Frame::new(rule.variables.len()), Vec::new());
        let blank = frame.clone();
        rule.pure.iter().all(|atom| frame.compare(atom)).then_some(())?;
        self.projector.project(
            &frame,
            &(1..rule.variables.len()).collect::<Vec<_>>(),
            Roots::INTERFACE,
            0,
            &mut summary,
        );
        let goal = &self.grammar.goal;
        let forest = match stage {
            Stage::Rule => Some(Forest::default()),
            _ => Forest::piece(goal, None, (1..=goal.arity).map(|free| (free, free)), &blank),
        };
        Some(State {
            summary,
            forests: forest.into_iter().map(|forest| self.forests.insert(forest).0 as u32).collect(),
        })
    }

    /// Whether the state of a whole left side has a derivation of the right.
    pub(super) fn accepts(&self, state: &State) -> bool {
        state.forests.iter().any(|&forest| self.forests.keys()[forest as usize] == Forest::default())
    }

    /// The parameters of a nonterminal that only ever have one value, with the left side's variable for it.
    fn fixed_parameters(&self, nonterminal: usize, stage: Stage) -> impl Iterator<Item = (Var, Var)> {
        let variable = move |source: &Source| match *source {
            Source::One(0) => Some(0),
            Source::One(free) if stage == Stage::Rule => Some(self.keys.iter().position(|&key| key == free)? + 1),
            _ => None,
        };
        let sources = self.grammar.sources.of_parameters(nonterminal);
        (1..).zip(sources).filter_map(move |(parameter, source)| Some((parameter, variable(source)?)))
    }

    /// The forests of the atom alone, over the classes of `frame`.
    fn own_forests(&self, site: Site<'_>, callee: Option<&State>, frame: &Frame) -> Vec<(u32, Forest)> {
        match (site.step.atom, callee) {
            (Some(Atom::Cell(at)), _) => {
                let (cell, nonterminals) = (&site.rule.cells[at], self.grammar.nonterminals.iter().enumerate());
                let productions = nonterminals
                    .flat_map(|(head, nonterminal)| nonterminal.productions.iter().map(move |rule| (head, rule)));
                let fitting = productions.filter(|(_, rule)| {
                    rule.cells[0].fields.len() == cell.fields.len() && rule.cells[0].kind() == cell.kind()
                });
                (0..)
                    .zip(fitting.filter_map(|(head, rule)| {
                        let in_cell = rule.cells[0].variables().zip(cell.variables());
                        Forest::piece(rule, Some(head), in_cell.chain(self.fixed_parameters(head, site.stage)), frame)
                    }))
                    .collect()
            }
            (Some(Atom::Call(at)), Some(callee)) => self.placed(callee, &site.rule.calls[at].arguments, frame),
            _ => vec![(0, Forest::default())],
        }
    }

    fn placed(&self, state: &State, variables: &[Var], frame: &Frame) -> Vec<(u32, Forest)> {
        let class =
            |position: Term| if position == 0 { 0 } else { frame.find(variables[position as usize - 1]) as Term };
        state
            .forests
            .iter()
            .map(|&forest| (forest, self.forests.keys()[forest as usize].clone().mapped(class)))
            .collect()
    }

    /// The state after the step, where a call has the state `callee`; `None` if it has no model.
    pub(super) fn step(
        &mut self,
        site: Site<'_>,
        state: &State,
        callee: Option<&State>,
        budget: &mut Budget,
    ) -> Result<Option<State>, Limit> {
        budget.spend(4 + site.rule.variables.len() as u64)?;
        let mut frame = Frame::new(site.rule.variables.len());
        let consistent = frame.apply(&state.summary, site.before)
            && match (site.step.atom, callee) {
                (Some(Atom::Cell(at)), _) => frame.allocate(site.rule.cells[at].source),
                (Some(Atom::Outside(variable)), _) => frame.allocate(variable),
                (Some(Atom::Call(at)), Some(callee)) => frame.apply(&callee.summary, &site.rule.calls[at].arguments),
                _ => true,
            };
        if !consistent {
            return Ok(None);
        }
        let mut result = State { summary: Vec::new(), forests: Vec::new() };
        self.projector.project(&frame, &site.step.visible, Roots::INTERFACE, 0, &mut result.summary);
        let mut positions = vec![LOCAL; frame.variables()];
        for (position, &variable) in site.step.visible.iter().enumerate().rev() {
            positions[frame.find(variable)] = position as Term + 1;
        }
        positions[frame.find(0)] = 0;
        let visible: Vec<bool> = positions.iter().map(|&position| position != LOCAL).collect();
        let situation =
            (site.id, state.summary.clone(), callee.map(|callee| callee.summary.clone()).unwrap_or_default());
        let situation = self.situations.insert(situation).0 as u32;
        let (lefts, rights) = (self.placed(state, site.before, &frame), self.own_forests(site, callee, &frame));
        let most_ports = 2 * (site.step.visible.len() + self.most_loose) + 6;
        let mut plugger = Plugger {
            grammar: &self.grammar,
            frame: &frame,
            stage: site.stage,
            most_loose: self.most_loose,
            most_ports,
            has_pruned: false,
        };
        budget.spend((lefts.len() * rights.len() + 8 * (lefts.len() + rights.len())) as u64)?;
        for ((left, left_forest), (right, right_forest)) in
            lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
        {
            if !self.products.contains_key(&(situation, *left, *right)) {
                let (mut both, mut found) = (left_forest.beside(right_forest), Vec::new());
                both.hide(&visible, &frame, self.has_disequality);
                let mut keep = |forest: Forest| {
                    found.push(
                        self.forests.insert(forest.mapped(|class| positions[class as usize]).canonical()).0 as u32,
                    )
                };
                let outcome = plugger.reduce(both, budget, &mut keep);
                self.has_pruned |= plugger.has_pruned;
                outcome?;
                self.products.insert((situation, *left, *right), found);
                if (self.forests.keys().len() + self.products.len() / 8).saturating_mul(FOREST_BYTES) > budget.memory()
                {
                    return Err(Limit::Memory);
                }
            }
            result.forests.extend(&self.products[&(situation, *left, *right)]);
        }
        make_set(&mut result.forests);
        Ok(Some(result))
    }
}
