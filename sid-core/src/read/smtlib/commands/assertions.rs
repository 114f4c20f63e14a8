//! The stack of assertions, and the question that they pose at a `(check-sat)`.

use super::{Interpreter, Request};
use crate::read::smtlib::Constant;
use crate::read::smtlib::cases::{Cases, Extent, conjoin, size, truth};
use crate::read::smtlib::formula::{Scope, Translator};
use crate::read::smtlib::sexpr::Sexpr;
use crate::syntax::cursor::Parsed;
use crate::syntax::tally::Tally;
use crate::syntax::tree::{Atom, Body};
use sid_runtime::{Name, Span};

/// What `push` saves.
#[derive(Clone)]
pub(super) struct Assertions<'a> {
    scope: Scope<'a>,
    constants: Vec<(Name, Constant)>,
    asserted: Cases,
    denied: Option<Cases>,
}

impl Assertions<'_> {
    pub(super) fn none() -> Self {
        Assertions { scope: Scope::default(), constants: Vec::new(), asserted: truth(Extent::Any), denied: None }
    }

    /// A script can ask for any number of copies, so each counts towards its size.
    pub(super) fn copy(&self, tally: &mut Tally, span: Span) -> Parsed<Self> {
        let formulas = size(&self.asserted) + self.denied.as_ref().map_or(0, size);
        tally.grow(self.constants.len() + formulas, span).map(|()| self.clone())
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn pop(&mut self, command: &Sexpr<'a>, mut levels: usize) -> Parsed<()> {
        while levels > 0 {
            let (state, count) = self.saved.pop().ok_or_else(|| command.error("`pop` without a `push`"))?;
            if count > levels {
                self.saved.push((state.copy(&mut self.tally, command.span)?, count - levels));
            }
            (self.current, levels) = (state, levels.saturating_sub(count));
        }
        Ok(())
    }

    pub(super) fn constant(&mut self, name: &Sexpr<'a>, sort: &Sexpr<'a>) -> Parsed<()> {
        let (symbol, sort) = (name.symbol("a name")?, self.signature.sort(sort)?);
        if self.current.scope.has(symbol) {
            return Err(name.error(format!("the constant `{symbol}` is declared twice")));
        }
        self.current
            .constants
            .push((self.current.scope.bind(name, sort)?, Constant { name: symbol.into(), sort: sort.into() }));
        Ok(())
    }

    pub(super) fn assert(&mut self, formula: &Sexpr<'a>) -> Parsed<()> {
        let Assertions { scope, asserted, .. } = &mut self.current;
        let mut translator = Translator { signature: &self.signature, predicates: &self.predicates, scope };
        let cases = match formula.application() {
            Some(("and", conjuncts)) => return conjuncts.iter().try_for_each(|conjunct| self.assert(conjunct)),
            Some(("!", [inner, ..])) => return self.assert(inner),
            // Only a pure formula can be negated in place. Any other is the right side of an entailment.
            Some(("not", [inner])) => match (translator.cases(inner, false), inner.application()) {
                (Ok(cases), _) => cases,
                (Err(_), Some(("=>", [premise, conclusion]))) => {
                    let cases = translator.cases(conclusion, true)?;
                    return self.deny(cases, formula).and_then(|()| self.assert(premise));
                }
                (Err(_), _) => {
                    let cases = translator.cases(inner, true)?;
                    return self.deny(cases, formula);
                }
            },
            _ => translator.cases(formula, true)?,
        };
        *asserted = conjoin(std::mem::take(asserted), &cases, false, formula)?;
        Ok(())
    }

    fn deny(&mut self, cases: Cases, formula: &Sexpr<'a>) -> Parsed<()> {
        self.tally.grow(size(&cases), formula.span)?;
        self.current.denied.get_or_insert_default().extend(cases);
        Ok(())
    }

    /// A disjunction as one symbolic heap over the constants.
    fn single(&mut self, mut cases: Cases, span: Span) -> Parsed<Body> {
        if cases.len() == 1 {
            return Ok(self.body(cases.remove(0), span));
        }
        let name = Name::new(format!("|case{}|", self.helpers.len()), span);
        let used: std::collections::HashSet<&str> =
            cases.iter().flat_map(|case| case.body.variables()).map(|name| name.text.as_str()).collect();
        let head: Vec<Name> = self
            .current
            .constants
            .iter()
            .map(|(name, _)| name.clone())
            .filter(|name| used.contains(name.text.as_str()))
            .collect();
        let draft = self.draft(name.clone(), head.clone(), cases, span)?;
        self.helpers.push(draft);
        Ok(Body { atoms: vec![(Atom::Call(name, head), span)], bound: Vec::new(), span })
    }

    pub(super) fn check_sat(&mut self, span: Span) -> Parsed<()> {
        let Assertions { constants, mut asserted, denied, .. } = self.current.copy(&mut self.tally, span)?;
        if denied.is_none() {
            // What may have any heap is satisfiable if it is with the empty one.
            asserted.iter_mut().for_each(|case| case.extent = Extent::Exact);
        }
        let request = Request::CheckSat(
            constants,
            self.single(asserted, span)?,
            denied.map(|cases| self.single(cases, span)).transpose()?,
        );
        self.requests.push(request);
        Ok(())
    }
}
