//! Literals: integers, arithmetic on them, and the names that models give to other values.

use super::{Application, Scope};
use crate::read::smtlib::names::Typed;
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Arithmetic, Operands, Operator};
use crate::read::smtlib::unsupported;
use crate::syntax::cursor::Parsed;
use smallvec::smallvec;

/// The operation that a name stands for with this many arguments.
pub(super) fn operation(name: &str, arguments: usize) -> Option<Arithmetic> {
    Arithmetic::named(name).filter(|operation| match operation {
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => arguments >= 1,
        Arithmetic::Abs => arguments == 1,
        Arithmetic::Mod => arguments == 2,
        _ => arguments >= 2,
    })
}

impl<'a> Scope<'_, 'a> {
    pub(super) fn literal(&mut self, literal: &Sexpr<'a>, text: &str, is_negated: bool) -> Parsed<Typed> {
        let Some(digits) = literal.as_numeral() else {
            let feature = match text.as_bytes()[0] {
                b'"' => "a string",
                b'#' => "a bit vector",
                _ if text.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit()) => "arithmetic (a decimal)",
                _ => return Err(literal.error("a name that starts with a digit needs bars around it")),
            };
            return Err(unsupported(literal.span, feature));
        };
        let spelling = match digits.trim_start_matches('0') {
            "" => "0".into(),
            digits if is_negated => format!("-{digits}"),
            digits => digits.into(),
        };
        let term = self.context.terms.make(Operator::Integer(spelling.into()), Operands::new(), literal.span)?;
        Ok(Typed { term, sort: Sort::Int })
    }

    /// The operator and the sort of a name such as `@Loc_7`.
    pub(super) fn abstract_value(&self, name: &str) -> Option<(Operator, Sort)> {
        let (sort_name, digits) = name.strip_prefix('@')?.rsplit_once('_')?;
        let sort = self.context.names.declared_sort(sort_name)?;
        let is_number = digits.starts_with(|first| first != '0') && digits.bytes().all(|byte| byte.is_ascii_digit());
        let is_own_name = matches!(sort, Sort::Declared(_)) && self.context.signature.sort_name(sort) == sort_name;
        (is_number && is_own_name).then(|| (Operator::Abstract(sort, digits.into()), sort))
    }

    pub(super) fn arithmetic(&mut self, application: &Application<'_, 'a>, operation: Arithmetic) -> Parsed<Typed> {
        let &Application { whole, arguments, .. } = application;
        // A negative literal can have any length.
        if let (Arithmetic::Subtract, [literal]) = (operation, arguments)
            && let Some(digits) = literal.as_numeral()
        {
            return self.literal(literal, digits, true);
        }
        let mut operands = Operands::new();
        if matches!((operation, arguments), (Arithmetic::Subtract | Arithmetic::Abs, [_])) {
            operands.push(self.context.terms.make(Operator::Integer("0".into()), Operands::new(), whole.span)?);
        }
        for argument in arguments {
            operands.push(self.expect(argument, Sort::Int)?);
        }
        let terms = &mut self.context.terms;
        let mut apply = |left, right| terms.make(Operator::Arithmetic(operation), smallvec![left, right], whole.span);
        if operation.is_comparison() {
            let links = operands.windows(2).map(|pair| apply(pair[0], pair[1])).collect::<Parsed<_>>()?;
            return self.formula(whole, Operator::And, links);
        }
        let term = operands[1..].iter().try_fold(operands[0], |left, &right| apply(left, right))?;
        Ok(Typed { term, sort: Sort::Int })
    }
}
