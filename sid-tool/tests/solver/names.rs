//! What a name means, by SMT-LIB's scopes and namespaces.

use crate::support::sid;
use crate::{errors, solve, verdicts, verdicts_after};

#[test]
fn a_predicate_may_be_named_like_an_operator_of_another_theory() {
    for name in
        ["blk", "store", "select", "abs", "div", "mod", "wand", "+", "<=", "bvadd", "match", "|let|", "|forall|"]
    {
        let define = format!("(define-fun {name} ((a L)) Bool (pto a a))");
        verdicts(&[
            (&format!("{define} (assert (= x (as sep.nil L))) (assert (not ({name} x)))"), "sat"),
            (&format!("{define} (assert (pto x x)) (assert (not ({name} x)))"), "unsat"),
        ]);
    }
}

#[test]
fn a_declaration_hides_a_built_in_name() {
    verdicts(&[
        ("(define-fun emp () Bool false) (assert emp)", "unsat"),
        ("(define-fun emp () Bool false) (assert (as emp Bool))", "unsat"),
        ("(define-fun emp () Bool false) (assert (_ emp L L))", "sat"),
        ("(define-fun emp () Bool false) (assert (as emp L L))", "sat"),
        ("(define-fun emp () Bool (sep emp (pto x y))) (assert emp) (assert (not (pto x y)))", "unsat"),
        ("(define-fun-rec emp () Bool emp) (assert emp)", "unsat"),
        ("(declare-const nil L) (assert (pto nil x))", "sat"),
        ("(declare-const nil L) (assert (pto (as nil L) x))", "sat"),
        ("(declare-const nil L) (assert (pto (as sep.nil L) x))", "unsat"),
        ("(declare-const nil Int) (assert (pto (as nil L) x))", "unsat"),
        ("(define-fun pto ((a L) (b L)) Bool (= a b)) (assert (and (pto x y) (distinct x y)))", "unsat"),
        ("(define-fun sep ((a L) (b L)) Bool (pto a b)) (assert (sep (sep x y) (sep x y)))", "unsat"),
    ]);
    solve("(declare-const nil L) (assert (pto nil sep.nil)) (check-sat) (get-model)").prints("(as sep.nil L))");
}

#[test]
fn a_binder_hides_what_is_outside_it() {
    verdicts(&[
        ("(assert (and (= x nil) (exists ((x L)) (pto x y))))", "sat"),
        ("(assert (and (distinct x y) (let ((x y) (y x)) (= x y))))", "unsat"),
        ("(assert (and (= x nil) (let ((x y)) (let ((y x)) (pto y y)))))", "sat"),
        ("(assert (let ((emp false)) emp))", "unsat"),
        ("(assert (exists ((nil L)) (pto nil x)))", "sat"),
        ("(assert (let ((true false)) true))", "unsat"),
        // A definition keeps the meanings that its names had, and captures no argument.
        ("(define-fun p () Bool (pto x x)) (assert (= x nil)) (assert (exists ((x L)) p))", "unsat"),
        ("(define-fun p ((x L)) Bool (pto x y)) (assert (= x nil)) (assert (p y))", "sat"),
        ("(define-fun p ((a L)) Bool (exists ((y L)) (and (distinct a y) (pto a y)))) (assert (p y))", "sat"),
        ("(assert (let ((p (exists ((u L)) (pto u u)))) (sep p p)))", "sat"),
        ("(define-fun p ((a L)) Bool (pto a a)) (assert (exists ((p L)) (p p)))", "sat"),
        (
            "(define-fun with ((a L) (p Bool)) Bool (exists ((u L)) (and (= u a) (not emp) p)))
            (assert (distinct x y)) (assert (with x (with y true)))",
            "sat",
        ),
    ]);
    errors(&[
        ("(define-fun p () Bool false) (assert (exists ((p L)) p))", "expected a formula"),
        ("(assert (and (exists ((u L)) (pto u u)) (= u x)))", "unknown variable `u`"),
        ("(assert (let ((a x) (b a)) true))", "unknown variable `a`"),
        ("(assert (let ((a x) (a y)) true))", "binds `a` twice"),
        ("(assert (exists ((u L)) (! (pto u u) :named n)))", "bound outside"),
    ]);
}

#[test]
fn bars_are_no_part_of_a_name() {
    verdicts(&[
        ("(assert (distinct x |x|))", "unsat"),
        ("(assert (|not| (|=| x x)))", "unsat"),
        ("(declare-const |0| Int) (assert (distinct |0| 0))", "sat"),
        ("(define-fun |exists| ((a L)) Bool false) (assert (exists ((u L)) (|exists| u)))", "unsat"),
        ("(define-fun |as| ((a L) (b L)) Bool (distinct a b)) (assert (|as| x (as x L)))", "unsat"),
    ]);
    errors(&[
        ("(declare-const |x| L)", "declared twice"),
        ("(assert (! true :named a)) (assert (! true :named |a|))", "twice"),
    ]);
}

#[test]
fn no_name_is_taken_for_null_or_a_payload() {
    for name in ["null", "|_|", "null1", "x1", "int_0", "||"] {
        verdicts(&[
            (&format!("(declare-const {name} L) (assert (pto {name} nil))"), "sat"),
            (
                &format!(
                    "(define-fun p (({name} L)) Bool (pto {name} {name})) (assert (p x)) (assert (not (pto x x)))"
                ),
                "unsat",
            ),
            (&format!("(assert (pto x y)) (assert (not (exists (({name} L)) (pto {name} {name}))))"), "sat"),
        ]);
    }
}

#[test]
fn sorts_and_functions_have_separate_names() {
    let head = "(declare-sort Node 0) (declare-sort Ref 0) (declare-datatypes ((D 0)) (((Node (next Ref)))))
        (declare-heap (Node Node) (Ref D)) (declare-const y Ref) (assert (pto y (Node y)))";
    verdicts_after(
        head,
        &[
            ("(assert (not (exists ((u Node) (v Node)) (pto u v))))", "sat"),
            ("(assert (not (exists ((Ref Ref)) (pto Ref (Node Ref)))))", "unsat"),
            ("(declare-const D Node) (declare-const next Ref) (assert (= next y))", "sat"),
        ],
    );
}

#[test]
fn sorts_tell_apart_the_parts_of_two_datatypes() {
    let head =
        "(declare-sort A 0) (declare-sort B 0) (declare-datatype C ((c (next A)))) (declare-datatype D ((c (next A))))
        (declare-heap (A C) (B D)) (declare-const a A) (declare-const b B) (assert (pto b (c a)))";
    verdicts_after(
        head,
        &[
            ("(assert (not (exists ((u A)) (pto u (c a)))))", "sat"),
            ("(assert (not (exists ((u B)) (pto u (c a)))))", "unsat"),
        ],
    );
    sid(&["solve", "-"], format!("{head} (assert (= a (next (c a))))"))
        .exits(2)
        .complains("selector of a datatype (`next`)");
}

#[test]
fn a_definition_without_rec_may_still_call_itself() {
    let list = "(define-fun list ((a L)) Bool (or (and (= a nil) emp) (exists ((u L)) (sep (pto a u) (list u)))))";
    verdicts(&[(&format!("{list} (assert (sep (pto x y) (pto y nil))) (assert (not (list x)))"), "unsat")]);
}
