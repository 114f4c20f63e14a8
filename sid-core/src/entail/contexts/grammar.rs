//! The right side as a grammar in which each production has exactly one cell, and the ways in which
//! each predicate can be empty are listed apart.

use super::super::problem::Problem;
use crate::rewrite::{normalised, occurrences, restrict, substituted};
use sid_runtime::internal::automata::fixpoint::{Extent, fixpoint};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::automata::summary::{EQUAL, Fact};
use sid_runtime::internal::search::Analysis;
use sid_runtime::internal::support::Numbering;
use sid_runtime::{Budget, Call, Limit, Name, PointsTo, SymbolicHeap, Var};

/// Rules without a cell are unfolded until they have one, but not past this many more calls.
const EXTRA_CALLS: usize = 3;

/// The arguments of a call that a cell mentions, and so must be able to name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Contact {
    pub(super) touched: Vec<usize>,
    /// Those of them that are the cell's own location.
    pub(super) location: Vec<usize>,
}

impl Contact {
    fn between(rule: &SymbolicHeap, frame: &Frame, arguments: impl Iterator<Item = Var> + Clone) -> Contact {
        let cell = &rule.cells[0];
        let among = |variables: &[Var]| {
            let positions = arguments.clone().enumerate();
            positions
                .filter(|&(_, argument)| variables.iter().any(|&other| frame.are_equal(argument, other)))
                .map(|(at, _)| at)
                .collect()
        };
        Contact { touched: among(&cell.variables().collect::<Vec<_>>()), location: among(&[cell.source]) }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Nonterminal {
    pub(super) productions: Vec<SymbolicHeap>,
    /// Each is a conjunction of comparisons between positions, where 0 is null.
    pub(super) empty_cases: Vec<Vec<(usize, usize, bool)>>,
    /// How the cells of its productions meet its parameters.
    pub(super) own: Vec<Contact>,
    /// How the cells of the productions that call it meet the arguments.
    pub(super) callers: Vec<Contact>,
    /// By position, whether some call passes there what is not null or a free variable of the goal.
    pub(super) is_local: Vec<bool>,
}

pub(super) struct Grammar {
    pub(super) nonterminals: Vec<Nonterminal>,
    /// The right side, with calls in place of its cells.
    pub(super) goal: SymbolicHeap,
    /// The name of a predicate that lost derivations on the way here.
    pub(super) truncated: Option<String>,
    /// The name of a predicate that has a call which its cells do not lead to.
    pub(super) disconnected: Option<String>,
    /// For each nonterminal, the positions that it may allocate.
    roots: Vec<Vec<usize>>,
}

fn key(rule: &SymbolicHeap) -> Vec<usize> {
    let cells = rule.cells.iter().flat_map(|cell| [cell.kind() as usize, cell.fields.len()]);
    let shapes =
        cells.chain(rule.calls.iter().map(|call| call.predicate)).chain(rule.pure.iter().map(|atom| atom.equal.into()));
    [rule.cells.len(), rule.calls.len(), rule.pure.len()].into_iter().chain(shapes).chain(occurrences(rule)).collect()
}

impl Grammar {
    pub(super) fn new(problem: &Problem, budget: &mut Budget) -> Result<Grammar, Limit> {
        let mut goal = [problem.right.clone()];
        let (system, [goal]) = (restrict(&problem.system, &mut goal), goal);
        let (analysis, count) = (Analysis::of(&system).0, system.definitions.len());
        let roots = analysis.iter().map(|facts| facts.roots.clone()).collect();
        let mut this = Grammar {
            nonterminals: vec![Nonterminal::default(); count],
            goal,
            truncated: None,
            disconnected: None,
            roots,
        };

        let empty = fixpoint(&system.without_cells(), &(0..count).collect::<Vec<_>>(), 0, Extent::States, budget)?;
        let widest = system
            .definitions
            .iter()
            .flat_map(|definition| &definition.rules)
            .map(|rule| rule.calls.len())
            .max()
            .unwrap_or(0);
        for (predicate, definition) in system.definitions.iter().enumerate() {
            let comparison = |(kind, left, right): Fact| (left, right, kind == EQUAL);
            let cases = empty.predicates[predicate]
                .satisfiable()
                .map(|(_, summary)| summary.facts().into_iter().map(comparison).collect());
            this.nonterminals[predicate].empty_cases = cases.collect();
            let (mut pending, mut seen) = (definition.rules.clone(), Numbering::default());
            while let Some(rule) = pending.pop() {
                budget.spend(4 * rule.weight())?;
                let Some(rule) = normalised(&rule).filter(|rule| seen.insert(key(rule)).1) else { continue };
                if !rule.cells.is_empty() {
                    this.add(predicate, rule, &definition.name, budget)?;
                } else if rule.calls.len() > widest + EXTRA_CALLS {
                    this.truncated = Some(definition.name.text.clone());
                } else if let Some(at) = rule.calls.iter().position(|call| analysis[call.predicate].has_cells) {
                    pending.extend(
                        system.definitions[rule.calls[at].predicate]
                            .rules
                            .iter()
                            .map(|callee| substituted(&rule, at, callee)),
                    );
                }
            }
        }
        let mut shapes = Numbering::default();
        let first = this.nonterminals.len();
        for cell in std::mem::take(&mut this.goal.cells) {
            let (number, new) = shapes.insert((cell.kind(), cell.fields.len()));
            if new {
                let mut rule = SymbolicHeap::emp(&vec![Name::default(); cell.fields.len() + 1], cell.span);
                rule.cells.push(PointsTo::new(1, (2..=rule.arity).map(Some).collect(), cell.record.clone(), cell.span));
                let nonterminal = this.fresh(Vec::new());
                this.add(nonterminal, rule, &Name::default(), budget)?;
            }
            this.goal.calls.push(Call::new(first + number, cell.variables().collect(), cell.span));
        }
        this.mark_local_positions();
        Ok(this)
    }

    fn mark_local_positions(&mut self) {
        let mut local: Vec<Vec<bool>> = vec![Vec::new(); self.nonterminals.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let productions = self
                .nonterminals
                .iter()
                .enumerate()
                .flat_map(|(at, it)| it.productions.iter().map(move |rule| (Some(at), rule)));
            for (caller, rule) in productions.chain([(None, &self.goal)]) {
                for call in &rule.calls {
                    local[call.predicate].resize(call.arguments.len(), false);
                    for (at, &argument) in call.arguments.iter().enumerate().filter(|&(_, &argument)| argument != 0) {
                        let is_local = argument > rule.arity
                            || caller.is_some_and(|caller| local[caller].get(argument - 1) == Some(&true));
                        changed |= is_local && !std::mem::replace(&mut local[call.predicate][at], true);
                    }
                }
            }
        }
        self.nonterminals.iter_mut().zip(local).for_each(|(nonterminal, local)| nonterminal.is_local = local);
    }

    fn fresh(&mut self, roots: Vec<usize>) -> usize {
        self.nonterminals.push(Nonterminal::default());
        self.roots.push(roots);
        self.nonterminals.len() - 1
    }

    /// Adds a rule with a cell or more. It keeps one, and hands the others on to new nonterminals.
    fn add(&mut self, nonterminal: usize, rule: SymbolicHeap, origin: &Name, budget: &mut Budget) -> Result<(), Limit> {
        let mut pending = vec![(nonterminal, rule)];
        while let Some((nonterminal, mut rule)) = pending.pop() {
            budget.spend(rule.weight() * rule.cells.len() as u64)?;
            let kept = rule.cells.iter().position(|cell| cell.source <= rule.arity).unwrap_or(0);
            rule.cells.swap(0, kept);
            while rule.cells.len() > 1 {
                let (part, arguments) = self.detach(&mut rule);
                let helper = self.fresh(vec![0]);
                rule.calls.push(Call::new(helper, arguments, rule.span));
                pending.push((helper, part));
            }
            let Some(frame) = Frame::of(&rule) else { continue };
            let note = |contacts: &mut Vec<Contact>, contact| {
                contacts.extend((!contacts.contains(&contact)).then_some(contact))
            };
            for call in &rule.calls {
                let contact = Contact::between(&rule, &frame, call.arguments.iter().copied());
                let roots = &self.roots[call.predicate];
                if !roots.is_empty() && !roots.iter().any(|root| contact.touched.contains(root)) {
                    self.disconnected = Some(origin.text.clone());
                }
                note(&mut self.nonterminals[call.predicate].callers, contact);
            }
            let own = Contact::between(&rule, &frame, 1..=rule.arity);
            if own.location.is_empty() {
                self.disconnected = Some(origin.text.clone());
            }
            note(&mut self.nonterminals[nonterminal].own, own);
            self.nonterminals[nonterminal].productions.push(rule);
        }
        Ok(())
    }

    /// Takes out a cell after the first, with the atoms that hang from it and not from the first.
    /// Returns them as a rule, and its arguments.
    fn detach(&self, rule: &mut SymbolicHeap) -> (SymbolicHeap, Vec<Var>) {
        let near: Vec<Var> = rule.cells[0].variables().chain([0]).collect();
        let next = (1..rule.cells.len()).find(|&at| near.contains(&rule.cells[at].source)).unwrap_or(1);
        let mut part = SymbolicHeap::emp(&rule.variables[1..], rule.span);
        part.cells.push(rule.cells.remove(next));
        let hangs = |part: &SymbolicHeap, root: Var| {
            !near.contains(&root) && part.cells.iter().any(|cell| cell.variables().any(|other| other == root))
        };
        while let Some(at) = (1..rule.cells.len()).find(|&at| hangs(&part, rule.cells[at].source)) {
            part.cells.push(rule.cells.remove(at));
        }
        let moved = rule
            .calls
            .extract_if(.., |call| self.roots[call.predicate].iter().any(|&root| hangs(&part, call.arguments[root])));
        part.calls = moved.collect();
        let mut shared = Numbering::default();
        let is_shared = |variable: Var| variable <= rule.arity || occurrences(rule).any(|other| other == variable);
        for variable in
            [0, part.cells[0].source].into_iter().chain(occurrences(&part).filter(|&variable| is_shared(variable)))
        {
            shared.insert(variable);
        }
        let arguments = shared.keys()[1..].to_vec();
        occurrences(&part).for_each(|variable| _ = shared.insert(variable));
        let to: Vec<Var> = (0..rule.variables.len()).map(|variable| shared.find(&variable).unwrap_or(0)).collect();
        part.arity = arguments.len();
        part.variables.truncate(shared.keys().len());
        part.cells = part.cells.iter().map(|cell| cell.renamed(&to)).collect();
        part.calls = part.calls.iter().map(|call| call.renamed(&to)).collect();
        (part, arguments)
    }
}
