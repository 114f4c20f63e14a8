//! From formulas to what the engines take: a system, and one symbolic heap or an entailment.

use super::Context;
use super::drafts::Head;
use crate::diagnostic::Diagnostic;
use crate::hashing::FxHashSet;
use crate::read::Query;
use crate::read::smtlib::cases::{Cases, Extent, Literal, Relation, Splitter};
use crate::read::smtlib::terms::Term;
use crate::syntax::cursor::Parsed;
use crate::syntax::resolve::Resolver;
use crate::syntax::tally::Tally;
use crate::syntax::tree::{Atom, Body, Draft, NULL};
use sid_runtime::{Name, Span, System};
use std::collections::BTreeSet;

/// That two values are equal, or are not. The script need not have compared them itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fact {
    pub sides: [Term; 2],
    pub equal: bool,
}

/// Whether all of `asserted` can hold while none of `denied` does.
pub(crate) struct Question {
    pub(crate) asserted: Vec<Literal>,
    pub(crate) denied: Vec<Literal>,
    pub(crate) span: Span,
}

/// A question as drafts.
pub(crate) struct Drafted {
    free: Vec<Name>,
    /// The left side, and the right one if anything is denied.
    sides: Vec<Body>,
    /// A predicate for each side that has several cases.
    helpers: Vec<Draft>,
}

/// A question for the engines. With a right side, a counter-model is what is looked for.
pub struct Problem {
    pub system: System,
    pub query: Query,
    /// The constant or literal that each free variable stands for.
    pub free: Vec<Term>,
}

impl Context {
    /// Whether `facts` and `heaps` can hold together, which are literals of formulas about the heap.
    /// The problem has only the predicates and variables that it needs.
    pub fn problem(&self, facts: &[Fact], heaps: &[Literal], span: Span) -> Parsed<Problem> {
        let (asserted, mut denied): (Vec<Literal>, Vec<Literal>) = heaps.iter().partition(|literal| literal.holds);
        denied.iter_mut().for_each(|literal| literal.holds = true);
        let compared = facts.iter().flat_map(|fact| fact.sides);
        let uses = self.uses(&compared.chain(heaps.iter().map(|literal| literal.formula)).collect::<Vec<_>>());
        let free: Vec<Term> = uses.values.into_iter().collect();
        let mut drafted = self.draft_question(&Question { asserted, denied, span }, &free)?;
        let name = |value| free.binary_search(&value).map_or(NULL.into(), |at| drafted.free[at].clone());
        for &Fact { sides: [left, right], equal } in facts {
            drafted.sides[0].atoms.push((Atom::Comparison(name(left), name(right), equal), span));
        }
        let (mut pending, mut needed): (Vec<usize>, _) = (uses.callees.into_iter().collect(), BTreeSet::new());
        while let Some(predicate) = pending.pop() {
            if needed.insert(predicate) {
                pending.extend(&self.definitions[predicate].callees);
            }
        }
        let drafts = needed.into_iter().filter_map(|predicate| self.definitions[predicate].draft.clone()).collect();
        let (system, query) = self.resolve(drafts, Some(drafted)).map_err(|mut errors| errors.swap_remove(0))?;
        Ok(Problem { system, query: query.expect("a question gives a query"), free })
    }

    /// The constants and literals that formulas depend on.
    pub fn values_in(&self, formulas: &[Term]) -> BTreeSet<Term> {
        self.uses(formulas).values
    }

    pub(crate) fn draft_question(&self, question: &Question, free: &[Term]) -> Parsed<Drafted> {
        let Question { ref asserted, ref denied, span } = *question;
        let (head, mut splitter) = (Head::new(self, free), Splitter::new(&self.terms));
        let mut left = splitter.all(asserted, span)?;
        if denied.is_empty() {
            // What may have any heap is satisfiable if it is with the empty one.
            left.iter_mut().for_each(|case| case.extent = Extent::Exact);
        }
        let mut helpers = Vec::new();
        let mut sides = vec![self.side(&head, &left, span, &mut helpers)?];
        sides[0].atoms.extend(head.distinct_literals(span)?);
        if !denied.is_empty() {
            sides.push(self.side(&head, &splitter.any(denied, span)?, span, &mut helpers)?);
        }
        Ok(Drafted { free: head.names, sides, helpers })
    }

    /// A disjunction as one symbolic heap.
    fn side(&self, head: &Head<'_>, cases: &Cases, span: Span, helpers: &mut Vec<Draft>) -> Parsed<Body> {
        if let [case] = &cases[..] {
            return Ok(head.body(case, span));
        }
        let mut used: FxHashSet<Term> =
            cases.iter().flat_map(|case| case.variables()).map(|variable| variable.term).collect();
        for atom in cases.iter().flat_map(|case| &case.atoms) {
            if let Relation::Call(callee) = atom.relation {
                used.extend(&self.definitions[callee].captured);
            }
        }
        let (parameters, arguments): (Vec<Term>, Vec<Name>) =
            head.terms.iter().copied().zip(head.names.iter().cloned()).filter(|(term, _)| used.contains(term)).unzip();
        let name = Name::new(format!("|case{}|", helpers.len()), span);
        helpers.push(Head::new(self, &parameters).draft(name.clone(), cases, span, &mut Tally::default())?);
        Ok(Body { atoms: vec![(Atom::Call(name, arguments), span)], bound: Vec::new(), span })
    }

    pub(crate) fn resolve(
        &self,
        mut drafts: Vec<Draft>,
        question: Option<Drafted>,
    ) -> Result<(System, Option<Query>), Vec<Diagnostic>> {
        let Drafted { free, sides, helpers } =
            question.unwrap_or(Drafted { free: Vec::new(), sides: Vec::new(), helpers: Vec::new() });
        drafts.extend(helpers);
        self.add_any_heap(&mut drafts, &sides);
        let mut resolver = Resolver::default();
        let system = resolver.system(&drafts);
        resolver.declare_records(sides.iter());
        let mut sides = sides.iter().map(|side| resolver.open_formula(side, &free));
        let query = sides.next().map(|left| Query { left, right: sides.next() });
        resolver.finish((system, query))
    }
}
