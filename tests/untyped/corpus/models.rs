//! The table of models, run through generated code. The benchmark shares it.

use sid::{Snapshot, Violation};
use sid_core::HeapFile;
use sid_tests::corpus;

type Check = fn(&Snapshot, &[u64]) -> Result<(), Violation>;

struct Checker {
    spec: &'static str,
    formula: &'static str,
    free: &'static [&'static str],
    whole: Check,
    part: Check,
}

#[allow(unused_variables, reason = "a formula may have no free variable")]
static CHECKERS: &[&[Checker]] = sid_tests::corpus_checkers!();

/// Checks every row. Returns their number, and a line for each that is wrong or undecided.
pub fn run() -> (usize, Vec<String>) {
    let (rows, mut wrong) = (corpus::rows("expected/models.tsv"), Vec::new());
    for row @ [spec, formula, heap, covers, holds] in &rows {
        let model = HeapFile::read(&corpus::read(heap)).expect("the heap is well formed").model;
        let value = |name: &&str| model.stack.iter().find(|(other, _)| other == name).map(|&(_, value)| value);
        let (checker, arguments) = (CHECKERS.iter().copied().flatten())
            .filter(|checker| checker.spec == spec && checker.formula == formula)
            .filter_map(|checker| Some((checker, checker.free.iter().map(value).collect::<Option<Vec<u64>>>()?)))
            .max_by_key(|(_, arguments)| arguments.len())
            .expect("the corpus was there at build time; set SID_CORPUS");
        let verdict = if covers == "whole" { checker.whole } else { checker.part }(&model.heap, &arguments);
        if verdict.is_ok() != (holds == "true") || verdict.as_ref().is_err_and(Violation::is_undecided) {
            wrong.push(format!("{row:?}: {verdict:?}"));
        }
    }
    (rows.len(), wrong)
}
