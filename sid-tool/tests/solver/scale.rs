//! Formulas whose trees or normal forms are astronomically large, as a verifier's often are.

use crate::support::sid;
use crate::{HEAD, errors, solve, verdicts, verdicts_after};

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
    verdicts(&[(&format!("{chain} (assert (sep emp (or (pto nil x) (and emp p20000))))"), "unsat")]);
    let turns = chain_of(1000, "p", "(= x y)", |_| "(or (and p (= x y)) (= x nil))".into(), "p");
    errors(&[(&format!("(assert (sep emp (or emp (and emp {turns}))))"), "nested more than")]);
}

/// `body`, where `name` is first `start` and then each `link`.
fn chain_of(count: usize, name: &str, start: &str, link: impl Fn(usize) -> String, body: &str) -> String {
    let links = repeated(count, |n| format!("(let (({name} {}))", link(n)));
    format!("(let (({name} {start})) {links}{body}{})", ")".repeat(count))
}

#[test]
fn a_chain_of_lets_has_any_length() {
    let flips = |count| chain_of(count, "p", "(= x x)", |_| "(not p)".into(), "p");
    verdicts(&[
        (&format!("(assert {})", flips(100_001)), "unsat"),
        (&format!("(define-fun-rec q () Bool (and emp {})) (assert q)", flips(1000)), "sat"),
        (&format!("(assert (and {} (= x y)))", chain_of(1000, "x", "true", |_| "x".into(), "x")), "sat"),
    ]);
    let long = flips(100_000);
    assert!(solve(&format!("(check-sat) (get-value ({long}))")).exits(0).stdout == format!("sat\n(({long} true))\n"));
    errors(&[
        (&format!("(assert {})", chain_of(100_000, "p", "true", |_| "p".into(), "q")), "undefined predicate `q`"),
        (&format!("(assert {}true{})", "(let () ".repeat(100_000), " extra)".repeat(100_000)), "wrong number"),
        (&format!("(assert {}true{})", "(let () (not ".repeat(1000), "))".repeat(1000)), "nested more than 256"),
    ]);
}

#[test]
fn a_chain_of_lets_can_build_a_heap() {
    let heap = chain_of(1000, "h", "emp", |n| format!("(sep (pto a{n} x) h)"), "h");
    let script = format!("{HEAD} {} (assert {heap})", constants("a", 1000));
    verdicts_after(&script, &[("", "sat"), ("(assert (= a0 a999))", "unsat")]);
    sid(&["convert", "-", "--to", "harrsh"], script + "(check-sat)").exits(0).prints("x1002 -> ");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow"]
fn what_does_not_fit_into_memory_is_refused() {
    for commands in [
        format!("(assert (or {}))", "true ".repeat(4_000_000)),
        format!("{} (assert (distinct {}))", constants("a", 1400), repeated(1400, |n| format!("a{n}"))),
        format!("(assert {})", chain_of(20, "p", "(pto x y)", |_| "(sep p p)".into(), "p")),
        format!("(declare-const {} L)", "a".repeat(30_000_000)),
        "(push 1)".repeat(2_000_000),
        format!(
            "(declare-sort {0} 0) (declare-const z {0}) (check-sat) (get-value ({1}))",
            "M".repeat(100_000),
            "z ".repeat(10_000)
        ),
    ] {
        let folder = crate::support::Folder::with(&[("script", &format!("{HEAD} {commands} (check-sat)"))]);
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -v 400000 && exec \"$0\" solve \"$1\"", env!("CARGO_BIN_EXE_sid")]);
        let output = shell.arg(folder.path("script")).output().unwrap();
        let response = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.code() == Some(2) && response.contains("memory"), "{output:?}");
    }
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
