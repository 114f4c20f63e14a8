//! Arithmetic on literals, which is worked out as terms are made. On the parameters of a `define-fun`
//! it waits until the function is applied.

use super::{Operands, Operator, Term, Terms};
use crate::diagnostic::Diagnostic;
use crate::read::smtlib::unsupported;
use crate::syntax::cursor::Parsed;
use sid_runtime::Span;
use smallvec::smallvec;

/// An operation on two integers. `-` and `abs` of one have 0 on their left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Abs,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

const NAMES: [(&str, Arithmetic); 10] = [
    ("+", Arithmetic::Add),
    ("-", Arithmetic::Subtract),
    ("*", Arithmetic::Multiply),
    ("div", Arithmetic::Div),
    ("mod", Arithmetic::Mod),
    ("abs", Arithmetic::Abs),
    ("<", Arithmetic::Less),
    ("<=", Arithmetic::AtMost),
    (">", Arithmetic::Greater),
    (">=", Arithmetic::AtLeast),
];

impl Arithmetic {
    pub(crate) fn named(name: &str) -> Option<Arithmetic> {
        NAMES.iter().find(|(own, _)| *own == name).map(|&(_, operation)| operation)
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Arithmetic::Less | Arithmetic::AtMost | Arithmetic::Greater | Arithmetic::AtLeast)
    }

    /// The error for its use on what is no literal.
    pub(crate) fn refusal(self, at: Span) -> Diagnostic {
        let name = NAMES.iter().find(|&&(_, own)| own == self).map_or("", |(name, _)| name);
        unsupported(at, &format!("arithmetic (`{name}`)"))
            .help("it is only worked out on literals, which may be the arguments of a `define-fun` without recursion")
    }

    /// The result, unless it overflows. That of a comparison is 1 or 0.
    fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Div => left.checked_div_euclid(right),
            Arithmetic::Mod => left.checked_rem_euclid(right),
            Arithmetic::Abs => right.checked_abs(),
            Arithmetic::Less => Some((left < right).into()),
            Arithmetic::AtMost => Some((left <= right).into()),
            Arithmetic::Greater => Some((left > right).into()),
            Arithmetic::AtLeast => Some((left >= right).into()),
        }
    }
}

impl Terms {
    /// The operation on whichever values the `ite`s of its operands choose.
    pub(super) fn arithmetic(&mut self, operation: Arithmetic, left: Term, right: Term, span: Span) -> Parsed<Term> {
        self.for_each_choice(left, &mut |terms, left| {
            terms.for_each_choice(right, &mut |terms, right| terms.calculate(operation, left, right, span))
        })
    }

    fn calculate(&mut self, operation: Arithmetic, left: Term, right: Term, span: Span) -> Parsed<Term> {
        let (Operator::Integer(first), Operator::Integer(second)) = (&self[left].operator, &self[right].operator)
        else {
            return self.defer(operation, smallvec![left, right], span);
        };
        if matches!(operation, Arithmetic::Div | Arithmetic::Mod) && &**second == "0" {
            return Err(Diagnostic::error(span, "division by zero is not supported"));
        }
        let operands = first.parse().ok().zip(second.parse().ok());
        match operands.and_then(|(first, second)| operation.apply(first, second)) {
            Some(holds) if operation.is_comparison() => Ok(if holds == 1 { Term::TRUE } else { Term::FALSE }),
            Some(result) => self.make(Operator::Integer(result.to_string().into()), Operands::new(), span),
            None => Err(Diagnostic::error(span, "arithmetic on integers of more than 128 bits is not supported")),
        }
    }

    fn defer(&mut self, operation: Arithmetic, operands: Operands, span: Span) -> Parsed<Term> {
        let may_become_a_literal = |operand: &Term| {
            matches!(self[*operand].operator, Operator::Integer(_) | Operator::Arithmetic(_))
                || self.parameters.binary_search(operand).is_ok()
        };
        if !operands.iter().all(may_become_a_literal) {
            return Err(operation.refusal(span));
        }
        self.deferred.get_or_insert((operation, span));
        self.intern(Operator::Arithmetic(operation), operands, span)
    }
}
