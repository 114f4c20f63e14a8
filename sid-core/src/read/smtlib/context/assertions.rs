//! The assertions. `assert` refuses at once what could never be answered.

use super::Context;
use super::resolve::Scope;
use crate::hashing::FxHashSet;
use crate::read::smtlib::cases::{Literal, Splitter, two_heaps};
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Operator, Term};
use crate::syntax::cursor::Parsed;

impl Context {
    /// Asserts what a `check-sat` or `check-sat-assuming` assumes.
    pub fn assume(&mut self, command: &Sexpr<'_>) -> Parsed<()> {
        match command.command()? {
            ("check-sat", []) => Ok(()),
            ("check-sat-assuming", [formulas]) => {
                formulas.list("assumptions")?.iter().try_for_each(|formula| self.assert(formula))
            }
            (name, _) => Err(command.error(format!("`{name}` has the wrong number of arguments"))),
        }
    }

    pub(super) fn assert(&mut self, formula: &Sexpr<'_>) -> Parsed<()> {
        let mut pending = vec![Scope::new(self).expect(formula, Sort::Bool)?];
        let mut seen = FxHashSet::default();
        while let Some(conjunct) = pending.pop() {
            if !seen.insert(conjunct) {
                continue;
            }
            let node = &self.terms[conjunct];
            if node.operator == Operator::And && self.terms.is_spatial(conjunct) {
                pending.extend(node.operands.iter().rev());
                continue;
            }
            match self.check_heap_atoms(conjunct) {
                Err(_) if node.operator == Operator::Exists => pending.push(self.with_witnesses(conjunct)?),
                Err(error) => return Err(error),
                Ok(()) if self.terms.is_heap_atom(conjunct) && *self.heap.get_or_insert(conjunct) != conjunct => {
                    return Err(two_heaps(formula.span));
                }
                Ok(()) => self.assertions.push(conjunct),
            }
        }
        Ok(())
    }

    /// Checks that each formula about the heap under the Boolean connectives is a disjunction of symbolic heaps.
    fn check_heap_atoms(&self, formula: Term) -> Parsed<()> {
        let mut splitter = Splitter::new(&self.terms);
        for part in self.terms.spatial_skeleton(formula) {
            if self.terms.is_heap_atom(part) {
                splitter.cases(Literal::positive(part))?;
            }
        }
        Ok(())
    }

    /// The assertions, with each `define-fun` that hides connectives written out where it is an atom.
    pub fn open_assertions(&mut self) -> Parsed<Vec<Term>> {
        /// Each round can double a formula, and what stays a call is still answered.
        const ROUNDS: usize = 8;
        let mut assertions = self.assertions.clone();
        for formula in &mut assertions {
            for _ in 0..ROUNDS {
                let opened = self.open_once(*formula)?;
                if std::mem::replace(formula, opened) == opened {
                    break;
                }
            }
        }
        Ok(assertions)
    }

    fn open_once(&mut self, formula: Term) -> Parsed<Term> {
        let parts = self.terms.spatial_skeleton(formula);
        self.terms.map(&parts, &mut |terms, part, image| match terms[part].operator {
            Operator::Call(callee) if self.definitions[callee].is_transparent => {
                let (definition, arguments) = (&self.definitions[callee], terms[part].operands.clone());
                terms.substitute(definition.body, &definition.parameters, &arguments)
            }
            _ if terms.is_spatial(part) && !terms.is_heap_atom(part) => terms.rebuild(part, image),
            _ => Ok(part),
        })
    }

    /// The body of an asserted `exists`, over new constants. Its connectives then need not be multiplied out.
    fn with_witnesses(&mut self, exists: Term) -> Parsed<Term> {
        let mut variables = self.terms[exists].operands.clone();
        let body = variables.pop().unwrap_or(Term::TRUE);
        let mut witnesses = Vec::new();
        for &variable in &variables {
            // Where a function is applied to itself, the outer use has made the variable a constant already.
            if let Operator::Variable(name) | Operator::Constant(name) = &self.terms[variable].operator {
                witnesses.push(self.terms.fresh(Operator::Constant(name.clone()), self.terms[variable].span));
            }
        }
        self.terms.substitute(body, &variables, &witnesses)
    }
}
