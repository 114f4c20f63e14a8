//! `sid solve`, and what SMT-LIB scripts mean.

use crate::support::{Folder, Run, SCRIPT_HEAD, sid};
use serde_json::json;
use sid_core::internal::limits;

fn solve(commands: &str) -> Run {
    sid(&["solve", "-"], format!("{SCRIPT_HEAD}{commands}"))
}

#[test]
fn each_check_gets_an_answer() {
    let commands = "(check-sat) (assert (sep (pto a (node b)) (pto b (node a))))
        (push 1) (assert (= a b)) (check-sat) (pop 1) (check-sat)";
    assert_eq!(solve(commands).exits(0).stdout, "sat\nunsat\nsat\n");
    let report =
        sid(&["solve", "-", "--json"], format!("{SCRIPT_HEAD}(check-sat) (assert false) (check-sat)")).exits(0).json();
    let results = json!([{ "answer": "sat", "model": null }, { "answer": "unsat", "model": null }]);
    assert_eq!(report, json!({ "answer": "unsat", "results": results, "diagnostics": [] }));
}

#[test]
fn a_valid_entailment_is_unsat() {
    let commands = "(assert (pto a (node b))) (assert (not (lseg a b))) (check-sat)";
    assert_eq!(solve(&format!("(assert (distinct a b)) {commands}")).exits(0).stdout, "unsat\n");
    solve(&format!("{commands} (get-model)")).exits(0).prints("(pto (as @Ref_1 Ref) (node (as @Ref_1 Ref)))");
}

#[test]
fn a_pure_formula_holds_of_every_heap() {
    let commands = "(assert (= a b)) (assert (not (_ emp Ref Node))) (check-sat)";
    assert_eq!(solve(commands).exits(0).stdout, "sat\n");
}

#[test]
fn a_model_uses_the_sorts_and_constructors_of_the_script() {
    let script = "(declare-sort A 0) (declare-sort B 0)
        (declare-datatypes ((Outer 0) (Inner 0)) (((outer (down B))) ((inner (up A)))))
        (declare-heap (A Outer) (B Inner))
        (declare-const |the top| A) (declare-const null B)
        (assert (sep (pto |the top| (outer null)) (pto null (inner (as nil A)))))
        (check-sat) (get-model)";
    let expected = "sat
(
  (define-fun |the top| () A (as @A_1 A))
  (define-fun null () B (as @B_2 B))
)
(heap
  (sep
    (pto (as @A_1 A) (outer (as @B_2 B)))
    (pto (as @B_2 B) (inner (as nil A)))))
";
    assert_eq!(sid(&["solve", "-"], script).exits(0).stdout, expected);
    solve("(assert false) (check-sat) (get-model)").exits(0).prints("unsat\n(error ").complains("no model");
}

#[test]
fn a_counter_model_can_be_read_whatever_its_constants_are_called() {
    let commands = "(declare-const |c d| Ref) (assert (pto |c d| (node b))) (assert (not emp)) (check-sat)";
    let folder = Folder::with(&[("script", &format!("{SCRIPT_HEAD}{commands}"))]);
    folder.sid(&["entail", "script", "-o", "heap"], "").exits(1);
    folder.sid(&["model", "script", "heap", "--formula", "c_d -> b"], "").exits(0);
}

#[test]
fn a_feature_outside_the_logic_is_named() {
    solve("(assert (wand (lseg a b) (lseg a b)))").exits(2).complains("magic wand");
    solve("(declare-const n Int) (assert (< n n))").exits(2).complains("arithmetic");
    solve("(assert (and (lseg a b) (lseg b a)))").exits(2).complains("both describe the heap");
}

#[test]
#[ignore = "slow without optimisation"]
fn a_pipe_may_carry_more_than_a_file() {
    let round = format!("(push 1) (assert (pto a (node b) {})) (check-sat) (pop 1)", " ".repeat(1 << 20));
    let rounds = (limits::FILE_BYTES >> 20) as usize + 1;
    assert_eq!(solve(&round.repeat(rounds)).exits(0).stdout, "sat\n".repeat(rounds));
    solve(&format!("(assert true {})", " ".repeat(rounds << 20))).exits(2).complains("a command is larger");
    solve(&format!("(assert true {})", " ".repeat(1 << 20)).repeat(rounds)).exits(2).complains("in force are larger");
}

#[test]
#[ignore = "slow without optimisation"]
fn the_sat_solver_keeps_what_it_has_learnt() {
    let all = |count: usize, item: &dyn Fn(usize) -> String| (0..count).map(item).collect::<String>();
    let constants = all(10, &|n| format!("(declare-const p{n} Ref) (declare-const h{n} Ref)"));
    let nests = all(10, &|pigeon| format!("(assert (or {}))", all(9, &|hole| format!("(= p{pigeon} h{hole})"))));
    let script = format!("{constants} {nests} (assert (distinct {})) (check-sat)", all(10, &|n| format!(" p{n}")));
    assert_eq!(solve(&script).exits(0).stdout, "unsat\n");
}
