//! Which procedures follow each link at most once. On nodes that own their targets, such a checker
//! cannot meet a node twice, and so needs no marks.

use super::{Block, End, Procedure, Register, Step};
use sid_runtime::internal::support::reachable;

/// Adds the registers that some path through `block` follows to `all`. Returns false if one path
/// follows a register twice, or follows a result of a call.
fn follow(block: &Block, mut path: Vec<Register>, followed: &[Vec<Register>], all: &mut Vec<Register>) -> bool {
    let mut results = Vec::new();
    for step in &block.steps {
        match step {
            Step::Read(read) => path.push(read.at),
            Step::Call(callee, inputs, outputs) => {
                path.extend(followed[*callee].iter().map(|&input| inputs[input - 1]));
                results.extend(outputs);
            }
            Step::Require(..) | Step::Defer(..) => {}
        }
    }
    if let End::Switch(cases) = &block.end {
        path.extend(cases.first().map(|(read, _)| read.at));
    }
    all.extend(&path);
    let once = (0..path.len()).all(|at| !path[..at].contains(&path[at]) && !results.contains(&path[at]));
    block.successors().into_iter().fold(once, |once, next| follow(next, path.clone(), followed, all) & once)
}

/// For each procedure, whether it is affine and starts from at most one of its inputs.
pub(super) fn analyse(procedures: &[Procedure], groups: &[Vec<usize>], callers: &[Vec<usize>]) -> Vec<bool> {
    let (mut followed, mut offenders) = (vec![Vec::new(); procedures.len()], Vec::new());
    for group in groups {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &member in group {
                let mut all = Vec::new();
                if !follow(&procedures[member].body, Vec::new(), &followed, &mut all) {
                    offenders.push(member);
                }
                let inputs = 1..=procedures[member].count(super::Mode::Known);
                let inputs: Vec<Register> = inputs.filter(|input| all.contains(input)).collect();
                changed |= inputs != followed[member];
                followed[member] = inputs;
            }
        }
    }
    let mut is_affine: Vec<bool> = followed.iter().map(|inputs| inputs.len() <= 1).collect();
    reachable(callers, offenders).into_iter().for_each(|procedure| is_affine[procedure] = false);
    is_affine
}
