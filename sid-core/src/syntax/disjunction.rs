//! The grammar of questions whose formulas may be disjunctions, such as Cyclist's sequents.

use super::body::{Dialect, body};
use super::cursor::{Cursor, Parsed};
use super::tree::Body;
use crate::diagnostic::Diagnostic;
use crate::limits;
use std::collections::HashSet;

/// Takes `A \/ B \/ …`. The bar that separates rules does as well.
pub fn disjunction(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Vec<Body>> {
    let mut cases = vec![body(cursor, dialect)?];
    while cursor.eat("\\/") || cursor.eat("|") {
        if cases.len() == limits::CASES {
            let message = format!("a disjunction can have at most {} cases", limits::CASES);
            return Err(Diagnostic::error(cursor.previous, message));
        }
        cases.push(body(cursor, dialect)?);
    }
    Ok(cases)
}

/// Takes two disjunctions with `|=` or `|-` between them.
pub fn sequent(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<[Vec<Body>; 2]> {
    let left = disjunction(cursor, dialect)?;
    if !cursor.eat("|=") && !cursor.eat("|-") {
        return Err(cursor.unexpected("`*` or `|=`"));
    }
    Ok([left, disjunction(cursor, dialect)?])
}

/// Refuses `exists u. A \/ B` if `u` would be free in `B`. The quantifier ends with its case, as in
/// a rule, but a reader may well take it to reach further.
pub fn limit_scopes(cases: &[Body], is_free: impl Fn(&str) -> bool) -> Parsed<()> {
    let mut bound_earlier = HashSet::new();
    for case in cases {
        let mut unbound = case.unbound_variables();
        if let Some(name) = unbound.find(|name| bound_earlier.contains(&name.text) && is_free(&name.text)) {
            let message =
                format!("`{}` is bound in an earlier case of the disjunction, but not in this one", name.text);
            return Err(Diagnostic::error(name.span, message).help("give each case its own `exists`, or rename one"));
        }
        bound_earlier.extend(case.bound.iter().map(|name| &name.text));
    }
    Ok(())
}
