//! Building terms in the normal form that the rest relies on: no `ite` of values and no record
//! inside an atom, no pure conjunct under `sep`, and no quantifier over a pure formula.
//!
//! A comparison such as `x = x` is kept as written, since unsatisfiable rules count in properties.

use super::{Operands, Operator, Term, Terms};
use crate::limits;
use crate::read::smtlib::{too_many_cases, unsupported};
use crate::syntax::cursor::Parsed;
use sid_runtime::Span;
use smallvec::smallvec;

impl Terms {
    /// A term that means `operator` at `operands`, which must be of the right sorts.
    pub(crate) fn make(&mut self, operator: Operator, operands: Operands, span: Span) -> Parsed<Term> {
        match (&operator, &operands[..]) {
            (Operator::Equal | Operator::Cell(_) | Operator::Call(_), _) => self.atom(operator, operands, span),
            (Operator::Not, &[operand]) => self.not(operand, span),
            (Operator::And, _) => self.and(operands, span),
            (Operator::Or, _) => self.or(operands, span),
            (Operator::Ite, &[Term::TRUE, chosen, _] | &[Term::FALSE, _, chosen]) => Ok(chosen),
            (Operator::Ite, &[_, then, otherwise]) if then == otherwise => Ok(then),
            (Operator::Sep, [_, ..]) if !self.has_holes => self.sep(operands, span),
            (Operator::Exists, [variables @ .., body]) if !self.is_spatial(*body) => {
                variables.iter().try_fold(*body, |body, &variable| self.eliminate(variable, body, span))
            }
            (&Operator::Arithmetic(operation), &[left, right]) => self.arithmetic(operation, left, right, span),
            (Operator::Integer(_) | Operator::Abstract(..), _) => {
                // A literal is the same wherever it stands, but a limit is reported where it is reached.
                self.spend(0, span)?;
                self.intern(operator, operands, Span::default())
            }
            _ => self.intern(operator, operands, span),
        }
    }

    pub(crate) fn not(&mut self, formula: Term, span: Span) -> Parsed<Term> {
        match formula {
            Term::TRUE => Ok(Term::FALSE),
            Term::FALSE => Ok(Term::TRUE),
            _ if self[formula].operator == Operator::Not => Ok(self[formula].operands[0]),
            _ => self.intern(Operator::Not, smallvec![formula], span),
        }
    }

    fn and(&mut self, mut operands: Operands, span: Span) -> Parsed<Term> {
        operands.retain(|&mut operand| operand != Term::TRUE);
        operands.dedup();
        match operands[..] {
            _ if operands.contains(&Term::FALSE) => Ok(Term::FALSE),
            [] => Ok(Term::TRUE),
            [only] => Ok(only),
            _ => self.intern(Operator::And, operands, span),
        }
    }

    fn or(&mut self, mut operands: Operands, span: Span) -> Parsed<Term> {
        operands.retain(|&mut operand| operand != Term::FALSE);
        let is_pure = || operands.iter().all(|&operand| !self.is_spatial(operand));
        match operands[..] {
            _ if operands.contains(&Term::TRUE) && is_pure() => Ok(Term::TRUE),
            [] => Ok(Term::FALSE),
            [only] => Ok(only),
            _ => self.intern(Operator::Or, operands, span),
        }
    }

    /// A pure formula holds of every heap, so it can stand outside, where it need not be multiplied out.
    fn sep(&mut self, operands: Operands, span: Span) -> Parsed<Term> {
        let mut conjuncts = Operands::new();
        let heaps: Operands = operands.into_iter().map(|operand| self.heap_part(operand, &mut conjuncts)).collect();
        self.spend(conjuncts.len(), span)?;
        match heaps[..] {
            [only] => conjuncts.push(only),
            _ if heaps.iter().all(|&heap| heap == Term::TRUE) => {}
            _ => conjuncts.push(self.intern(Operator::Sep, heaps, span)?),
        }
        self.and(conjuncts, span)
    }

    /// What is left of `formula` once its pure conjuncts have gone to `pure`.
    fn heap_part(&self, mut formula: Term, pure: &mut Operands) -> Term {
        if !self.is_spatial(formula) {
            pure.push(formula);
            return Term::TRUE;
        }
        while self[formula].operator == Operator::And {
            let (spatial, others): (Vec<Term>, Vec<Term>) =
                self[formula].operands.iter().partition(|&&operand| self.is_spatial(operand));
            let [only] = spatial[..] else { break };
            pure.extend(others);
            formula = only;
        }
        formula
    }

    fn atom(&mut self, operator: Operator, operands: Operands, span: Span) -> Parsed<Term> {
        let choices: Vec<usize> =
            (0..operands.len()).filter(|&at| self[operands[at]].operator == Operator::Ite).collect();
        if choices.len() > limits::CASES.ilog2() as usize {
            return Err(too_many_cases(span));
        }
        if let Some(&at) = choices.first() {
            return self.for_each_choice(operands[at], &mut |terms, chosen| {
                let mut operands = operands.clone();
                operands[at] = chosen;
                terms.atom(operator.clone(), operands, span)
            });
        }
        match operands[..] {
            [left, right] if matches!(self[left].operator, Operator::Record(_)) => {
                self.equal_records(left, right, span)
            }
            _ => self.intern(operator, operands, span),
        }
    }

    fn equal_records(&mut self, left: Term, right: Term, span: Span) -> Parsed<Term> {
        if self[left].operator != self[right].operator {
            return Ok(Term::FALSE);
        }
        let mut equalities = Operands::new();
        for (left, right) in self[left].operands.clone().into_iter().zip(self[right].operands.clone()) {
            equalities.push(self.atom(Operator::Equal, smallvec![left, right], span)?);
        }
        self.and(equalities, span)
    }

    /// The formula that is `formula` of whichever value the `ite`s of `value` choose.
    pub(crate) fn for_each_choice(
        &mut self,
        value: Term,
        formula: &mut dyn FnMut(&mut Terms, Term) -> Parsed<Term>,
    ) -> Parsed<Term> {
        if self[value].operator != Operator::Ite {
            return formula(self, value);
        } else if self.is_spatial(value) {
            return Err(unsupported(self[value].span, "an `ite` of values whose condition describes the heap"));
        }
        let tree =
            self.reachable(&[value], |_, node| if node.operator == Operator::Ite { &node.operands[1..] } else { &[] });
        self.map(&tree, &mut |terms, term, image| match (&terms[term].operator, &terms[term].operands[..]) {
            (Operator::Ite, &[condition, then, otherwise]) => {
                terms.make(Operator::Ite, smallvec![condition, image(then), image(otherwise)], terms[term].span)
            }
            _ => formula(terms, term),
        })
    }
}
