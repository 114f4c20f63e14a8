//! The tests that keep the children of a cell apart, in a checker that relies on back links.

use super::{BackLinks, Block, ById, End, Mode, Procedure, ProcedureId, Register, Step};

/// Adds the tests to the procedures that `entry` runs. They are true of any model, so they do no harm
/// to other checkers that share those procedures.
pub(super) fn keep_apart(
    procedures: &mut ById<ProcedureId, Procedure>,
    is_run: &ById<ProcedureId, bool>,
    proof: &BackLinks,
) {
    let root_input = |procedure: &Procedure| {
        let root = proof.roots[procedure.predicate]? - 1;
        let earlier = procedure.modes[..root].iter().filter(|&&mode| mode == Mode::Known);
        (procedure.modes[root] == Mode::Known).then(|| earlier.count())
    };
    let root_inputs = procedures.map(root_input);
    for (procedure, _) in is_run.iter().filter(|&(_, &is_run)| is_run) {
        add_tests(&mut procedures[procedure].body, &root_inputs);
    }
}

fn add_tests(block: &mut Block, root_inputs: &ById<ProcedureId, Option<usize>>) {
    let child =
        |step: &Step| if let Step::Call(call) = step { Some(call.inputs[root_inputs[call.callee]?]) } else { None };
    let children: Vec<Register> = block.steps.iter().filter_map(child).collect();
    let has_tests = block.steps.iter().any(|step| matches!(step, Step::Apart(..)));
    if let Some(first) = block.steps.iter().position(|step| child(step).is_some()).filter(|_| !has_tests) {
        let pairs = children
            .iter()
            .enumerate()
            .flat_map(|(at, &right)| children[..at].iter().map(move |&left| Step::Apart(left, right)));
        block.steps.splice(first..first, pairs);
    }
    match &mut block.end {
        End::Branch(branch) => {
            [&mut branch.if_equal, &mut branch.otherwise].into_iter().for_each(|arm| add_tests(arm, root_inputs))
        }
        End::Switch(cases) => cases.iter_mut().for_each(|case| add_tests(&mut case.block, root_inputs)),
        End::Return(_) | End::Fail => {}
    }
}
