//! Which procedures follow each link at most once. On nodes that own their targets, such a checker
//! cannot meet a node twice, and so needs no marks.

use super::{Block, End, Procedure, Register, Step};
use sid_runtime::internal::support::reachable;
use std::collections::BTreeSet;

/// Adds the registers that some path through `block` follows to `all`. Returns false if one path
/// follows a register twice, or follows a result of a call.
fn follow(
    block: &Block,
    mut path: Vec<Register>,
    followed: &[BTreeSet<Register>],
    all: &mut BTreeSet<Register>,
) -> bool {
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
    let once = path.iter().collect::<BTreeSet<_>>().len() == path.len()
        && !path.iter().any(|register| results.contains(register));
    block.successors().into_iter().fold(once, |once, next| follow(next, path.clone(), followed, all) & once)
}

/// For each procedure, whether it is affine and starts from at most one of its inputs.
pub(super) fn analyse(procedures: &[Procedure], groups: &[Vec<usize>], callers: &[Vec<usize>]) -> Vec<bool> {
    let (mut followed, mut offenders) = (vec![BTreeSet::new(); procedures.len()], Vec::new());
    for group in groups {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &member in group {
                let mut all = BTreeSet::new();
                if !follow(&procedures[member].body, Vec::new(), &followed, &mut all) {
                    offenders.push(member);
                }
                all.retain(|register| (1..=procedures[member].count(super::Mode::Known)).contains(register));
                changed |= all != followed[member];
                followed[member] = all;
            }
        }
    }
    let mut is_affine: Vec<bool> = followed.iter().map(|inputs| inputs.len() <= 1).collect();
    reachable(callers, offenders).into_iter().for_each(|procedure| is_affine[procedure] = false);
    is_affine
}
