//! Formulas whose trees or normal forms are astronomically large, as a verifier's often are.

use crate::support::sid;
use crate::{HEAD, errors, verdicts, verdicts_after};

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| item(number) + " ").collect()
}

fn constants(stem: &str, count: usize) -> String {
    repeated(count, |n| format!("(declare-const {stem}{n} L)"))
}

#[test]
fn a_chain_of_branches_is_not_multiplied_out() {
    let head = [HEAD.into(), constants("a", 61), constants("b", 60), constants("c", 60)].concat();
    let branches = repeated(60, |n| format!("(or (= a{n} b{n} a{m}) (= a{n} c{n} a{m}))", m = n + 1));
    verdicts_after(
        &head,
        &[
            (&format!("(assert (and {branches} (distinct a0 a60)))"), "unsat"),
            (&format!("(assert (and {branches} (sep (pto a0 x) (pto a60 y))))"), "unsat"),
            (
                &format!(
                    "(assert (sep (and {branches} (pto a0 x)) (pto y y))) (assert (not (sep (pto y y) (pto a60 x))))"
                ),
                "unsat",
            ),
            (
                &format!("(define-fun pre () Bool (and {branches} (pto a0 x))) (assert pre) (assert (not (pto b0 x)))"),
                "sat",
            ),
            (&format!("(assert (exists ((u L)) (and {branches} (= u a60) (sep (pto a0 u) (pto u x)))))"), "unsat"),
            (&format!("(assert (pto x y)) (assert (not (and (pto x y) (=> (and {branches}) (= a0 a60)))))"), "unsat"),
        ],
    );
}

#[test]
fn shared_terms_stay_shared() {
    let lets = repeated(100, |_| "(let ((p (and (or p (= x y)) (or (distinct x y) p))))".into());
    let doubling =
        repeated(100, |n| format!("(define-fun f{} ((a L) (b L)) Bool (xor (f{n} a b) (not (f{n} b a))))", n + 1));
    let values = repeated(200, |n| format!("(define-fun v{} () L (ite (= v{n} x) v{n} y))", n + 1));
    verdicts(&[
        (&format!("(assert (let ((p (distinct x x))) {lets} p{}))", ")".repeat(100)), "unsat"),
        (&format!("(define-fun f0 ((a L) (b L)) Bool (= a b)) {doubling} (assert (not (f100 x y)))"), "unsat"),
        (&format!("(declare-const v0 L) {values} (assert (distinct v200 x y))"), "unsat"),
    ]);
}

#[test]
fn a_long_chain_of_definitions_overflows_no_stack() {
    let links = repeated(20_000, |n| format!("(define-fun p{} () Bool (and p{n} (distinct x y)))", n + 1));
    let chain = format!("(define-fun p0 () Bool (= x y)) {links}");
    verdicts(&[(&format!("{chain} (assert p20000)"), "unsat")]);
    errors(&[(&format!("{chain} (assert (sep emp (or emp (and emp p20000))))"), "nested more than")]);
}

#[test]
fn a_heap_that_is_too_large_is_refused() {
    let choices = repeated(20, |_| "(ite (= x y) x y)".into());
    let parameters = repeated(20, |n| format!("(a{n} L)"));
    errors(&[
        (
            &format!("(assert (let ((p (pto x y))) {} p{}))", "(let ((p (sep p p))) ".repeat(60), ")".repeat(60)),
            "multiplied out",
        ),
        (&format!("(define-fun p ({parameters}) Bool emp) (assert (p {choices}))"), "multiplied out"),
    ]);
}

#[test]
fn a_search_that_is_cut_short_is_unknown() {
    let holes = |pigeon: usize| format!("(assert (or {}))", repeated(30, |hole| format!("(= p{pigeon} h{hole})")));
    let distinct = format!("(assert (distinct {}))", repeated(31, |n| format!("p{n}")));
    let script = [HEAD.into(), constants("p", 31), constants("h", 30), repeated(31, holes), distinct].concat();
    let run = sid(&["solve", "-", "--timeout", "0.2"], script + "(check-sat)").exits(3);
    assert_eq!(run.complains("--timeout").stdout, "unknown\n");
}
