//! What brings names into scope inside a term: parameters, `let`, `exists` and `:named`.

use super::Scope;
use crate::hashing::FxHashSet;
use crate::read::smtlib::context::Context;
use crate::read::smtlib::names::{Function, Typed};
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Operands, Operator, Term};
use crate::syntax::cursor::Parsed;
use smallvec::smallvec;

/// A parameter or a quantified variable.
pub(crate) struct Binding<'a> {
    name: &'a str,
    pub(crate) variable: Term,
    /// What its name stands for, which differs from the variable if it is of sort `Bool`.
    pub(crate) value: Typed,
}

/// The two items of `(name something)`, where the name is a symbol.
pub(crate) fn pair<'e, 'a>(pair: &'e Sexpr<'a>, second: &str) -> Parsed<(&'a str, &'e Sexpr<'a>)> {
    match pair.as_list() {
        Some([name, other]) => Ok((name.symbol("a name")?, other)),
        _ => Err(pair.error(format!("expected a name and {second} in parentheses"))),
    }
}

impl Context {
    /// A new variable for each pair of `((name Sort) …)`.
    pub(crate) fn bindings<'a>(&mut self, pairs: &Sexpr<'a>) -> Parsed<Vec<Binding<'a>>> {
        let mut bindings = Vec::new();
        for item in pairs.list("names and their sorts")? {
            let (name, sort) = pair(item, "a sort")?;
            let span = item.as_list().map_or(item.span, |items| items[0].span);
            let sort = self.names.variable_sort(sort)?;
            self.terms.spend(1, span)?;
            let variable = self.terms.fresh(Operator::Variable(name.into()), span);
            bindings.push(Binding { name, variable, value: self.value_of(variable, sort)? });
        }
        Ok(bindings)
    }

    /// What the name of a new variable or constant stands for.
    pub(crate) fn value_of(&mut self, variable: Term, sort: Sort) -> Parsed<Typed> {
        let span = self.terms[variable].span;
        let term = match sort {
            Sort::Bool => self.terms.make(Operator::Equal, smallvec![variable, Term::NIL], span)?,
            _ => variable,
        };
        Ok(Typed { term, sort })
    }
}

impl<'a> Scope<'_, 'a> {
    pub(crate) fn bind(&mut self, bindings: &[Binding<'a>]) {
        for binding in bindings {
            self.bound.entry(binding.name).or_default().push(binding.value);
            self.variables.push(binding.variable);
        }
    }

    fn unbind(&mut self, name: &str) {
        self.bound.get_mut(name).and_then(|values| values.pop());
    }

    pub(super) fn exists(&mut self, whole: &Sexpr<'a>, arguments: &[Sexpr<'a>]) -> Parsed<Typed> {
        let [pairs, body] = arguments else { return Err(whole.error("`exists` has the wrong number of arguments")) };
        let (bindings, outer) = (self.context.bindings(pairs)?, self.variables.len());
        self.bind(&bindings);
        let body = self.expect(body, Sort::Bool)?;
        bindings.iter().for_each(|binding| self.unbind(binding.name));
        let mut operands: Operands = self.variables.drain(outer..).collect();
        operands.push(body);
        self.formula(whole, Operator::Exists, operands)
    }

    /// A `let`, and in a loop each that is the body of the last.
    pub(super) fn local(&mut self, whole: &Sexpr<'a>, arguments: &[Sexpr<'a>], hint: Option<Sort>) -> Parsed<Typed> {
        let (mut whole, mut arguments, mut names) = (whole, arguments, Vec::new());
        let body = loop {
            let [pairs, body] = arguments else { return Err(whole.error("`let` has the wrong number of arguments")) };
            names.extend(self.bind_terms(pairs)?);
            match body.as_list() {
                Some([head, rest @ ..])
                    if head.as_word() == Some("let") && rest.first().is_some_and(Sexpr::is_bindings) =>
                {
                    (whole, arguments) = (body, rest);
                }
                _ => break self.term(body, hint)?,
            }
        };
        names.into_iter().for_each(|name| self.unbind(name));
        Ok(body)
    }

    /// Binds the names of a `let`, whose terms do not see each other's names, and gives them.
    fn bind_terms(&mut self, pairs: &Sexpr<'a>) -> Parsed<FxHashSet<&'a str>> {
        let (mut names, mut values) = (FxHashSet::default(), Vec::new());
        for item in pairs.list("names and their terms")? {
            let (name, term) = pair(item, "a term")?;
            if !names.insert(name) {
                return Err(item.error(format!("this `let` binds `{name}` twice")));
            }
            values.push((name, self.term(term, None)?));
        }
        values.into_iter().for_each(|(name, value)| self.bound.entry(name).or_default().push(value));
        Ok(names)
    }

    /// `(! term attributes…)`. Only `:named` has a meaning here.
    pub(super) fn annotated(
        &mut self,
        whole: &Sexpr<'a>,
        arguments: &[Sexpr<'a>],
        hint: Option<Sort>,
    ) -> Parsed<Typed> {
        let (term, attributes) = arguments.split_first().ok_or_else(|| whole.error("expected a term after `!`"))?;
        let value = self.term(term, hint)?;
        for (at, keyword) in attributes.iter().enumerate().filter(|(_, item)| item.as_word() == Some(":named")) {
            let name = attributes.get(at + 1).ok_or_else(|| keyword.error("expected a name after `:named`"))?;
            if !self.variables.is_empty() {
                let parts = self.context.terms.parts(&[value.term]);
                self.context.terms.spend(parts.len() + self.variables.len(), whole.span)?;
                if self.variables.iter().any(|variable| parts.binary_search(variable).is_ok()) {
                    return Err(name.error("a term with `:named` cannot use a variable that is bound outside it"));
                }
            }
            self.context.names.declare(name, "name", Function::naming(value))?;
        }
        Ok(value)
    }
}
