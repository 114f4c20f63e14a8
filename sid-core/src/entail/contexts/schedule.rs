//! The order in which the atoms of a rule are taken in, chosen to keep few variables visible.

use sid_runtime::internal::support::make_set;
use sid_runtime::{Budget, Limit, SymbolicHeap, Var};

#[derive(Clone, Copy, Debug)]
pub(super) enum Atom {
    Cell(usize),
    Call(usize),
    /// A variable that is neither null nor allocated.
    Outside(Var),
}

/// Taking in one atom.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) atom: Option<Atom>,
    /// The variables that are still visible afterwards.
    pub(super) visible: Vec<Var>,
}

/// The steps for `rule`, of whose variables the first `kept` stay visible. The first and the last
/// take in no atom.
pub(super) fn schedule(
    rule: &SymbolicHeap,
    outside: &[Var],
    kept: usize,
    budget: &mut Budget,
) -> Result<Vec<Step>, Limit> {
    let outside = outside.iter().map(|&variable| (Atom::Outside(variable), vec![variable]));
    let cells = rule.cells.iter().enumerate().map(|(at, cell)| (Atom::Cell(at), cell.variables().collect()));
    let calls = rule.calls.iter().enumerate().map(|(at, call)| (Atom::Call(at), call.arguments.clone()));
    let mut atoms: Vec<(Atom, Vec<Var>)> = outside.chain(cells).chain(calls).collect();
    let (mut uses, mut is_touched) = (vec![0_usize; rule.variables.len()], vec![false; rule.variables.len()]);
    for (_, variables) in &mut atoms {
        make_set(variables);
        variables.retain(|&variable| variable != 0);
        variables.iter().for_each(|&variable| uses[variable] += 1);
    }
    let visible =
        |uses: &[usize]| (1..uses.len()).filter(|&variable| variable <= kept || uses[variable] > 0).collect::<Vec<_>>();
    let mut steps = vec![Step { atom: None, visible: visible(&uses) }];
    loop {
        budget.spend((atoms.len() + uses.len()) as u64)?;
        let cost = |(atom, variables): &(Atom, Vec<Var>)| {
            let stays = |variable: Var| variable <= kept || uses[variable] > 1;
            let growth: isize = variables
                .iter()
                .map(|&variable| isize::from(stays(variable)) - isize::from(is_touched[variable]))
                .sum();
            (!matches!(atom, Atom::Outside(_)), !variables.iter().any(|&variable| is_touched[variable]), growth)
        };
        let Some(next) = (0..atoms.len()).min_by_key(|&at| cost(&atoms[at])) else { break };
        let (atom, variables) = atoms.remove(next);
        for variable in variables {
            uses[variable] -= 1;
            is_touched[variable] |= !matches!(atom, Atom::Outside(_));
        }
        steps.push(Step { atom: Some(atom), visible: visible(&uses) });
    }
    steps.push(Step { atom: None, visible: visible(&uses) });
    Ok(steps)
}
