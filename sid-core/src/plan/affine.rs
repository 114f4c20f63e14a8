//! Which procedures follow each link at most once. On nodes that own their targets, such a checker
//! cannot meet a node twice, and so needs no marks.

use super::{Block, ById, CallGraph, End, GroupId, Procedure, ProcedureId, Register, Step};

/// For each procedure, the inputs that it follows.
type Followed = ById<ProcedureId, Vec<Register>>;

/// Adds the registers that some path through `block` follows to `all`. Returns false if one path
/// follows a register twice, or follows a result of a call.
fn follow(block: &Block, mut path: Vec<Register>, followed: &Followed, all: &mut Vec<Register>) -> bool {
    let mut results = Vec::new();
    for step in &block.steps {
        match step {
            Step::Read(read) => path.push(read.at),
            Step::Call(call) => {
                path.extend(followed[call.callee].iter().map(|input| input.in_caller(&call.inputs)));
                results.extend(&call.outputs);
            }
            Step::Require(..) | Step::Apart(..) | Step::Defer { .. } => {}
        }
    }
    if let End::Switch(cases) = &block.end {
        path.extend(cases.first().map(|case| case.read.at));
    }
    all.extend(&path);
    let once = (0..path.len()).all(|at| !path[..at].contains(&path[at]) && !results.contains(&path[at]));
    block.successors().into_iter().fold(once, |once, next| follow(next, path.clone(), followed, all) & once)
}

/// For each procedure, whether it is affine and starts from at most one of its inputs.
pub(super) fn analyse(
    procedures: &ById<ProcedureId, Procedure>,
    groups: &ById<GroupId, Vec<ProcedureId>>,
    calls: &CallGraph<ProcedureId>,
) -> ById<ProcedureId, bool> {
    let (mut followed, mut offenders): (Followed, _) = (procedures.map(|_| Vec::new()), Vec::new());
    for (_, group) in groups.iter() {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &member in group {
                let mut all = Vec::new();
                if !follow(&procedures[member].body, Vec::new(), &followed, &mut all) {
                    offenders.push(member);
                }
                let mut inputs = procedures[member].inputs();
                inputs.retain(|input| all.contains(input));
                changed |= inputs != followed[member];
                followed[member] = inputs;
            }
        }
    }
    let offends = calls.calling(offenders);
    followed.iter().map(|(procedure, inputs)| inputs.len() <= 1 && !offends[procedure]).collect()
}
