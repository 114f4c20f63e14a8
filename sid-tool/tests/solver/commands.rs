//! The commands around the formulas: scopes, options, values and errors.

use crate::support::{Folder, Run, sid};
use crate::{HEAD, errors, solve, verdicts};
use serde_json::json;

#[test]
fn scopes_cover_declarations_and_definitions() {
    verdicts(&[
        ("(push 1) (define-fun p () Bool true) (pop 1) (define-fun p () Bool false) (assert p)", "unsat"),
        ("(push 1) (define-fun-rec p () Bool emp) (pop 1) (define-fun-rec p () Bool p) (assert p)", "unsat"),
        ("(push 1) (define-fun emp () Bool false) (pop 1) (assert emp)", "sat"),
        ("(push 1) (declare-sort M 0) (declare-const z M) (pop 1) (declare-datatype M ((z)))", "sat"),
        ("(push 1) (assert (! false :named n)) (pop 1) (declare-const n Bool) (assert n)", "sat"),
        ("(push 3) (assert false) (pop 1) (assert false) (pop 2)", "sat"),
        ("(push 1) (assert false) (push 2) (pop 2) (push 0) (pop 0)", "unsat"),
        ("(push 1) (assert (pto x y)) (pop 1) (assert (pto y x))", "sat"),
        ("(assert false) (push 1) (reset-assertions) (declare-const x Int)", "sat"),
        (
            "(assert false) (reset) (declare-sort L 0) (declare-heap (L Int)) (declare-const x L) (assert (pto x 1))",
            "sat",
        ),
        (
            "(set-option :global-declarations true) (push 1) (declare-const z L) (assert false) (pop 1) (assert (= z x))",
            "sat",
        ),
        ("(set-option :global-declarations true) (assert false) (reset-assertions) (assert (pto x y))", "sat"),
    ]);
    errors(&[
        ("(push 1) (define-fun p () Bool true) (pop 1) (assert p)", "undefined predicate `p`"),
        ("(push 1) (declare-sort M 0) (pop 1) (declare-const z M)", "unknown sort `M`"),
        ("(reset-assertions) (assert (= x y))", "unknown variable `x`"),
        ("(push 2) (pop 3)", "`pop` without a `push`"),
    ]);
}

#[test]
fn the_manual_s_script_gets_the_answers_in_its_comments() {
    let script = include_str!("../../../docs/solver.md").split("```").find_map(|it| it.strip_prefix("smt2\n")).unwrap();
    assert_eq!(script, include_str!("../../../examples/files/problem.smt2"));
    let answers: Vec<&str> = script.lines().filter_map(|line| Some(line.split_once("; ")?.1)).collect();
    assert_eq!(sid(&["solve", "-"], script).exits(0).stdout.lines().collect::<Vec<_>>(), answers);
}

#[test]
fn assumptions_last_for_one_question() {
    let commands = "(declare-const p Bool) (declare-const q Bool) (assert (=> p (= x y))) (assert (=> q (sep (pto x x) (pto y y))))
        (check-sat-assuming (p q)) (check-sat-assuming (q)) (get-value (p q)) (check-sat-assuming ((not q) p)) (check-sat-assuming ())";
    assert_eq!(solve(commands).exits(0).stdout, "unsat\nsat\n((p false) (q true))\nsat\nsat\n");
}

#[test]
fn values_are_those_of_the_model() {
    let commands = "(declare-const n Int) (assert (and (pto x y) (= y nil) (= n (- 3)))) (check-sat)
        (get-value (x |y| n (= x ; a comment
            y) (ite (= n 3) 1 2) (pto x nil) emp))";
    let values = "((x (as @L_1 L)) (|y| (as nil L)) (n (- 3)) ((= x y) false) ((ite (= n 3) 1 2) 2) ((pto x nil) true) (emp false))";
    assert_eq!(solve(commands).exits(0).stdout, format!("sat\n{values}\n"));
}

#[test]
fn a_model_is_stale_after_any_change() {
    for change in ["(assert (= x y))", "(push 1)", "(declare-const z L)", "(reset-assertions)"] {
        for request in ["(get-model)", "(get-value (true))"] {
            let run = solve(&format!("(check-sat) {change} {request} (check-sat)")).exits(0);
            run.prints("sat\n(error \"no model is available: ").prints("\")\nsat\n");
        }
    }
    solve("(check-sat) (echo \"\") (set-info :status sat) (get-model)").exits(0).prints("(define-fun x () L");
}

#[test]
fn an_error_ends_the_script_and_earlier_answers_stay() {
    for fault in ["(no-such-command)", "(assert (wand emp emp))", "(assert |\"|)", ")", "stray", "(assert"] {
        let run = solve(&format!("(check-sat)\n{fault} (check-sat)")).exits(2).complains("<stdin>:3:");
        let [first, error] = run.stdout.lines().collect::<Vec<_>>()[..] else { panic!("{run:#?}") };
        let message = error.strip_prefix("(error \"line 3 column ").and_then(|rest| rest.strip_suffix("\")")).unwrap();
        assert_eq!((first, message.replace("\"\"", "").contains('"')), ("sat", false));
    }
    assert_eq!(solve("(check-sat) (exit) (no-such-command").exits(0).stdout, "sat\n");
}

#[test]
fn inquiries_are_answered() {
    for (commands, expected) in [
        ("(echo \"a \"\"(b\"\" ; |\")", "\"a \"\"(b\"\" ; |\""),
        ("(get-info :name) (get-info :error-behavior)", "(:name \"sid\") (:error-behavior immediate-exit)"),
        ("(push 2) (push 1) (get-info :assertion-stack-levels)", "(:assertion-stack-levels 3)"),
        ("(get-option :print-success) (set-option :random-seed 7) (get-option :random-seed)", "false 7"),
        ("(set-option :print-success true) (assert true) (check-sat) (exit)", "success success sat success"),
        ("(set-option :print-success true) (reset) (push 1) (get-option :print-success)", "success success false"),
        ("(set-option :produce-models true) (set-option :produce-proofs false) (check-sat)", "sat"),
        ("(set-option :produce-proofs true) (set-option :other 1) (check-sat)", "unsupported unsupported sat"),
        ("(get-info :other) (get-option :other)", "unsupported unsupported"),
    ] {
        assert_eq!(solve(commands).exits(0).stdout.trim().replace('\n', " "), expected);
    }
    for command in ["get-assertions", "get-assignment", "get-proof", "get-unsat-assumptions", "get-unsat-core"] {
        assert_eq!(solve(&format!("({command}) (check-sat)")).exits(0).stdout, "unsupported\nsat\n");
    }
    errors(&[("(set-option :print-success 1)", "expected `true` or `false`"), ("(echo x)", "expected a string")]);
}

#[test]
fn json_keeps_what_was_answered_before_an_error() {
    let report =
        sid(&["solve", "-", "--json"], format!("{HEAD}(check-sat) (get-value ((= x x))) (oops)")).exits(2).json();
    assert_eq!(report["answer"], "error");
    assert_eq!(report["results"], json!([{ "answer": "sat", "model": null }]));
    assert_eq!(report["responses"], json!(["(((= x x) true))"]));
    assert_eq!(report["diagnostics"][0]["line"], 2);
}

#[test]
fn without_a_heap_a_model_is_one_response() {
    let script = "(declare-const p Bool) (declare-const n Int) (assert (and p (= n nil 3))) (check-sat) (get-model)";
    let model = "(\n  (define-fun p () Bool true)\n  (define-fun n () Int 3)\n)";
    assert_eq!(sid(&["solve", "-"], script).exits(0).stdout, format!("sat\n{model}\n"));
    assert_eq!(sid(&["solve", "-", "--json"], script).exits(0).json()["results"][0]["model"], model);
}

#[test]
fn a_client_need_not_ask_anything_but_a_file_must() {
    for script in ["(exit)", "(set-logic ALL) (push 1) (declare-const p Bool) (pop 1) (exit)", HEAD] {
        assert_eq!(sid(&["solve", "-"], script), Run { status: 0, stdout: String::new(), stderr: String::new() });
        Folder::with(&[("script", script)]).sid(&["solve", "script"], "").exits(2).complains("no `(check-sat)`");
    }
}

#[test]
fn an_error_finds_its_place_in_an_earlier_command() {
    let asked = "(push 1) (assert (pto x y)) ; é\n(check-sat) (get-value (x)) (pop 1)\n".repeat(3);
    let definition = "(echo \"é\") (define-fun f ((n Int)) Bool (< n 1))";
    for kept in [definition.into(), format!("{definition} (pop 1)")] {
        let head = "(set-option :global-declarations true) (push 1) (assert (= x y))";
        let run = solve(&format!("{head} {asked}{kept}\n{asked}(declare-const n Int) (assert (f n))")).exits(2);
        run.prints("(error \"line 8 column 41: arithmetic").complains("8 | (define-fun f ((n Int)) Bool (< n 1))\n");
    }
}

#[test]
fn only_json_keeps_every_warning() {
    let script = "(get-model)\n".repeat(150);
    let run = sid(&["solve", "-"], &script).exits(0).complains("<stdin>:100:1").complains("and 50 more warnings");
    assert_eq!(run.stdout.lines().count(), 150);
    assert_eq!(sid(&["solve", "-", "--json"], &script).exits(0).json()["diagnostics"][149]["line"], 150);
}
