//! What formulas mean, and what is outside the logic.

use crate::support::sid;
use crate::{HEAD, errors, verdicts, verdicts_after};

#[test]
fn definitions_see_constants_and_may_be_pure_or_terms() {
    let ne = "(define-fun ne ((a L) (b L)) Bool (distinct a b))";
    let to_y = "(define-fun-rec to ((a L)) Bool (or (and (= a y) emp) (exists ((u L)) (sep (pto a u) (to u)))))";
    verdicts(&[
        ("(define-fun pre () Bool (pto x y)) (assert pre)", "sat"),
        ("(define-fun pre () Bool (pto x y)) (assert pre) (assert (not (pto x y)))", "unsat"),
        (&format!("{ne} (assert (and (ne x y) (pto x y)))"), "sat"),
        (&format!("{ne} (assert (not (ne x x))) (assert (pto x y))"), "sat"),
        (&format!("{ne} (define-fun p ((a L)) Bool (and (ne a y) (pto a a))) (assert (p y))"), "unsat"),
        ("(define-fun-rec eq ((a L)) Bool (= a y)) (assert (and (eq x) (sep (pto x x) (pto y y))))", "unsat"),
        ("(define-fun none () L (as sep.nil L)) (assert (pto none x))", "unsat"),
        ("(define-const none L nil) (assert (pto none x))", "unsat"),
        ("(define-fun other ((a L)) L (ite (= a x) y x)) (assert (sep (pto (other x) x) (pto y x)))", "unsat"),
        (&format!("{to_y} (assert (pto x y)) (assert (not (to x)))"), "unsat"),
        (&format!("{to_y} (assert (pto x x)) (assert (not (to x)))"), "sat"),
        ("(define-fun goal () Bool (not (=> (pto x y) (distinct x nil)))) (assert goal)", "unsat"),
        ("(define-fun both ((p Bool) (q Bool)) Bool (sep p q)) (assert (both (pto x y) (pto x y)))", "unsat"),
        ("(define-fun both ((p Bool) (q Bool)) Bool (sep p q)) (assert (both (pto x y) (pto y x)))", "sat"),
    ]);
}

#[test]
fn connectives_go_anywhere_in_pure_formulas() {
    verdicts(&[
        ("(assert (let ((p (pto x y))) (sep p p)))", "unsat"),
        ("(assert (and (pto x y) (ite (= x y) false (xor (= x x) (= y y)))))", "unsat"),
        ("(assert (or (not (=> (= x y) (= y x))) (=> (= x y) (= y x) (= x x))))", "sat"),
        ("(assert (not (=> false true false)))", "unsat"),
        ("(assert (xor true true true))", "sat"),
        ("(assert (distinct (= x y) (= y x)))", "unsat"),
        ("(assert (distinct (= x y) (= x nil) (= y nil)))", "unsat"),
        ("(assert (sep (and (not (=> (= x y) (= x nil))) (pto x x)) (pto y y)))", "unsat"),
        ("(define-fun-rec p ((a L)) Bool (and (xor (= a nil) (= a a)) emp)) (assert (p nil))", "unsat"),
        ("(assert (not (exists ((u L)) (and (distinct u x) (distinct u y)))))", "unsat"),
        ("(assert (not (exists ((u L)) (and (= u x) (= u y))))) (assert (pto x y))", "sat"),
        ("(assert (= (as x L) y)) (assert (distinct x (as y L)))", "unsat"),
        ("(assert (! (= x y) :named same)) (assert (not same))", "unsat"),
        ("(assert (= (! x :named z) y)) (assert (distinct z y))", "unsat"),
        ("(declare-const b Bool) (assert (= b (= x y))) (assert (and b (sep (pto x x) (pto y y))))", "unsat"),
    ]);
}

#[test]
fn heaps_go_under_connectives() {
    verdicts(&[
        ("(assert (=> (= x y) (pto x x))) (assert (=> (distinct x y) (pto x y))) (assert (not (pto x y)))", "unsat"),
        ("(assert (pto x y)) (assert (or (= x nil) (not (pto x y))))", "unsat"),
        ("(assert (pto x y)) (assert (not (ite (= x y) (pto y x) (pto x y))))", "unsat"),
        ("(assert (pto x y)) (assert (not (=> (= x y) (pto y x))))", "unsat"),
        ("(assert (sep (= x y) (pto x y))) (assert (not (pto x y)))", "sat"),
    ]);
}

#[test]
fn integer_literals_are_distinct_values() {
    let head = "(declare-sort L 0) (declare-datatype C ((cell (key Int) (next L)) (leaf))) (declare-heap (L C))
        (declare-const x L) (declare-const n Int)
        (define-fun-rec zeros ((a L)) Bool (or (pto a leaf) (exists ((u L)) (sep (pto a (cell 0 u)) (zeros u)))))";
    let two = |key: &str| {
        format!("(declare-const y L) (assert (sep (pto x (cell {key} y)) (zeros y))) (assert (not (zeros x)))")
    };
    verdicts_after(
        head,
        &[
            ("(assert (pto x (cell 0 x))) (assert (not (pto x (cell 1 x))))", "sat"),
            ("(assert (pto x (cell 0 x))) (assert (not (pto x (cell 00 x))))", "unsat"),
            ("(assert (= 0 1))", "unsat"),
            ("(assert (= 0 (- 0) n))", "sat"),
            ("(assert (= n 1)) (assert (= n (- 1)))", "unsat"),
            ("(assert (= n 18446744073709551616)) (assert (= n 18446744073709551617))", "unsat"),
            ("(assert (exists ((k Int)) (and (= k 1) (= k 2) (pto x leaf))))", "unsat"),
            (
                "(assert (= n 1)) (assert (pto x (cell 0 x))) (assert (not (exists ((k Int)) (and (distinct k n) (pto x (cell k x))))))",
                "unsat",
            ),
            ("(assert (= (cell n x) (cell 1 x))) (assert (distinct n 1))", "unsat"),
            (
                "(assert (pto x (ite (= n 0) leaf (cell n x)))) (assert (= n 2)) (assert (not (pto x (cell 2 x))))",
                "unsat",
            ),
            (&two("0"), "unsat"),
            (&two("1"), "sat"),
        ],
    );
}

#[test]
fn what_is_outside_the_logic_is_refused_by_its_name() {
    errors(&[
        ("(assert (not (wand (pto x y) emp)))", "the magic wand (`wand`)"),
        ("(assert (not (forall ((u L)) (= u x))))", "universal quantification"),
        ("(declare-const n Int) (assert (not (< n 1)))", "arithmetic (`<`)"),
        ("(declare-const n Int) (assert (= (- n) (abs n)))", "arithmetic (`-`)"),
        ("(assert (not (blk x y)))", "(`blk`)"),
        ("(assert (= x (select x y)))", "an array (`select`)"),
        ("(assert (= 1.5 1.5))", "a decimal"),
        ("(assert (= #b01 #b01))", "a bit vector"),
        ("(assert (= (_ bv1 8) (_ bv1 8)))", "a bit vector"),
        ("(assert (= \"a\" \"a\"))", "a string"),
        ("(assert (match x ((u true))))", "`match`"),
        ("(assert ((_ is c) x))", "a tester"),
        ("(declare-const r Real)", "`Real`"),
        ("(declare-const a (Array L L))", "`Array`"),
        ("(declare-const v (_ BitVec 8))", "`BitVec`"),
        ("(declare-fun f (L) L)", "an uninterpreted function"),
        ("(declare-datatypes ((P 1)) ((par (T) ((p (first T))))))", "a sort with parameters"),
        ("(define-fun-rec f ((a L)) L (f a))", "a recursive function"),
        ("(assert (pto x y)) (assert (pto y x))", "both describe the heap"),
        ("(assert (pto x y)) (assert (or (pto y x) (pto x x)))", "both describe the heap"),
        ("(assert (sep (not emp) (pto x y)))", "negating a formula about the heap"),
        ("(define-fun-rec p () Bool (not p))", "negating a formula about the heap"),
        ("(assert (= x (ite emp x y)))", "condition describes the heap"),
    ]);
}

#[test]
fn a_mistake_is_not_taken_for_a_missing_feature() {
    errors(&[
        ("(assert (not (lseg x y)))", "undefined predicate `lseg`"),
        ("(assert (not (= x z)))", "unknown variable `z`"),
        ("(assert (not (= x 1)))", "expected a value of sort `L`, found one of sort `Int`"),
        ("(assert (= (as x Int) 1))", "`x` is of sort `L`"),
        ("(assert x)", "expected a formula"),
        ("(assert (not true false))", "wrong number of arguments"),
        ("(define-fun f () L true)", "found a formula"),
    ]);
}

#[test]
fn other_commands_see_constants_and_literals_as_parameters() {
    let script =
        format!("{HEAD} (define-fun pre ((a L)) Bool (pto a y)) (assert (pre x)) (assert (not (pto x y))) (check-sat)");
    sid(&["convert", "-", "--to", "rust"], &script).exits(0).prints("pre(a, y) <= a -> y");
    sid(&["entail", "-"], &script).exits(0);
    let never = "(define-fun never ((n Int)) Bool (and (= n 0) (= n 1) emp))";
    sid(&["decide", "-", "--some", "satisfiable"], never).exits(1);
}

#[test]
fn other_commands_see_the_scope_of_the_last_question() {
    let script = format!(
        "{HEAD} (push 1) (define-fun p () Bool emp) (check-sat) (pop 1)
        (push 1) (define-fun p () Bool (pto x y)) (define-fun goal () Bool (not (=> p (pto x y))))
        (check-sat-assuming (goal)) (pop 1) (get-info :name)"
    );
    sid(&["entail", "-"], &script).exits(0);
    sid(&["decide", "-", "--pred", "p", "--all", "has_points_to"], &script).exits(0);
}
