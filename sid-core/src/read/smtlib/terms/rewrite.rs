//! Substitution, and with it the elimination of quantifiers from pure formulas.

use super::{Operands, Operator, Term, Terms};
use crate::hashing::FxHashMap;
use crate::syntax::cursor::Parsed;
use sid_runtime::Span;
use std::collections::BTreeSet;

/// Gives the image of a term, knowing those of its operands.
type Step<'a> = dyn FnMut(&mut Terms, Term, &dyn Fn(Term) -> Term) -> Parsed<Term> + 'a;

impl Terms {
    /// The image of the last of `parts`, which are in order. Any other term is its own image.
    pub(crate) fn map(&mut self, parts: &[Term], step: &mut Step<'_>) -> Parsed<Term> {
        let mut images = Vec::with_capacity(parts.len());
        for &part in parts {
            self.spend(1, self[part].span)?;
            let image = step(self, part, &|operand| parts.binary_search(&operand).map_or(operand, |at| images[at]))?;
            images.push(image);
        }
        Ok(images[parts.len() - 1])
    }

    /// The parts of `term`, without looking inside those that are too old to contain `oldest`.
    fn parts_since(&self, term: Term, oldest: Term) -> Vec<Term> {
        self.reachable(&[term], |part, node| if part > oldest { &node.operands } else { &[] })
    }

    /// `term` over the images of its operands.
    pub(crate) fn rebuild(&mut self, term: Term, image: &dyn Fn(Term) -> Term) -> Parsed<Term> {
        let node = &self[term];
        let operands: Operands = node.operands.iter().map(|&operand| image(operand)).collect();
        let (operator, span) = (node.operator.clone(), node.span);
        if operands == node.operands {
            self.spend(operands.len(), span).map(|()| term)
        } else {
            self.make(operator, operands, span)
        }
    }

    /// `body` with `arguments` in place of `parameters`. Nothing is captured, because each binder
    /// has variables of its own.
    pub(crate) fn substitute(&mut self, body: Term, parameters: &[Term], arguments: &[Term]) -> Parsed<Term> {
        let Some(&oldest) = parameters.iter().min() else { return Ok(body) };
        let given: FxHashMap<Term, Term> = parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let parts = self.parts_since(body, oldest);
        // A function that calculates picks its cases by its arguments. Those it rules out need not be multiplied out.
        let calculates = parts.iter().any(|&part| matches!(self[part].operator, Operator::Arithmetic(_)));
        self.map(&parts, &mut |terms, part, image| match (given.get(&part), &terms[part].operands[..]) {
            (Some(&argument), _) => Ok(argument),
            (None, &[left, right])
                if calculates
                    && terms[part].operator == Operator::Equal
                    && terms.is_literal(image(left))
                    && terms.is_literal(image(right)) =>
            {
                Ok(if image(left) == image(right) { Term::TRUE } else { Term::FALSE })
            }
            (None, _) => terms.rebuild(part, image),
        })
    }

    /// A formula without `variable` that holds if the pure formula `body` does for some value of it.
    /// That value is one which `body` compares it with, or else any other: values never run out.
    pub(super) fn eliminate(&mut self, variable: Term, body: Term, span: Span) -> Parsed<Term> {
        let parts = self.parts_since(body, variable);
        let mut compared = BTreeSet::new();
        for &part in &parts {
            if self[part].operator == Operator::Equal && self[part].operands.contains(&variable) {
                compared.extend(self[part].operands.iter().filter(|&&operand| operand != variable));
            }
        }
        // The variable itself stands for a value that equals no other.
        let mut instances = Operands::new();
        for value in compared.into_iter().chain([variable]) {
            instances.push(self.map(&parts, &mut |terms, part, image| match (
                &terms[part].operator,
                &terms[part].operands[..],
            ) {
                _ if part == variable => Ok(value),
                (Operator::Equal, &[left, right]) if image(left) == image(right) => Ok(Term::TRUE),
                (Operator::Equal, &[left, right]) if image(left) == variable || image(right) == variable => {
                    Ok(Term::FALSE)
                }
                _ => terms.rebuild(part, image),
            })?);
        }
        self.make(Operator::Or, instances, span)
    }
}
