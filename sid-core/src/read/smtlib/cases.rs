//! Disjunctions of symbolic heaps, and the limits that keep them from exploding.

use super::sexpr::Sexpr;
use super::signature::unsupported;
use crate::limits;
use crate::syntax::cursor::Parsed;
use crate::syntax::tree::Body;

/// The most atoms that the cases of one formula may have in all.
pub(super) const MOST_ATOMS: usize = 1 << 20;

/// What a case says of the heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Nothing: it is pure.
    Any,
    /// Its atoms describe all of it.
    Exact,
    /// Its atoms describe a part of it, as when a pure formula stands under `sep`.
    Part,
}

#[derive(Clone)]
pub(super) struct Case {
    pub(super) body: Body,
    pub(super) extent: Extent,
}

/// A disjunction.
pub(super) type Cases = Vec<Case>;

pub(super) fn truth(extent: Extent) -> Cases {
    vec![Case { body: Body::default(), extent }]
}

/// The variables and atoms of all cases.
pub(super) fn size(cases: &Cases) -> usize {
    cases.iter().map(|case| 1 + case.body.size()).sum()
}

/// The conjunction of two disjunctions, separating or classical.
pub(super) fn conjoin(mut left: Cases, right: &Cases, separating: bool, at: &Sexpr<'_>) -> Parsed<Cases> {
    // Measuring a single case at every step of a long conjunction would take quadratic time, and
    // only copying can make cases outgrow the text.
    let copied = |cases: &Cases, copies: usize| if copies > 1 { size(cases) * copies } else { 0 };
    let grown = if left.len() > 1 { size(&left) } else { 0 };
    if left.len() * right.len() > limits::CASES
        || grown + copied(&left, right.len()) + copied(right, left.len()) > MOST_ATOMS
    {
        return Err(too_many_cases(at));
    }
    let mut product = Vec::new();
    for (number, second) in right.iter().enumerate() {
        for mut case in if number + 1 == right.len() { std::mem::take(&mut left) } else { left.clone() } {
            case.extent = match (separating, case.extent, second.extent) {
                (false, Extent::Any, extent) | (false, extent, Extent::Any) => extent,
                (false, ..) => return Err(unsupported(at, "`and` of two formulas that both describe the heap")),
                (true, first, second) if first == second => first,
                (true, ..) => Extent::Part,
            };
            case.body.bound.extend_from_slice(&second.body.bound);
            case.body.atoms.extend_from_slice(&second.body.atoms);
            product.push(case);
        }
    }
    Ok(product)
}

pub(super) fn too_many_cases(at: &Sexpr<'_>) -> crate::Diagnostic {
    let message =
        format!("this formula has more than {} cases or {MOST_ATOMS} atoms once `or` is multiplied out", limits::CASES);
    at.error(message).help("define some of its disjunctions as predicates")
}
