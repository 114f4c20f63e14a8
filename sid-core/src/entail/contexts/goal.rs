//! The right side's existentials, moved into predicates of their own.
//!
//! A cell of the goal at an existential can be any cell of the left side, and nothing checks that
//! guess until the whole left side is read. As the cell of a production, it brings the atoms around
//! it as holes, and a wrong guess ends with the first of them that cannot be closed.

use super::super::parts::{atoms, selection};
use crate::rewrite::{normalised, occurrences};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::make_set;
use sid_runtime::{Call, SymbolicHeap, System, Var};

/// The holes of a production count towards the bounds on a forest, and those of the goal do not.
const MOST_ATOMS: usize = 8;

/// For each atom, an existential that names its group: the atoms that existentials tie together.
fn groups(goal: &SymbolicHeap) -> Vec<Option<Var>> {
    let existentials = |variables: Vec<Var>| variables.into_iter().filter(|&variable| variable > goal.arity).collect();
    let of_atoms: Vec<Vec<Var>> = atoms(goal).map(existentials).collect();
    let mut tied = Frame::new(goal.variables.len());
    for pair in of_atoms.iter().flat_map(|variables| variables.windows(2)) {
        tied.equate(pair[0], pair[1]);
    }
    of_atoms.iter().map(|variables| variables.first().map(|&variable| tied.find(variable))).collect()
}

/// Defines a predicate as `group`, over the free variables that it has, and calls it.
fn define(system: &mut System, group: &SymbolicHeap) -> Option<Call> {
    let mut used: Vec<Var> = occurrences(group).filter(|variable| (1..=group.arity).contains(variable)).collect();
    make_set(&mut used);
    let names: Vec<_> = used.iter().map(|&variable| group.variables[variable].clone()).collect();
    let positions: Vec<Var> = (1..=group.arity).map(|free| used.binary_search(&free).map_or(0, |at| at + 1)).collect();
    let mut rule = SymbolicHeap::emp(&names, group.span);
    rule.calls = rule.absorb(group, &positions);
    Some(Call::new(system.define("", normalised(&rule)?), used, group.span))
}

/// `goal` with a call in place of each small group of atoms that has a cell.
pub(super) fn with_existentials_defined(system: &mut System, goal: SymbolicHeap) -> SymbolicHeap {
    let groups = groups(&goal);
    let mut with_cells: Vec<Var> = groups[..goal.cells.len()].iter().flatten().copied().collect();
    make_set(&mut with_cells);
    let (mut defined, mut calls) = (Vec::new(), Vec::new());
    for name in with_cells {
        let group = selection(&goal, groups.iter().map(|&group| group == Some(name)));
        if group.cells.len() + group.calls.len() <= MOST_ATOMS
            && let Some(call) = define(system, &group)
        {
            defined.push(Some(name));
            calls.push(call);
        }
    }
    let mut rest = selection(&goal, groups.iter().map(|group| !defined.contains(group)));
    rest.calls.append(&mut calls);
    rest
}
