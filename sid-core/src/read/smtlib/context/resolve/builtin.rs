//! The operators of the logic, and the true names of those outside it.

use super::Scope;
use crate::read::smtlib::names::Typed;
use crate::read::smtlib::sexpr::Sexpr;
use crate::read::smtlib::signature::Sort;
use crate::read::smtlib::terms::{Operands, Operator, Term};
use crate::syntax::cursor::Parsed;
use smallvec::smallvec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    True,
    False,
    Nil,
    Emp,
    Not,
    And,
    Or,
    Xor,
    Implies,
    Sep,
    Ite,
    Equal,
    Distinct,
    PointsTo,
}

impl Builtin {
    pub(super) fn named(name: &str) -> Option<Builtin> {
        Some(match name {
            "true" => Builtin::True,
            "false" => Builtin::False,
            "nil" | "sep.nil" => Builtin::Nil,
            "emp" | "sep.emp" => Builtin::Emp,
            "not" => Builtin::Not,
            "and" => Builtin::And,
            "or" => Builtin::Or,
            "xor" => Builtin::Xor,
            "=>" => Builtin::Implies,
            "sep" => Builtin::Sep,
            "ite" => Builtin::Ite,
            "=" => Builtin::Equal,
            "distinct" => Builtin::Distinct,
            "pto" => Builtin::PointsTo,
            _ => return None,
        })
    }

    pub(super) fn takes(self, arguments: usize) -> bool {
        match self {
            Builtin::True | Builtin::False | Builtin::Nil | Builtin::Emp => arguments == 0,
            Builtin::Not => arguments == 1,
            Builtin::PointsTo => arguments == 2,
            Builtin::Ite => arguments == 3,
            Builtin::Xor | Builtin::Implies | Builtin::Equal | Builtin::Distinct => arguments >= 2,
            Builtin::And | Builtin::Or | Builtin::Sep => true,
        }
    }
}

/// What an operator of another theory is called, if the script has not made the name its own.
pub(super) fn outside_the_logic(name: &str) -> Option<String> {
    let theory = match name {
        "wand" => "the magic wand",
        "/" | "to_real" | "to_int" | "is_int" | "divisible" => "arithmetic",
        "select" | "store" => "an array",
        "blk" => "a block of cells",
        "concat" | "extract" | "repeat" | "zero_extend" | "sign_extend" => "a bit vector",
        _ if name.starts_with("bv") => "a bit vector",
        _ if name.starts_with("str.") || name.starts_with("re.") => "a string",
        _ if name.starts_with("fp.") => "floating point",
        _ if name.starts_with("is-") => "a tester of a datatype",
        _ => return None,
    };
    Some(format!("{theory} (`{name}`)"))
}

/// The first of the sorts that is more than that of a bare `nil`.
fn common_sort(values: &[Typed]) -> Sort {
    values.iter().map(|value| value.sort).find(|&sort| sort != Sort::AnyValue).unwrap_or(Sort::AnyValue)
}

impl<'a> Scope<'_, 'a> {
    /// The sort that the next argument should have, after `earlier`, if the whole should have `hint`.
    pub(super) fn hint_for(&self, builtin: Builtin, earlier: &[Typed], hint: Option<Sort>) -> Option<Sort> {
        match (builtin, earlier) {
            (Builtin::Ite, [_]) => hint,
            (Builtin::Ite, [_, first]) | (Builtin::Equal | Builtin::Distinct, [first, ..]) => Some(first.sort),
            (Builtin::PointsTo, [source]) => {
                self.context.signature.cells.iter().find(|cell| cell.location == source.sort).map(|cell| cell.data)
            }
            (Builtin::Equal | Builtin::Distinct | Builtin::PointsTo, _) => None,
            _ => Some(Sort::Bool),
        }
    }

    fn operands(&self, arguments: &[Sexpr<'a>], values: &[Typed], sort: Sort) -> Parsed<Operands> {
        arguments.iter().zip(values).map(|(argument, &value)| self.check(argument, value, sort)).collect()
    }

    /// A built-in operator at as many `arguments` as it takes, which have these `values`.
    pub(super) fn builtin(
        &mut self,
        whole: &Sexpr<'a>,
        builtin: Builtin,
        arguments: &[Sexpr<'a>],
        values: &[Typed],
    ) -> Parsed<Typed> {
        let operator = match builtin {
            Builtin::Nil => return Ok(Typed { term: Term::NIL, sort: Sort::AnyValue }),
            Builtin::Ite => return self.choice(whole, arguments, values),
            Builtin::Equal | Builtin::Distinct => return self.comparison(whole, builtin, arguments, values),
            Builtin::PointsTo => return self.points_to(whole, arguments, values[0], values[1]),
            Builtin::True | Builtin::And | Builtin::Xor => Operator::And,
            Builtin::False | Builtin::Or | Builtin::Implies => Operator::Or,
            Builtin::Emp | Builtin::Sep => Operator::Sep,
            Builtin::Not => Operator::Not,
        };
        let mut operands = self.operands(arguments, values, Sort::Bool)?;
        if builtin == Builtin::Implies {
            for premise in &mut operands[..values.len() - 1] {
                *premise = self.context.terms.not(*premise, whole.span)?;
            }
        } else if builtin == Builtin::Xor {
            let mut parity = operands[0];
            for &operand in &operands[1..] {
                let same = self.equal(whole, Sort::Bool, operand, parity)?;
                parity = self.context.terms.not(same, whole.span)?;
            }
            operands = smallvec![parity];
        }
        self.formula(whole, operator, operands)
    }

    fn choice(&mut self, whole: &Sexpr<'a>, arguments: &[Sexpr<'a>], values: &[Typed]) -> Parsed<Typed> {
        let sort = common_sort(&values[1..]);
        let mut operands = smallvec![self.check(&arguments[0], values[0], Sort::Bool)?];
        operands.extend(self.operands(&arguments[1..], &values[1..], sort)?);
        Ok(Typed { term: self.context.terms.make(Operator::Ite, operands, whole.span)?, sort })
    }

    fn equal(&mut self, whole: &Sexpr<'a>, sort: Sort, left: Term, right: Term) -> Parsed<Term> {
        let terms = &mut self.context.terms;
        if sort != Sort::Bool {
            return terms.make(Operator::Equal, smallvec![left, right], whole.span);
        }
        let opposite = terms.not(right, whole.span)?;
        terms.make(Operator::Ite, smallvec![left, right, opposite], whole.span)
    }

    fn comparison(
        &mut self,
        whole: &Sexpr<'a>,
        builtin: Builtin,
        arguments: &[Sexpr<'a>],
        values: &[Typed],
    ) -> Parsed<Typed> {
        let sort = common_sort(values);
        let operands = self.operands(arguments, values, sort)?;
        if builtin == Builtin::Distinct {
            // Counting the pairs first refuses a long list before any is made.
            self.context.terms.spend(operands.len().saturating_pow(2) * 2, whole.span)?;
        }
        let mut conjuncts = Operands::new();
        for (at, &right) in operands.iter().enumerate().skip(1) {
            if builtin == Builtin::Equal {
                conjuncts.push(self.equal(whole, sort, operands[at - 1], right)?);
                continue;
            }
            for &left in &operands[..at] {
                let equal = self.equal(whole, sort, left, right)?;
                conjuncts.push(self.context.terms.not(equal, whole.span)?);
            }
        }
        self.formula(whole, Operator::And, conjuncts)
    }

    fn points_to(&mut self, whole: &Sexpr<'a>, arguments: &[Sexpr<'a>], source: Typed, data: Typed) -> Parsed<Typed> {
        let cells = &self.context.signature.cells;
        let mut at_source = cells.iter().filter(|cell| cell.location.fits(source.sort));
        let first = at_source.clone().next();
        let Some(cell) = at_source.find(|cell| cell.data.fits(data.sort)).or(first) else {
            return Err(arguments[0].error("no `declare-heap` gives the sort of this location"));
        };
        if !cell.data.is_value() && cell.data != data.sort {
            let message = "expected a constructor of the datatype that the heap holds at this sort of location";
            return Err(arguments[1].error(message));
        }
        let (location, data) = (cell.location, self.check(&arguments[1], data, cell.data)?);
        let term = self.context.terms.for_each_choice(data, &mut |terms, chosen| {
            let (constructor, fields) = match terms[chosen].operator {
                Operator::Record(constructor) => (Some(constructor), terms[chosen].operands.clone()),
                _ => (None, smallvec![chosen]),
            };
            let kind = cells.iter().position(|cell| cell.location == location && cell.constructor == constructor);
            let kind = kind.expect("the heap has a kind of cell for each constructor of its data");
            terms.make(Operator::Cell(kind), std::iter::once(source.term).chain(fields).collect(), whole.span)
        })?;
        Ok(Typed { term, sort: Sort::Bool })
    }
}
