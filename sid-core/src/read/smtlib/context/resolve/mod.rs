//! From S-expressions to sorted terms: the one place that decides what a name in a term means.
//!
//! A name means the innermost of a bound variable, a function that the script has declared, and a
//! built-in operator. Where that cannot take the arguments, which SMT-LIB makes an error, the next
//! is tried: so a parameter `list` does not hide `(list x)`. A bare name has no second reading.

mod binders;
mod builtin;
mod literals;

use super::Context;
use crate::diagnostic::{Diagnostic, counted};
use crate::hashing::FxHashMap;
use crate::read::smtlib::names::{Function, Meaning, Typed};
use crate::read::smtlib::sexpr::{Form, Sexpr};
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Arithmetic, Operands, Operator, Term};
use crate::read::smtlib::unsupported;
use crate::syntax::cursor::Parsed;
pub(super) use binders::{Binding, pair};
use builtin::{Builtin, outside_the_logic};
use std::rc::Rc;

/// A list that is made for every name, and is mostly short.
type Few<T> = smallvec::SmallVec<[T; 4]>;

/// One of the things that a name may mean.
enum Reading {
    Declared(Rc<Function>),
    Builtin(Builtin),
}

/// A name with the arguments that it is applied to.
struct Application<'e, 'a> {
    whole: &'e Sexpr<'a>,
    name: &'a str,
    arguments: &'e [Sexpr<'a>],
    /// The sort that `as` gives it.
    qualifier: Option<Sort>,
}

pub(super) struct Scope<'c, 'a> {
    context: &'c mut Context,
    /// What each name of a binder stands for, innermost last.
    bound: FxHashMap<&'a str, Few<Typed>>,
    /// The parameters and quantified variables in scope.
    variables: Vec<Term>,
    /// The function whose `define-fun` this is. Older files call it as if it were `define-fun-rec`.
    itself: Option<(&'a str, Rc<Function>)>,
}

impl<'c, 'a> Scope<'c, 'a> {
    pub(super) fn new(context: &'c mut Context) -> Self {
        Scope { context, bound: FxHashMap::default(), variables: Vec::new(), itself: None }
    }

    pub(super) fn within(self, name: &'a str, function: Function) -> Self {
        Scope { itself: Some((name, Rc::new(function))), ..self }
    }

    /// A term that has to be of the sort `wanted`.
    pub(super) fn expect(&mut self, term: &Sexpr<'a>, wanted: Sort) -> Parsed<Term> {
        let found = self.term(term, Some(wanted))?;
        self.check(term, found, wanted)
    }

    fn check(&self, at: &Sexpr<'a>, found: Typed, wanted: Sort) -> Parsed<Term> {
        if found.sort.fits(wanted) {
            return Ok(found.term);
        }
        let describe = |sort, article: &str| match sort {
            Sort::Bool => "a formula".into(),
            Sort::AnyValue => "a value".into(),
            _ => format!("{article} of sort `{}`", self.context.signature.sort_name(sort)),
        };
        let again = if wanted == Sort::Bool { "a value" } else { "one" };
        Err(at.error(format!("expected {}, found {}", describe(wanted, "a value"), describe(found.sort, again))))
    }

    /// A term of any sort. Of declarations that share a name, one of the sort `hint` is preferred.
    pub(super) fn term(&mut self, term: &Sexpr<'a>, hint: Option<Sort>) -> Parsed<Typed> {
        let (head, arguments) = match &term.form {
            Form::Literal(text) => return self.literal(term, text, false),
            Form::List(items) => items.split_first().ok_or_else(|| term.error("expected a term"))?,
            Form::Word(_) | Form::Quoted(_) => return self.identifier(term, term, &[], hint),
        };
        // A script may call a function `let`, and apply it without bars to what is no list of pairs.
        let is_syntax = |pairs: Option<&Sexpr<'a>>| {
            pairs.is_some_and(Sexpr::is_bindings)
                || head.as_symbol().is_some_and(|name| self.context.names.functions(name).is_empty())
        };
        match head.as_word() {
            Some("!") => self.annotated(term, arguments, hint),
            Some("_" | "as") => self.identifier(term, term, &[], hint),
            Some("let") if is_syntax(arguments.first()) => self.local(term, arguments, hint),
            Some("exists") if is_syntax(arguments.first()) => self.exists(term, arguments),
            Some("forall") if is_syntax(arguments.first()) => {
                Err(unsupported(term.span, "universal quantification (`forall`)"))
            }
            Some("match") if is_syntax(arguments.get(1)) => Err(unsupported(term.span, "`match`")),
            _ => self.identifier(term, head, arguments, hint),
        }
    }

    /// A symbol, an indexed one or one with `as`, applied to `arguments`.
    fn identifier(
        &mut self,
        whole: &Sexpr<'a>,
        identifier: &Sexpr<'a>,
        arguments: &[Sexpr<'a>],
        hint: Option<Sort>,
    ) -> Parsed<Typed> {
        if let Some(name) = identifier.as_symbol() {
            return self.apply(&Application { whole, name, arguments, qualifier: None }, hint);
        }
        let (keyword, rest) = identifier.application().ok_or_else(|| identifier.error("expected a name"))?;
        let name = rest.first().and_then(Sexpr::as_symbol);
        let is_emp = matches!(name, Some("emp" | "sep.emp")) && arguments.is_empty();
        match (keyword, name, rest) {
            ("_", ..) if is_emp => self.formula(whole, Operator::Sep, Operands::new()),
            ("_", Some("is"), _) => Err(unsupported(whole.span, "a tester of a datatype (`is`)")),
            ("_", Some(name), _) => {
                let feature = outside_the_logic(name).unwrap_or_else(|| format!("the indexed symbol `{name}`"));
                Err(unsupported(whole.span, &feature))
            }
            ("as", _, [inner, sort]) if self.context.names.sort(sort)? == Sort::Bool && name.is_none() => {
                self.identifier(whole, inner, arguments, hint)
            }
            // Older files write the empty heap as `(as emp Location Data)`.
            ("as", _, [_, sorts @ ..]) if is_emp && !self.is_declared_emp(name, sorts) => {
                self.formula(whole, Operator::Sep, Operands::new())
            }
            ("as", Some(name), [_, sort]) => {
                let sort = self.context.names.sort(sort)?;
                let found = self.apply(&Application { whole, name, arguments, qualifier: Some(sort) }, Some(sort))?;
                Ok(Typed { term: self.check(whole, found, sort)?, sort })
            }
            _ => Err(identifier.error("expected a name, or `(as name Sort)`")),
        }
    }

    /// Whether `(as name sorts…)` is a name that the script has given a meaning of that sort.
    fn is_declared_emp(&self, name: Option<&str>, sorts: &[Sexpr<'a>]) -> bool {
        let (Some(name), [sort]) = (name, sorts) else { return false };
        let Ok(sort) = self.context.names.sort(sort) else { return false };
        self.binding(name).is_some_and(|value| value.sort.fits(sort))
            || self.context.names.functions(name).iter().any(|function| function.result == sort)
    }

    fn binding(&self, name: &str) -> Option<Typed> {
        self.bound.get(name)?.last().copied()
    }

    /// What the name may mean with this many arguments, the likeliest first.
    fn readings(&self, application: &Application<'_, 'a>, hint: Option<Sort>) -> Few<Reading> {
        let &Application { name, arguments, qualifier, .. } = application;
        let builtin = Builtin::named(name).filter(|builtin| builtin.takes(arguments.len()));
        let itself = self.itself.as_ref().filter(|(own, _)| *own == name && builtin.is_none());
        let functions = self.context.names.functions(name).iter().chain(itself.map(|(_, function)| function));
        let fitting = functions.filter(|function| {
            function.parameters.len() == arguments.len() && qualifier.is_none_or(|sort| sort == function.result)
        });
        let is_hinted = |function: &Rc<Function>| function.result.fits(hint.unwrap_or(Sort::AnyValue));
        let (is_any_hinted, mut readings) = (fitting.clone().any(is_hinted), Few::new());
        for function in fitting.filter(|function| !is_any_hinted || is_hinted(function)) {
            readings.push(Reading::Declared(function.clone()));
        }
        if let Some(builtin) = builtin {
            readings.push(Reading::Builtin(builtin));
        }
        readings
    }

    fn apply(&mut self, application: &Application<'_, 'a>, hint: Option<Sort>) -> Parsed<Typed> {
        let &Application { whole, name, arguments, qualifier } = application;
        let variable = self.binding(name).filter(|_| arguments.is_empty());
        // `(as nil B)` is still nil where a variable of another sort is called `nil`.
        let is_nil = |value: &Typed| {
            Builtin::named(name) == Some(Builtin::Nil) && qualifier.is_some_and(|sort| !sort.fits(value.sort))
        };
        if let Some(value) = variable.filter(|value| !is_nil(value)) {
            return Ok(value);
        }
        let readings = self.readings(application, hint);
        if readings.is_empty() {
            return self.unresolved(application, hint);
        }
        let mut values = Few::with_capacity(arguments.len());
        for argument in arguments {
            let hint = match &readings[..] {
                [Reading::Declared(function)] => Some(function.parameters[values.len()]),
                [Reading::Builtin(builtin)] => self.hint_for(*builtin, &values, hint),
                _ => None,
            };
            values.push(self.term(argument, hint)?);
        }
        let accepts = |reading: &&Reading| match reading {
            Reading::Declared(function) => {
                values.iter().zip(&function.parameters).all(|(value, &sort)| value.sort.fits(sort))
            }
            Reading::Builtin(_) => true,
        };
        match readings.iter().find(accepts).unwrap_or(&readings[0]) {
            Reading::Declared(function) => self.call(application, function, &values),
            &Reading::Builtin(builtin) => self.builtin(whole, builtin, arguments, &values),
        }
    }

    fn call(&mut self, application: &Application<'_, 'a>, function: &Function, values: &[Typed]) -> Parsed<Typed> {
        let mut operands = Operands::new();
        for (at, argument) in application.arguments.iter().enumerate() {
            operands.push(self.check(argument, values[at], function.parameters[at])?);
        }
        let (terms, span) = (&mut self.context.terms, application.whole.span);
        let term = match function.meaning {
            Meaning::Abbreviation { ref parameters, body } => terms.substitute(body, parameters, &operands)?,
            Meaning::Predicate(predicate) => terms.make(Operator::Call(predicate), operands, span)?,
            Meaning::Constructor(constructor) => terms.make(Operator::Record(constructor), operands, span)?,
            Meaning::Selector => return Err(selector(application)),
        };
        Ok(Typed { term, sort: function.result })
    }

    /// What is left when a name has no reading: arithmetic, a value of a model, or an error.
    fn unresolved(&mut self, application: &Application<'_, 'a>, hint: Option<Sort>) -> Parsed<Typed> {
        let &Application { whole, name, arguments, qualifier } = application;
        if let Some(operation) = literals::operation(name, arguments.len()) {
            return self.arithmetic(application, operation);
        }
        if let Some((operator, sort)) = self.abstract_value(name).filter(|_| arguments.is_empty()) {
            return Ok(Typed { term: self.context.terms.make(operator, Operands::new(), whole.span)?, sort });
        }
        if let Some(function) = self.context.names.functions(name).last() {
            let (takes, has) = (function.parameters.len(), arguments.len());
            return Err(match qualifier {
                Some(sort) if takes == has => {
                    let [wanted, found] = [sort, function.result].map(|sort| self.context.signature.sort_name(sort));
                    whole.error(format!("`{name}` is of sort `{found}`, not `{wanted}`"))
                }
                _ => whole.error(format!("`{name}` takes {}, but has {has} here", counted(takes, "argument"))),
            });
        }
        if self.binding(name).is_some() {
            return Err(whole.error(format!("`{name}` is a variable, and takes no arguments")));
        }
        let is_arithmetic = Arithmetic::named(name).is_some() && !arguments.is_empty();
        if Builtin::named(name).is_some() || is_arithmetic || self.itself.as_ref().is_some_and(|(own, _)| *own == name)
        {
            return Err(whole.error(format!("`{name}` has the wrong number of arguments")));
        }
        if let Some(feature) = outside_the_logic(name).filter(|_| !arguments.is_empty()) {
            return Err(unsupported(whole.span, &feature));
        }
        let kind = match hint {
            Some(Sort::Bool) => "undefined predicate",
            Some(Sort::Datatype(_)) => "unknown constructor",
            _ if arguments.is_empty() => "unknown variable",
            _ => "unknown function",
        };
        let variables = self.bound.keys().copied().filter(|name| self.binding(name).is_some());
        Err(whole.error(format!("{kind} `{name}`")).suggest(name, variables.chain(self.context.names.function_names())))
    }

    fn formula(&mut self, at: &Sexpr<'a>, operator: Operator, operands: Operands) -> Parsed<Typed> {
        Ok(Typed { term: self.context.terms.make(operator, operands, at.span)?, sort: Sort::Bool })
    }
}

fn selector(application: &Application<'_, '_>) -> Diagnostic {
    unsupported(application.whole.span, &format!("a selector of a datatype (`{}`)", application.name))
}
