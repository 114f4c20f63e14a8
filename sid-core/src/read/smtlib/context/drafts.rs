//! From cases to drafts, in which variables go by name again. The names are chosen here, so that
//! no two variables share one and none is taken for null or a payload.

use super::Context;
use crate::hashing::{FxHashMap, FxHashSet};
use crate::read::smtlib::cases::{Case, Cases, Extent, Relation, Variable};
use crate::read::smtlib::terms::{Operator, Term};
use crate::syntax::cursor::Parsed;
use crate::syntax::tally::{Tally, limit_arity};
use crate::syntax::tree::{Atom, Body, Draft, NULL, PAYLOAD, RecordSyntax};
use sid_runtime::internal::support::disambiguate;
use sid_runtime::{Name, Span};

/// The name of the predicate that holds of every heap. No symbol can contain a bar.
const ANY_HEAP: &str = "|true|";

/// The free variables of a predicate or a query, and their names.
pub(super) struct Head<'a> {
    context: &'a Context,
    pub(super) terms: &'a [Term],
    pub(super) names: Vec<Name>,
}

impl<'a> Head<'a> {
    pub(super) fn new(context: &'a Context, terms: &'a [Term]) -> Self {
        let mut head = Head { context, terms, names: Vec::new() };
        head.names = head.new_names(terms);
        head
    }

    /// Names for `terms` that differ from each other and from those of the head.
    fn new_names(&self, terms: &[Term]) -> Vec<Name> {
        let name = |&term: &Term| {
            let node = &self.context.terms[term];
            match &node.operator {
                Operator::Integer(digits) => format!("int_{}", digits.replace('-', "minus_")).as_str().into(),
                Operator::Abstract(sort, digits) => {
                    format!("{}_{digits}", self.context.signature.sort_name(*sort)).as_str().into()
                }
                Operator::Constant(name) | Operator::Variable(name) => Name::new(&**name, node.span),
                _ => NULL.into(),
            }
        };
        let own: Vec<Name> = terms.iter().map(name).collect();
        let mut taken: FxHashSet<&str> = self.names.iter().map(|name| &*name.text).chain([NULL, PAYLOAD]).collect();
        if own.iter().all(|name| taken.insert(&name.text)) {
            return own;
        }
        let mut names = [&[NULL.into(), PAYLOAD.into()], &self.names[..], &own].concat();
        disambiguate(&mut names);
        names.split_off(2 + self.names.len())
    }

    /// That the literals among the free variables all differ, and that only an integer can be nil.
    pub(super) fn distinct_literals(&self, span: Span) -> Parsed<Vec<(Atom, Span)>> {
        let (mut literals, mut atoms) = (Vec::new(), Vec::new());
        for (&term, name) in self.terms.iter().zip(&self.names) {
            literals.extend(self.context.terms.is_literal(term).then_some(name));
            if self.context.terms.always_differ(term, Term::NIL) {
                atoms.push((Atom::Comparison(name.clone(), NULL.into(), false), span));
            }
        }
        if literals.len() > crate::limits::ARITY {
            let message = format!("a heap can be described with at most {} literals", crate::limits::ARITY);
            return Err(crate::Diagnostic::error(span, message));
        }
        for (at, &right) in literals.iter().enumerate() {
            atoms.extend(
                literals[..at].iter().map(|&left| (Atom::Comparison(left.clone(), right.clone(), false), span)),
            );
        }
        Ok(atoms)
    }

    /// A case as a body, which is at `span` if it has no atoms.
    pub(super) fn body(&self, case: &Case, span: Span) -> Body {
        let bound = self.new_names(&case.bound.iter().map(|variable| variable.term).collect::<Vec<_>>());
        let null = Name::from(NULL);
        let mut names: FxHashMap<Variable, &Name> = FxHashMap::from_iter([(Variable::free(Term::NIL), &null)]);
        names.extend(self.terms.iter().map(|&term| Variable::free(term)).zip(&self.names));
        names.extend(case.bound.iter().copied().zip(&bound));
        let mut atoms = Vec::with_capacity(case.atoms.len());
        for atom in &case.atoms {
            let name = |variable: Variable| Name::new(&names[&variable].text, atom.span);
            let names_of = |variables: &[Variable]| variables.iter().copied().map(name).collect::<Vec<Name>>();
            let drafted = match atom.relation {
                Relation::Comparison(equal) => Atom::Comparison(name(atom.operands[0]), name(atom.operands[1]), equal),
                Relation::Cell(kind) => self.context.cell(kind, name(atom.operands[0]), names_of(&atom.operands[1..])),
                Relation::Call(predicate) => {
                    let (callee, mut arguments) = (&self.context.definitions[predicate], names_of(&atom.operands));
                    arguments.extend(callee.captured.iter().map(|&term| name(Variable::free(term))));
                    Atom::Call(Name::new(&callee.name.text, atom.span), arguments)
                }
            };
            atoms.push((drafted, atom.span));
        }
        if case.extent != Extent::Exact {
            atoms.push((Atom::Call(Name::new(ANY_HEAP, span), Vec::new()), span));
        }
        let cover = |a: Span, b: Span| Span { start: a.start.min(b.start), end: a.end.max(b.end), ..a };
        let span = atoms.iter().map(|&(_, span)| span).reduce(cover).unwrap_or(span);
        Body { bound, atoms, span }
    }

    /// The predicate with one rule for each case.
    pub(super) fn draft(&self, name: Name, cases: &Cases, span: Span, tally: &mut Tally) -> Parsed<Draft> {
        limit_arity(&name, self.names.len())?;
        let mut draft = Draft::from_file(name, &self.names);
        for case in cases {
            let body = self.body(case, span);
            tally.rule(self.names.len(), &body)?;
            draft.rules.push((Some(self.names.clone()), body));
        }
        Ok(draft)
    }
}

impl Context {
    fn cell(&self, kind: usize, source: Name, fields: Vec<Name>) -> Atom {
        let cell = &self.signature.cells[kind];
        let record = cell.record.as_ref().map(|name| {
            let selectors = cell.constructor.map(|at| self.signature.constructors[at].selectors.clone());
            let fields = selectors.unwrap_or_else(|| vec![Name::new("value", source.span)]);
            RecordSyntax { name: Name::new(name, source.span), fields, is_partial: false }
        });
        Atom::Cell(source, fields, record)
    }

    /// Adds the predicate that holds of every heap, if `drafts` or `sides` call it.
    pub(in crate::read::smtlib) fn add_any_heap(&self, drafts: &mut Vec<Draft>, sides: &[Body]) {
        let rules = drafts.iter().flat_map(|draft| &draft.rules).map(|(_, body)| body);
        let mut atoms = rules.chain(sides).flat_map(|body| &body.atoms);
        if !atoms.any(|(atom, _)| matches!(atom, Atom::Call(name, _) if name.text == ANY_HEAP)) {
            return;
        }
        let mut draft = Draft::from_file(ANY_HEAP.into(), &[]);
        draft.rules.push((Some(Vec::new()), Body::emp()));
        for (kind, cell) in self.signature.cells.iter().enumerate() {
            let mut body = Body::emp().call(ANY_HEAP, &[]);
            body.atoms.push((self.cell(kind, "x".into(), vec![PAYLOAD.into(); cell.fields.len()]), Span::default()));
            draft.rules.push((Some(Vec::new()), body));
        }
        drafts.push(draft);
    }
}
