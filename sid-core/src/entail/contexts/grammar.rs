//! The right side as a grammar in which each production has exactly one cell, and the ways in which
//! each predicate can be empty are listed apart.

use super::super::problem::Problem;
use super::super::sources::{Scope, Sources};
use super::contact::{Condition, Contact};
use super::goal::with_existentials_defined;
use crate::rewrite::{normalised, occurrences, restrict, substituted};
use sid_runtime::internal::automata::fixpoint::{Extent, fixpoint};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::automata::summary::{EQUAL, Fact};
use sid_runtime::internal::search::Analysis;
use sid_runtime::internal::support::Numbering;
use sid_runtime::{Budget, Call, Definition, Limit, Name, PointsTo, SymbolicHeap, System, Var};

/// Rules without a cell are unfolded until they have one, but not past this many more calls.
const EXTRA_CALLS: usize = 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Nonterminal {
    /// The predicate that it is, or is a part of.
    origin: String,
    pub(super) productions: Vec<SymbolicHeap>,
    pub(super) empty_cases: Vec<Vec<Condition>>,
    /// How the cells of its productions meet its parameters.
    pub(super) own: Vec<Contact>,
    /// How the cells of the productions that call it meet the arguments.
    pub(super) callers: Vec<Contact>,
}

impl Nonterminal {
    /// The arguments that are the location of a cell unless the call is empty.
    pub(super) fn roots(&self) -> impl Iterator<Item = usize> {
        let candidates = self.own.first().into_iter().flat_map(|first| first.location.iter().copied());
        candidates.filter(|at| self.own.iter().all(|contact| contact.location.contains(at)))
    }

    /// Whether it has a root, which the cell of each caller mentions.
    fn is_rooted(&self) -> bool {
        let is_mentioned = |root: usize| self.callers.iter().all(|contact| contact.touched.contains(&root));
        self.productions.is_empty() || self.roots().any(is_mentioned)
    }
}

pub(super) struct Grammar {
    pub(super) nonterminals: Vec<Nonterminal>,
    /// The right side, with calls in place of its cells.
    pub(super) goal: SymbolicHeap,
    /// For each of those calls, how the rest of the heap meets it: at the goal's free variables.
    pub(super) goal_contacts: Vec<Contact>,
    pub(super) sources: Sources,
    /// The name of a predicate that lost derivations on the way here.
    pub(super) truncated: Option<String>,
    /// For each nonterminal, its root or else the positions that it may allocate.
    allocated: Vec<Vec<usize>>,
}

fn key(rule: &SymbolicHeap) -> Vec<usize> {
    let cells = rule.cells.iter().flat_map(|cell| [cell.kind() as usize, cell.fields.len()]);
    let shapes =
        cells.chain(rule.calls.iter().map(|call| call.predicate)).chain(rule.pure.iter().map(|atom| atom.equal.into()));
    [rule.cells.len(), rule.calls.len(), rule.pure.len()].into_iter().chain(shapes).chain(occurrences(rule)).collect()
}

/// The cell that a rule keeps: its first at a parameter.
fn first_cell(rule: &SymbolicHeap) -> Option<usize> {
    rule.cells.iter().position(|cell| cell.source <= rule.arity)
}

/// The argument at which all rules that have a cell have their first, if there is one.
fn written_root(definition: &Definition) -> Option<usize> {
    let with_cells = definition.rules.iter().filter(|rule| !rule.cells.is_empty());
    let mut sources = with_cells.map(|rule| Some(rule.cells[first_cell(rule)?].source));
    let root = sources.next()??;
    sources.all(|source| source == Some(root)).then_some(root - 1)
}

/// The predicates that the right side needs, and the right side over them.
fn right_side(problem: &Problem) -> (System, SymbolicHeap) {
    let mut goal = [problem.right.clone()];
    let (system, [goal]) = (restrict(&problem.system, &mut goal), goal);
    (system, goal)
}

impl Grammar {
    /// The grammar that proofs use.
    pub(super) fn new(problem: &Problem, budget: &mut Budget) -> Result<Grammar, Limit> {
        let (mut system, goal) = right_side(problem);
        let goal = with_existentials_defined(&mut system, goal);
        Grammar::of(&system, goal, budget)
    }

    /// That of the right side as it is written, for messages.
    pub(super) fn as_written(problem: &Problem, budget: &mut Budget) -> Result<Grammar, Limit> {
        let (system, goal) = right_side(problem);
        Grammar::of(&system, goal, budget)
    }

    fn of(system: &System, goal: SymbolicHeap, budget: &mut Budget) -> Result<Grammar, Limit> {
        let (analysis, count) = (Analysis::of(system).0, system.definitions.len());
        let likely = |(definition, may_allocate)| written_root(definition).map_or(may_allocate, |root| vec![root]);
        let allocated =
            system.definitions.iter().zip(analysis.iter().map(|facts| facts.roots.clone())).map(likely).collect();
        let mut this = Grammar {
            nonterminals: vec![Nonterminal::default(); count],
            goal,
            goal_contacts: Vec::new(),
            sources: Sources::default(),
            truncated: None,
            allocated,
        };

        let empty = fixpoint(&system.without_cells(), &(0..count).collect::<Vec<_>>(), 0, Extent::States, budget)?;
        let widest = system
            .definitions
            .iter()
            .flat_map(|definition| &definition.rules)
            .map(|rule| rule.calls.len())
            .max()
            .unwrap_or(0);
        // A call whose rules all have a cell ends the unfolding at once, and one of the predicate itself may never.
        let nearest_cell = |predicate: usize, rule: &SymbolicHeap| {
            let is_direct = |callee: usize| system.definitions[callee].rules.iter().all(|rule| !rule.cells.is_empty());
            let with_cells = (0..rule.calls.len()).filter(|&at| analysis[rule.calls[at].predicate].has_cells);
            with_cells.min_by_key(|&at| (!is_direct(rule.calls[at].predicate), rule.calls[at].predicate == predicate))
        };
        for (predicate, definition) in system.definitions.iter().enumerate() {
            let comparison = |(kind, left, right): Fact| (left, right, kind == EQUAL);
            let cases = empty.predicates[predicate]
                .satisfiable()
                .map(|(_, summary)| summary.facts().into_iter().map(comparison).collect());
            this.nonterminals[predicate].empty_cases = cases.collect();
            this.nonterminals[predicate].origin = definition.name.text.clone();
            let (mut pending, mut seen) = (definition.rules.clone(), Numbering::default());
            while let Some(rule) = pending.pop() {
                budget.spend(4 * rule.weight())?;
                let Some(rule) = normalised(&rule).filter(|rule| seen.insert(key(rule)).1) else { continue };
                if !rule.cells.is_empty() {
                    this.add(predicate, rule, budget)?;
                } else if rule.calls.len() > widest + EXTRA_CALLS {
                    this.truncated = Some(definition.name.text.clone());
                } else if let Some(at) = nearest_cell(predicate, &rule) {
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
                let nonterminal = this.fresh(String::new(), Vec::new());
                this.add(nonterminal, rule, budget)?;
            }
            this.goal.calls.push(Call::new(first + number, cell.variables().collect(), cell.span));
        }
        let at_free_variables = |call: &Call| Contact {
            touched: (0..call.arguments.len()).filter(|&at| call.arguments[at] <= this.goal.arity).collect(),
            ..Contact::default()
        };
        this.goal_contacts = this.goal.calls.iter().map(at_free_variables).collect();
        this.sources = this.find_sources();
        Ok(this)
    }

    fn find_sources(&self) -> Sources {
        let mut scopes = vec![Scope { heap: &self.goal, predicate: None }];
        for (number, nonterminal) in self.nonterminals.iter().enumerate() {
            scopes.extend(nonterminal.productions.iter().map(|heap| Scope { heap, predicate: Some(number) }));
        }
        Sources::of(self.nonterminals.len(), &scopes)
    }

    /// The name of a predicate that has no root, or is called with one that the caller's cell does not mention.
    pub(super) fn unrooted(&self) -> Option<&str> {
        let unrooted = self.nonterminals.iter().find(|nonterminal| !nonterminal.is_rooted())?;
        Some(&unrooted.origin)
    }

    fn fresh(&mut self, origin: String, allocated: Vec<usize>) -> usize {
        self.nonterminals.push(Nonterminal { origin, ..Nonterminal::default() });
        self.allocated.push(allocated);
        self.nonterminals.len() - 1
    }

    /// Adds a rule with a cell or more. It keeps one, and hands the others on to new nonterminals.
    fn add(&mut self, nonterminal: usize, rule: SymbolicHeap, budget: &mut Budget) -> Result<(), Limit> {
        let mut pending = vec![(nonterminal, rule)];
        while let Some((nonterminal, mut rule)) = pending.pop() {
            budget.spend(rule.weight() * rule.cells.len() as u64)?;
            let kept = first_cell(&rule).unwrap_or(0);
            rule.cells.swap(0, kept);
            while rule.cells.len() > 1 {
                let (part, arguments) = self.detach(&mut rule);
                let helper = self.fresh(self.nonterminals[nonterminal].origin.clone(), vec![0]);
                rule.calls.push(Call::new(helper, arguments, rule.span));
                pending.push((helper, part));
            }
            let Some(frame) = Frame::of(&rule) else { continue };
            let note = |contacts: &mut Vec<Contact>, contact| {
                contacts.extend((!contacts.contains(&contact)).then_some(contact))
            };
            for call in &rule.calls {
                let contact = Contact::between(&rule, &frame, &call.arguments);
                note(&mut self.nonterminals[call.predicate].callers, contact);
            }
            let own = Contact::between(&rule, &frame, &(1..=rule.arity).collect::<Vec<_>>());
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
        let moved = rule.calls.extract_if(.., |call| {
            self.allocated[call.predicate].iter().any(|&root| hangs(&part, call.arguments[root]))
        });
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
