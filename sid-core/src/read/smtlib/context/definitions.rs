//! The commands that define functions. One that describes a heap becomes a predicate, which is
//! called. Any other is an abbreviation, which is written out where it is used, and so is one that
//! does arithmetic on its parameters.

use super::Context;
use super::drafts::Head;
use super::resolve::{Binding, Scope};
use crate::read::smtlib::cases::{Literal, Splitter};
use crate::read::smtlib::names::{Function, Meaning, Typed};
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Operator, Term};
use crate::read::smtlib::unsupported;
use crate::syntax::cursor::Parsed;
use crate::syntax::tally::{Tally, limit_arity};
use crate::syntax::tree::Draft;
use sid_runtime::{Name, Span};
use std::collections::BTreeSet;

/// A formula over values that the script has defined. A file's system has a predicate for each.
pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(super) parameters: Vec<Term>,
    pub(super) body: Term,
    span: Span,
    /// The constants and literals that it depends on, which a call passes as further arguments.
    pub(crate) captured: Vec<Term>,
    pub(super) callees: Vec<usize>,
    /// Its rules, if it is called and not written out.
    pub(super) draft: Option<Draft>,
    /// Whether it is a Boolean combination without recursion, which a search had better see into.
    pub(super) is_transparent: bool,
}

/// The name, parameters and sort of a function.
struct Declaration<'e, 'a> {
    name: &'e Sexpr<'a>,
    parameters: Vec<Binding<'a>>,
    result: Sort,
}

impl Declaration<'_, '_> {
    fn can_be_predicate(&self) -> bool {
        self.result == Sort::Bool && self.parameters.iter().all(|parameter| parameter.value.sort.is_value())
    }

    fn function(&self, meaning: Meaning) -> Function {
        let parameters = self.parameters.iter().map(|parameter| parameter.value.sort).collect();
        Function { parameters, result: self.result, meaning }
    }

    fn abbreviation(&self, body: Term) -> Function {
        let parameters = self.parameters.iter().map(|parameter| parameter.value.term).collect();
        self.function(Meaning::Abbreviation { parameters, body })
    }

    fn definition(&self, body: Term, span: Span) -> Parsed<Definition> {
        let name = Name::new(self.name.symbol("a name")?, self.name.span);
        let parameters: Vec<Term> = self.parameters.iter().map(|parameter| parameter.variable).collect();
        limit_arity(&name, parameters.len())?;
        Ok(Definition {
            name,
            parameters,
            body,
            span,
            captured: Vec::new(),
            callees: Vec::new(),
            draft: None,
            is_transparent: false,
        })
    }
}

/// What formulas use of the rest of the script.
#[derive(Default)]
pub(super) struct Uses {
    /// Constants and literals, also those that the callees capture.
    pub(super) values: BTreeSet<Term>,
    pub(super) callees: BTreeSet<usize>,
}

impl Context {
    fn declaration<'e, 'a>(&mut self, head: &'e [Sexpr<'a>], at: &Sexpr<'a>) -> Parsed<Declaration<'e, 'a>> {
        let [name, parameters, result] = head else { return Err(at.error("expected a name, parameters and a sort")) };
        name.symbol("a name")?;
        // Even where a script has a sort of its own by that name, this is how predicates are defined.
        let result = if result.as_symbol() == Some("Bool") { Sort::Bool } else { self.names.sort(result)? };
        Ok(Declaration { name, parameters: self.bindings(parameters)?, result })
    }

    pub(super) fn define_constant(&mut self, name: &Sexpr<'_>, sort: &Sexpr<'_>, body: &Sexpr<'_>) -> Parsed<()> {
        let sort = self.names.sort(sort)?;
        let term = Scope::new(self).expect(body, sort)?;
        self.names.declare(name, "function", Function::naming(Typed { term, sort }))
    }

    pub(super) fn define<'a>(&mut self, head: &[Sexpr<'a>], text: &Sexpr<'a>) -> Parsed<()> {
        let (declaration, number) = (self.declaration(head, text)?, self.definitions.len());
        self.terms.has_holes = declaration.parameters.iter().any(|parameter| parameter.value.sort == Sort::Bool);
        self.terms.parameters = declaration.parameters.iter().map(|parameter| parameter.variable).collect();
        let mut scope = Scope::new(self);
        if declaration.can_be_predicate() {
            scope = scope.within(declaration.name.symbol("a name")?, declaration.function(Meaning::Predicate(number)));
        }
        scope.bind(&declaration.parameters);
        let body = scope.expect(text, declaration.result)?;
        self.terms.has_holes = false;
        self.terms.parameters.clear();
        let deferred = self.terms.deferred.take();
        if let Some((operation, span)) = deferred
            && self.terms.parts(&[body]).iter().any(|&part| self.terms[part].operator == Operator::Call(number))
        {
            return Err(operation.refusal(span));
        }
        if deferred.is_some() || !declaration.can_be_predicate() {
            return self.names.declare(declaration.name, "function", declaration.abbreviation(body));
        }
        self.definitions.push(declaration.definition(body, text.span)?);
        self.declare_predicates(number, &[declaration])?;
        let definition = &mut self.definitions[number];
        definition.is_transparent = !self.terms.is_heap_atom(body) && !definition.callees.contains(&number);
        Ok(())
    }

    pub(super) fn define_group(&mut self, command: &Sexpr<'_>, heads: &Sexpr<'_>, bodies: &Sexpr<'_>) -> Parsed<()> {
        let (heads, bodies) = (heads.list("declarations")?, bodies.list("bodies")?);
        if heads.len() != bodies.len() {
            return Err(command.error(format!("there are {} declarations but {} bodies", heads.len(), bodies.len())));
        }
        let heads: Vec<&[Sexpr<'_>]> = heads.iter().map(|head| head.list("a declaration")).collect::<Parsed<_>>()?;
        self.define_recursive(&heads, bodies)
    }

    pub(super) fn define_recursive<'a>(&mut self, heads: &[&[Sexpr<'a>]], bodies: &[Sexpr<'a>]) -> Parsed<()> {
        let (first, names, mut group) = (self.definitions.len(), self.names.len(), Vec::new());
        for (head, body) in heads.iter().zip(bodies) {
            let declaration = self.declaration(head, body)?;
            if declaration.result != Sort::Bool {
                return Err(unsupported(head[2].span, "a recursive function whose result is not `Bool`"));
            } else if !declaration.can_be_predicate() {
                return Err(unsupported(head[1].span, "a recursive predicate with a parameter of sort `Bool`"));
            }
            let function = declaration.function(Meaning::Predicate(first + group.len()));
            self.names.declare(declaration.name, "predicate", function)?;
            group.push(declaration);
        }
        for (declaration, text) in group.iter().zip(bodies) {
            let mut scope = Scope::new(self);
            scope.bind(&declaration.parameters);
            let body = scope.expect(text, Sort::Bool)?;
            self.definitions.push(declaration.definition(body, text.span)?);
        }
        // Only now is it known which of them are pure, so they are declared again.
        self.names.truncate(names);
        self.declare_predicates(first, &group)
    }

    /// Declares the definitions from number `first` on, which may call each other.
    fn declare_predicates(&mut self, first: usize, group: &[Declaration<'_, '_>]) -> Parsed<()> {
        let called = self.find_uses(first);
        for (number, declaration) in (first..).zip(group) {
            let body = self.definitions[number].body;
            let is_called = called.contains(&number);
            if is_called || self.terms.is_spatial(body) {
                let mut tally = self.tally;
                match self.rules(number, &mut tally) {
                    Ok(draft) => (self.definitions[number].draft, self.tally) = (Some(draft), tally),
                    Err(error) if is_called => return Err(error),
                    // Written out in an assertion, it may negate a heap, and is not multiplied out.
                    Err(_) => {}
                }
            }
            let function = if self.terms.is_spatial(body) && self.definitions[number].draft.is_some() {
                declaration.function(Meaning::Predicate(number))
            } else {
                declaration.abbreviation(body)
            };
            self.names.declare(declaration.name, "predicate", function)?;
        }
        Ok(())
    }

    /// Notes what the definitions from number `first` on call and capture, and gives all that they call.
    fn find_uses(&mut self, first: usize) -> BTreeSet<usize> {
        let mut all = Uses::default();
        for number in first..self.definitions.len() {
            let body = self.definitions[number].body;
            // A chain of pure definitions is not walked again for each of its links.
            let is_lone_and_pure = first + 1 == self.definitions.len() && !self.terms.is_spatial(body);
            let own = if is_lone_and_pure { Uses::default() } else { self.uses(&[body]) };
            self.definitions[number].callees = own.callees.iter().copied().collect();
            all.values.extend(own.values);
            all.callees.extend(own.callees);
        }
        for definition in &mut self.definitions[first..] {
            definition.captured = all.values.iter().copied().collect();
        }
        all.callees
    }

    pub(super) fn uses(&self, formulas: &[Term]) -> Uses {
        let mut uses = Uses::default();
        for part in self.terms.parts(formulas) {
            match self.terms[part].operator {
                Operator::Constant(_) | Operator::Integer(_) | Operator::Abstract(..) => _ = uses.values.insert(part),
                Operator::Call(callee) if uses.callees.insert(callee) => {
                    uses.values.extend(&self.definitions[callee].captured)
                }
                _ => {}
            }
        }
        uses
    }

    /// The parameters of a definition's predicate.
    fn head(&self, number: usize) -> Vec<Term> {
        let Definition { parameters, captured, body, draft, .. } = &self.definitions[number];
        let mut values: BTreeSet<Term> = captured.iter().copied().collect();
        if draft.is_none() && !self.terms.is_spatial(*body) {
            values.extend(self.uses(&[*body]).values);
        }
        parameters.iter().copied().chain(values).collect()
    }

    fn rules(&self, number: usize, tally: &mut Tally) -> Parsed<Draft> {
        let Definition { name, body, span, .. } = &self.definitions[number];
        let cases = Splitter::new(&self.terms).cases(Literal::positive(*body))?;
        Head::new(self, &self.head(number)).draft(name.clone(), &cases, *span, tally)
    }

    pub(crate) fn is_called(&self, number: usize) -> bool {
        self.definitions[number].draft.is_some()
    }

    /// A definition as a predicate that stands alone, with no query to keep its literals apart.
    pub(crate) fn standalone(&self, number: usize, tally: &mut Tally) -> Parsed<Draft> {
        let definition = &self.definitions[number];
        let mut draft = definition.draft.clone().map_or_else(|| self.rules(number, tally), Ok)?;
        let distinct = Head::new(self, &self.head(number)).distinct_literals(definition.span)?;
        for (_, body) in &mut draft.rules {
            tally.grow(distinct.len(), definition.span)?;
            body.atoms.extend_from_slice(&distinct);
        }
        Ok(draft)
    }
}
