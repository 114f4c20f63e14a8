//! The cases of one rule.

use crate::rewrite::with_comparison;
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::{Budget, Limit, SymbolicHeap, Var};

/// A variable that can dangle, and those that it is to be compared with.
pub(super) struct Split {
    pub(super) variable: Var,
    pub(super) others: Vec<Var>,
}

/// A variable that still dangles, and one of each class whose relation to it is open.
fn next_split(frame: &Frame, splits: &[Split]) -> Option<Split> {
    let can_dangle = |variable: Var| splits.iter().any(|split| split.variable == variable);
    for &Split { variable, ref others } in splits {
        let is_settled = |other: Var| frame.are_equal(variable, other) && !can_dangle(other);
        if frame.is_taken(variable) || (0..frame.variables()).any(is_settled) {
            continue;
        }
        let mut open: Vec<Var> = Vec::new();
        for &other in others.iter().filter(|&&other| !frame.are_unequal(variable, other)) {
            if !open.iter().chain([&variable]).any(|&seen| frame.are_equal(seen, other)) {
                open.push(other);
            }
        }
        if !open.is_empty() {
            return Some(Split { variable, others: open });
        }
    }
    None
}

/// Rules that between them have the models of `rule`, and in which the `splits` are made.
pub(super) fn cases(rule: SymbolicHeap, splits: &[Split], budget: &mut Budget) -> Result<Vec<SymbolicHeap>, Limit> {
    let (mut pending, mut cases) = (vec![rule], Vec::new());
    while let Some(rule) = pending.pop() {
        let Some(frame) = Frame::of(&rule) else { continue };
        budget.spend(rule.weight() * (8 + splits.len() as u64))?;
        let Some(Split { variable, others }) = next_split(&frame, splits) else {
            cases.push(rule);
            continue;
        };
        let mut apart = rule.clone();
        for other in others {
            pending.push(with_comparison(&rule, variable, other, true));
            apart = with_comparison(&apart, variable, other, false);
        }
        pending.push(apart);
    }
    Ok(cases)
}
