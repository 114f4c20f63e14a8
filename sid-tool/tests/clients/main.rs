//! `sid solve -` under the libraries that verifiers drive solvers with. `.ci/clients` runs all of this.

use easy_smt::{Context, ContextBuilder, Response};
use std::io;
use std::process::Command;

/// A response that is held back then fails a test, instead of hanging it.
const SOLVE: [&str; 4] = ["solve", "-", "--timeout", "120"];

fn start() -> io::Result<Context> {
    ContextBuilder::new().solver(env!("CARGO_BIN_EXE_sid")).solver_args(SOLVE).build()
}

#[test]
fn easy_smt_lists_all_models() -> io::Result<()> {
    let mut smt = start()?;
    smt.set_logic("ALL")?;
    let [m, n] = [smt.declare_const("m", smt.int_sort())?, smt.declare_const("n", smt.int_sort())?];
    let choices = [smt.negate(smt.numeral(1)), smt.numeral(2), smt.plus(smt.numeral(3), smt.numeral(4))];
    for unknown in [m, n] {
        smt.assert(smt.or_many(choices.map(|choice| smt.eq(unknown, choice))))?;
    }
    smt.assert(smt.distinct(m, n))?;
    let mut models = Vec::new();
    while smt.check()? == Response::Sat {
        let model = smt.get_model()?;
        assert_eq!(smt.get_list(model).map(<[_]>::len), Some(2));
        let values = smt.get_value(vec![m, n])?;
        models.push(format!("{} {}", smt.display(values[0].1), smt.display(values[1].1)));
        smt.assert(smt.not(smt.and_many(values.iter().map(|&(unknown, value)| smt.eq(unknown, value)))))?;
    }
    models.sort();
    assert_eq!(models, ["(- 1) 2", "(- 1) 7", "2 (- 1)", "2 7", "7 (- 1)", "7 2"]);
    smt.exit()
}

#[test]
fn easy_smt_asks_about_a_heap() -> io::Result<()> {
    let mut smt = start()?;
    let location = smt.declare_sort("L", 0)?;
    smt.raw_send(smt.list(vec![smt.atom("declare-heap"), smt.list(vec![location, location])]))?;
    assert_eq!(smt.raw_recv()?, smt.atoms().success);
    let [x, y] = [smt.declare_const("x", location)?, smt.declare_const("y", location)?];
    let [to_x, to_y] = [x, y].map(|target| smt.list(vec![smt.atom("pto"), x, target]));
    smt.assert(to_y)?;
    smt.push()?;
    smt.assert(smt.not(to_x))?;
    assert_eq!(smt.check_assuming([smt.eq(x, y)])?, Response::Unsat);
    assert_eq!(smt.check()?, Response::Sat);
    // The heap follows the constants.
    let [_, heap] = [smt.get_model()?, smt.raw_recv()?];
    assert!(smt.display(heap).to_string().starts_with("(heap (pto "));
    let value = smt.get_value(vec![x])?[0].1;
    let comparisons = smt.get_value(vec![smt.eq(x, value), smt.eq(y, value)])?;
    assert_eq!([comparisons[0].1, comparisons[1].1], [smt.true_(), smt.false_()]);
    smt.pop()?;
    assert_eq!(smt.check_assuming([smt.eq(x, value), smt.eq(y, value)])?, Response::Sat);
    smt.exit()
}

#[test]
#[ignore = "needs pySMT"]
fn pysmt_gets_the_answers_of_a_truth_table() {
    let mut python = Command::new(std::env::var("SID_PYTHON").expect("SID_PYTHON is not set; run .ci/clients"));
    python.args(["-c", include_str!("drive_pysmt.py"), env!("CARGO_BIN_EXE_sid")]).args(SOLVE);
    assert!(python.status().unwrap().success());
}
