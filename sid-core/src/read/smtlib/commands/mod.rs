//! The commands of a script, run one by one.

mod assertions;

use super::Constant;
use super::cases::{Case, Cases, Extent};
use super::formula::{Scope, Translator};
use super::sexpr::{Form, Reader, Sexpr};
use super::signature::{Signature, Sort, unsupported};
use crate::syntax::cursor::Parsed;
use crate::syntax::tally::{Tally, limit_arity};
use crate::syntax::tree::{Atom, Body, Draft, PAYLOAD};
use assertions::Assertions;
use sid_runtime::{Name, Span};
use std::collections::HashMap;

/// The name of the predicate that holds of every heap. No symbol can contain a bar.
pub(super) const ANY_HEAP: &str = "|true|";

/// A command that has an answer.
pub(super) enum Request {
    /// The constants with their variables, what is asserted, and what is denied.
    CheckSat(Vec<(Name, Constant)>, Body, Option<Body>),
    GetModel(Span),
}

pub(super) struct Interpreter<'a> {
    pub(super) signature: Signature<'a>,
    predicates: HashMap<&'a str, Vec<Sort<'a>>>,
    pub(super) drafts: Vec<Draft>,
    /// Predicates that the script does not name: disjunctions, and [`ANY_HEAP`].
    helpers: Vec<Draft>,
    needs_any_heap: bool,
    tally: Tally,
    current: Assertions<'a>,
    /// Each saved state, with the number of levels that it stands for.
    saved: Vec<(Assertions<'a>, usize)>,
    pub(super) requests: Vec<Request>,
}

fn levels(command: &Sexpr<'_>, arguments: &[Sexpr<'_>]) -> Parsed<usize> {
    match arguments {
        [] => Some(1),
        [Sexpr { form: Form::Literal(digits), .. }] => digits.parse().ok(),
        _ => None,
    }
    .ok_or_else(|| command.error("expected a number of levels"))
}

impl<'a> Interpreter<'a> {
    /// Runs a script. With `definitions_only`, it passes over what is asserted and asked.
    pub(super) fn run(text: &'a str, source: u32, definitions_only: bool) -> Parsed<Self> {
        let mut this = Interpreter {
            signature: Signature::default(),
            predicates: HashMap::new(),
            drafts: Vec::new(),
            helpers: Vec::new(),
            needs_any_heap: false,
            tally: Tally::default(),
            current: Assertions::none(),
            saved: Vec::new(),
            requests: Vec::new(),
        };
        let mut reader = Reader { text, source, at: 0 };
        while let Some(command) = reader.next()? {
            let parts = command.application().filter(|_| command.as_symbol().is_none());
            match parts.ok_or_else(|| command.error("expected a command in parentheses"))? {
                ("exit", _) => break,
                ("assert" | "check-sat" | "get-model", _) if definitions_only => {}
                (name, arguments) => this.command(&command, name, arguments)?,
            }
        }
        if this.needs_any_heap {
            this.define_any_heap();
        }
        this.drafts.append(&mut this.helpers);
        Ok(this)
    }

    fn command(&mut self, command: &Sexpr<'a>, name: &str, arguments: &[Sexpr<'a>]) -> Parsed<()> {
        let is_empty = |list: &Sexpr<'a>| matches!(&list.form, Form::List(items) if items.is_empty());
        match (name, arguments) {
            ("set-logic" | "set-info" | "set-option" | "get-info" | "echo", _) => {}
            ("declare-sort", [name] | [name, Sexpr { form: Form::Literal("0"), .. }]) => {
                _ = self.signature.declare(name, None, false)?
            }
            ("define-sort", [name, parameters, sort]) if is_empty(parameters) => {
                self.signature.declare(name, Some(self.signature.any_sort(sort)?), false)?;
            }
            ("declare-sort" | "define-sort", [_, _, ..]) => return Err(unsupported(command, "a sort with parameters")),
            ("declare-datatypes", [heads, bodies]) => {
                self.signature.datatypes(heads.list("sorts")?, bodies.list("datatypes")?)?
            }
            ("declare-datatype", [name, constructors]) => {
                let datatype = self.signature.declare(name, None, true)?;
                self.signature.constructors(datatype, constructors.list("constructors")?)?;
            }
            ("declare-heap", _) if !self.signature.cells.is_empty() => {
                return Err(command.error("the heap is declared twice"));
            }
            ("declare-heap", pairs) => pairs.iter().try_for_each(|pair| self.signature.heap(pair))?,
            ("declare-const", [name, sort]) => self.constant(name, sort)?,
            ("declare-fun", [name, parameters, sort]) if is_empty(parameters) => self.constant(name, sort)?,
            ("declare-fun", [_, _, _]) => return Err(unsupported(command, "an uninterpreted function")),
            ("define-fun" | "define-fun-rec", [head @ .., body]) => {
                self.define(command, &[head], std::slice::from_ref(body))?
            }
            ("define-funs-rec", [heads, bodies]) => {
                let heads = heads
                    .list("declarations")?
                    .iter()
                    .map(|head| head.list("a declaration"))
                    .collect::<Parsed<Vec<_>>>()?;
                self.define(command, &heads, bodies.list("bodies")?)?;
            }
            ("assert", [formula]) => self.assert(formula)?,
            ("check-sat", []) => self.check_sat(command.span)?,
            ("get-model", []) => self.requests.push(Request::GetModel(command.span)),
            ("push", _) => {
                let state = self.current.copy(&mut self.tally, command.span)?;
                self.saved.push((state, levels(command, arguments)?));
            }
            ("pop", _) => self.pop(command, levels(command, arguments)?)?,
            (
                "declare-sort" | "define-sort" | "declare-datatypes" | "declare-datatype" | "declare-const"
                | "declare-fun" | "define-fun" | "define-fun-rec" | "define-funs-rec" | "assert" | "check-sat"
                | "get-model",
                _,
            ) => return Err(command.error(format!("`{name}` has the wrong number of arguments"))),
            _ => return Err(command.error(format!("the command `{name}` is not supported"))),
        }
        Ok(())
    }

    fn define(&mut self, command: &Sexpr<'a>, heads: &[&[Sexpr<'a>]], bodies: &[Sexpr<'a>]) -> Parsed<()> {
        if heads.len() != bodies.len() {
            return Err(command.error(format!("there are {} declarations but {} bodies", heads.len(), bodies.len())));
        }
        let mut declared = Vec::new();
        for head in heads {
            let [name, parameters, result] = head else {
                return Err(command.error("expected a name, parameters and the sort `Bool`"));
            };
            if result.as_symbol() != Some("Bool") {
                return Err(unsupported(result, "a function whose result is not `Bool`"));
            }
            let (symbol, parameters) = (name.symbol("a name")?, self.signature.typed(parameters.list("parameters")?)?);
            if self.predicates.insert(symbol, parameters.iter().map(|&(_, sort)| sort).collect()).is_some() {
                return Err(name.error(format!("the predicate `{symbol}` is defined twice")));
            }
            declared.push((Name::new(symbol, name.span), parameters));
        }
        for ((name, parameters), body) in declared.into_iter().zip(bodies) {
            let mut scope = Scope::default();
            let head = parameters.iter().map(|&(name, sort)| scope.bind(name, sort)).collect::<Parsed<Vec<_>>>()?;
            let cases = Translator { signature: &self.signature, predicates: &self.predicates, scope: &mut scope }
                .cases(body, true)?;
            let draft = self.draft(name, head, cases, body.span)?;
            self.drafts.push(draft);
        }
        Ok(())
    }

    fn body(&mut self, Case { mut body, extent }: Case, span: Span) -> Body {
        if extent != Extent::Exact {
            self.needs_any_heap = true;
            body.atoms.push((Atom::Call(Name::new(ANY_HEAP, span), Vec::new()), span));
        }
        body.span = body
            .atoms
            .iter()
            .map(|&(_, span)| span)
            .reduce(|a, b| Span { start: a.start.min(b.start), end: a.end.max(b.end), ..a })
            .unwrap_or(span);
        body
    }

    fn draft(&mut self, name: Name, head: Vec<Name>, cases: Cases, span: Span) -> Parsed<Draft> {
        limit_arity(&name, head.len())?;
        let mut draft = Draft::from_file(name, &head);
        for case in cases {
            let body = self.body(case, span);
            self.tally.rule(head.len(), &body)?;
            draft.rules.push((Some(head.clone()), body));
        }
        Ok(draft)
    }

    fn define_any_heap(&mut self) {
        let mut draft = Draft::from_file(ANY_HEAP.into(), &[]);
        draft.rules.push((Some(Vec::new()), Body::emp()));
        for (kind, cell) in self.signature.cells.iter().enumerate() {
            let mut body = Body::emp().call(ANY_HEAP, &[]);
            body.atoms.push((
                Translator::cell(&self.signature, kind, "x".into(), vec![PAYLOAD.into(); cell.fields.len()]),
                Span::default(),
            ));
            draft.rules.push((Some(Vec::new()), body));
        }
        self.helpers.push(draft);
    }
}
