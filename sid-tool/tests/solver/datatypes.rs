//! Constants of a datatype.

use crate::support::sid;
use crate::{errors, verdicts_after};

const HEAD: &str = "(declare-sort L 0)
    (declare-datatypes ((Cell 0) (Colour 0)) (((leaf) (node (key Int) (next L))) ((red) (green) (blue))))
    (declare-heap (L Cell)) (declare-const x L) (declare-const c Cell) (declare-fun d () Cell)";

#[test]
fn they_range_over_exactly_the_values_of_their_datatype() {
    let colours = ["p", "q", "r", "s"].map(|name| format!("(declare-const {name} Colour)")).concat();
    verdicts_after(
        &format!("{HEAD} {colours}"),
        &[
            ("(assert (pto x (node 1 x)))", "sat"),
            ("(assert (distinct p q r))", "sat"),
            ("(assert (distinct p q r s))", "unsat"),
            ("(assert (distinct c d leaf (node 1 x)))", "sat"),
            ("(assert (= c (node 1 x) d)) (assert (= d leaf))", "unsat"),
            ("(assert (pto x c)) (assert (not (pto x d)))", "sat"),
            ("(assert (pto x c)) (assert (= c d)) (assert (not (pto x d)))", "unsat"),
            ("(assert (pto x c)) (assert (not (exists ((k Int) (u L)) (pto x (node k u)))))", "sat"),
            (
                "(assert (pto x c)) (assert (not (or (pto x leaf) (exists ((k Int) (u L)) (pto x (node k u))))))",
                "unsat",
            ),
        ],
    );
    errors(&[("(declare-datatype Never ()) (declare-const n Never)", "`Never` has no values")]);
}

#[test]
fn a_model_gives_them_values() {
    let commands = "(assert (and (pto x c) (= c (node 7 x)) (= d leaf))) (check-sat) (get-value (c)) (get-model)";
    let run = sid(&["solve", "-"], format!("{HEAD} {commands}")).exits(0).prints("((c (node 7 (as @L_1 L))))");
    run.prints("(define-fun c () Cell (node 7 (as @L_1 L)))\n  (define-fun d () Cell leaf)\n");
}

#[test]
fn other_commands_read_them() {
    let script = format!("{HEAD} (assert (pto x c)) (assert (= c d)) (assert (not (pto x d))) (check-sat)");
    sid(&["entail", "-"], &script).exits(0);
    let converted = sid(&["convert", "-", "--to", "smtlib"], &script).exits(0).stdout;
    assert_eq!(sid(&["solve", "-"], converted).exits(0).stdout, "unsat\n");
}
