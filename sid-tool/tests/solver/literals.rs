//! Arithmetic on literals, and the values of a model as literals.

use crate::support::sid;
use crate::{HEAD, errors, solve, verdicts};
use fastrand::Rng;

fn spelt(integer: i64) -> String {
    if integer < 0 { format!("(- {})", -integer) } else { integer.to_string() }
}

/// A term over `n` and its value, by the definitions of the theory of integers.
fn arithmetic(rng: &mut Rng, depth: u32, n: i64) -> (String, i64) {
    if depth == 0 {
        let literal = rng.i64(-9..10);
        return if rng.bool() { ("n".into(), n) } else { (spelt(literal), literal) };
    }
    let [(a, x), (b, y), (c, z)] = [depth - 1, depth / 2, 0].map(|depth| arithmetic(rng, depth, n));
    let remainder = || (0..z.abs()).find(|remainder| (x - remainder) % z == 0).unwrap();
    let choice =
        |operator: &str, holds: bool| (format!("(ite ({operator} {a} {b} {c}) {a} {c})"), if holds { x } else { z });
    match rng.u8(0..11) {
        0 => (format!("(+ {a} {b} {c})"), x + y + z),
        1 => (format!("(- {a} {b} {c})"), x - y - z),
        2 => (format!("(* {a} {c})"), x * z),
        3 if z != 0 => (format!("(div {a} {c})"), (x - remainder()) / z),
        4 if z != 0 => (format!("(mod {a} {c})"), remainder()),
        5 => (format!("(abs {a})"), x.abs()),
        6 => choice("<", x < y && y < z),
        7 => choice("<=", x <= y && y <= z),
        8 => choice(">", x > y && y > z),
        9 => choice(">=", x >= y && y >= z),
        _ => (format!("(- {a})"), -x),
    }
}

#[test]
fn arithmetic_has_the_values_of_the_theory() {
    let (mut rng, mut script, mut expected) = (Rng::with_seed(1), String::new(), String::new());
    for _ in 0..500 {
        let n = rng.i64(-9..10);
        let (term, value) = arithmetic(&mut rng, 3, n);
        let (n, value) = (spelt(n), spelt(value));
        script += &format!(
            "(push 1) (define-fun f ((n Int)) Int {term}) (define-const k Int (let ((n {n})) {term}))
            (check-sat) (get-value (k (f {n}))) (pop 1)"
        );
        expected += &format!("sat\n((k {value}) ((f {n}) {value}))\n");
    }
    assert_eq!(solve(&script).exits(0).stdout, expected);
}

const AT: &str = "(define-fun at ((a L) (i Int)) Bool (ite (= (mod i 2) 0) (pto a x) (pto a y)))
    (define-fun two ((i Int)) Bool (exists ((u L)) (sep (at x i) (at u (+ i 1)))))";

#[test]
fn arithmetic_waits_for_the_arguments_of_a_definition() {
    let goal = "(assert (not (exists ((u L)) (sep (pto x x) (pto u y)))))";
    let keyed = "(define-fun keyed ((k Int)) Bool (and (= k 3) emp)) (define-fun next ((k Int)) Bool (keyed (+ k 1)))";
    verdicts(&[
        (&format!("{AT} (assert (two 4)) {goal}"), "unsat"),
        (&format!("{AT} (assert (two (- 3))) {goal}"), "sat"),
        (&format!("{keyed} (assert (next 2))"), "sat"),
        (&format!("{keyed} (assert (next 3))"), "unsat"),
        ("(define-fun p ((k Int)) Bool (exists ((m Int)) (and (= m (* k k)) (= m 9)))) (assert (not (p 3)))", "unsat"),
        ("(assert (= 5 (+ (ite (= x y) 1 2) (ite (= y x) 4 4)))) (assert (distinct x y))", "unsat"),
        ("(assert (= (* 4294967296 4294967296) 18446744073709551616))", "sat"),
        ("(define-fun + ((a Int) (b Int)) Int a) (assert (= (+ 1 1) 2))", "unsat"),
    ]);
    sid(&["entail", "-"], format!("{HEAD} {AT} (assert (two 4)) {goal} (check-sat)")).exits(0);
}

#[test]
fn cases_that_the_arguments_rule_out_are_not_multiplied_out() {
    let mut script = "(define-fun t0 ((d Int)) Bool (and (= d 0) (exists ((u L)) (pto u x))))".to_owned();
    for (level, below) in (1..7).zip(0..) {
        let half = format!("(t{below} (- d 1))");
        script += &format!("(define-fun t{level} ((d Int)) Bool (or (and (= d 0) emp) (sep {half} {half})))");
    }
    verdicts(&[(&format!("{script} (assert (t6 6))"), "sat"), (&format!("{script} (assert (t6 7))"), "unsat")]);
}

#[test]
fn other_arithmetic_is_refused() {
    errors(&[
        (&format!("{AT} (declare-const n Int) (assert (at x n))"), "arithmetic (`mod`)"),
        (&format!("{AT} (assert (exists ((n Int)) (at x n)))"), "arithmetic (`mod`)"),
        ("(define-fun p ((k Int)) Bool (exists ((m Int)) (< k m)))", "arithmetic (`<`)"),
        ("(define-fun-rec p ((k Int)) Bool (or emp (p (- k 1))))", "arithmetic (`-`)"),
        ("(define-fun p ((k Int)) Bool (or emp (p (- k 1))))", "arithmetic (`-`)"),
        ("(assert (< (as nil Int) 1))", "arithmetic (`<`)"),
        ("(assert (= (div 1 0) 0))", "division by zero"),
        ("(assert (= (* 18446744073709551616 18446744073709551616) 0))", "more than 128 bits"),
        ("(assert (< x 1))", "expected a value of sort `Int`"),
        ("(assert (= (mod 1) 0))", "wrong number of arguments"),
    ]);
}

#[test]
fn the_values_of_a_declared_sort_are_literals() {
    verdicts(&[
        ("(assert (= x (as @L_1 L))) (assert (= x @L_2))", "unsat"),
        ("(assert (= x @L_1 y)) (assert (distinct x y))", "unsat"),
        ("(assert (= x @L_1)) (assert (= x nil))", "unsat"),
        ("(assert (sep (pto @L_1 x) (pto |@L_1| x)))", "unsat"),
        ("(assert (pto x @L_1)) (assert (not (exists ((u L)) (and (distinct u nil @L_2) (pto x u)))))", "unsat"),
        ("(declare-const @L_1 L) (assert (= @L_1 nil))", "sat"),
    ]);
    let two_sorts = "(declare-sort A 0) (declare-sort |B c| 0) (declare-heap (A A) (|B c| A))
        (assert (sep (pto @A_1 @A_1) (pto |@B c_1| @A_1))) (check-sat) (get-model)";
    sid(&["solve", "-"], two_sorts).exits(0).prints("(pto (as |@B c_1| |B c|) (as @A_1 A))");
    errors(&[("(assert (= x @L_0))", "unknown variable"), ("(assert (= 1 (as @L_1 Int)))", "of sort `L`")]);
}

#[test]
fn a_model_keeps_clear_of_the_values_that_are_asserted() {
    let commands = "(declare-const z L) (assert (and (distinct x @L_1) (= y @L_2) (pto x y))) (check-sat)
        (get-value (x y z (= z @L_4) (= z @L_99999999999999999999) (pto @L_3 @L_2)))";
    let values = "(x (as @L_3 L)) (y (as @L_2 L)) (z (as @L_4 L)) ((= z @L_4) true)";
    let expected = format!("sat\n({values} ((= z @L_99999999999999999999) false) ((pto @L_3 @L_2) true))\n");
    assert_eq!(solve(commands).exits(0).stdout, expected);
}
