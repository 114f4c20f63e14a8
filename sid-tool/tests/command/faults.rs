//! Input that is wrong, and input that only looks so.

use crate::support::{Folder, LISTS, sid};
use serde_json::json;

#[test]
fn names_that_begin_like_keywords_are_ordinary() {
    for name in ["xs", "x0", "nullable", "nil2", "empty"] {
        for system in [format!("p <= x1 -> {name} * {name} -> nil"), format!("p {{ x->{name} * {name}->nil => p(x) }}")]
        {
            sid(&["decide", "-", "--all", "satisfiable && established"], &system).exits(0);
            let report = sid(&["check", "-", "--json"], &system).exits(0).json();
            assert_eq!(report["files"][0]["predicates"][0]["parameters"].as_array().unwrap().len(), 1);
        }
    }
}

#[test]
fn a_head_can_imply_an_equality() {
    for (head, fact) in [("p(x, x)", "equal(x1, x2)"), ("p(nil)", "equal(x1, null)")] {
        for system in [format!("{head} <= emp"), format!("p {{ emp => {head} }}")] {
            sid(&["decide", "-", "--some", &format!("satisfiable && {fact}")], system).exits(0);
        }
    }
}

#[test]
fn errors_point_at_their_cause() {
    for (text, line, column, message) in [
        ("p <= emp ;\nq <= x1 -> y * r(y)", 2, 16, "undefined predicate `r`"),
        ("p <= x1 -> y * p(y, y)", 1, 16, "`p`"),
        ("p { x->y * r(y) => p(x) }", 1, 12, "undefined predicate `r`"),
        ("p { x->y * p(y,y) => p(x) }", 1, 12, "`p`"),
        ("p <= emp\n  the end", 2, 3, "found `the`"),
        ("p { emp => p(x) }\n?", 2, 1, "found `?`"),
        ("(declare-sort L 0)\n)", 2, 1, "closes nothing"),
    ] {
        let report = sid(&["convert", "-", "--to", "rust", "--json"], text).exits(2).json();
        let error = &report["diagnostics"][0];
        assert_eq!(report["answer"], "error");
        assert_eq!(
            json!([error["severity"], error["file"], error["line"], error["column"]]),
            json!(["error", "<stdin>", line, column])
        );
        assert!(error["message"].as_str().unwrap().contains(message), "{error}");
    }
}

#[test]
fn an_error_shows_its_line_and_a_caret_without_colour() {
    let expected = "\
error: undefined predicate `lits`
 --> <stdin>:1:19
  |
1 | list <= x1 -> y * lits(y)
  |                   ^^^^
  |
  = help: did you mean `list`?
";
    assert_eq!(sid(&["check", "-"], "list <= x1 -> y * lits(y)").exits(2).stderr, expected);
}

#[test]
fn a_long_line_is_clipped() {
    let run = sid(&["check", "-"], format!("p <= {}? {}", "é -> y * ".repeat(1000), "z ".repeat(1000))).exits(2);
    assert!(run.stderr.len() < 600, "{}", run.stderr);
    run.complains("<stdin>:1:9006").complains("* ? z");
}

#[test]
fn a_file_with_no_predicate_is_an_error() {
    for text in ["", "# nothing yet\n", "(set-logic QF_SHID)"] {
        let commands: [&[&str]; 5] = [
            &["check"],
            &["decide", "--all", "acyclic"],
            &["refine", "acyclic"],
            &["convert", "--to", "rust"],
            &["draw"],
        ];
        for command in commands {
            sid(&[&command[..1], &["-"], &command[1..]].concat(), text).exits(2).complains("defines no predicate");
        }
        sid(&["solve", "-"], text).exits(2);
    }
}

#[test]
fn bad_arguments_are_named() {
    sid(&["decide", "-", "--pred", "lsge", "--all", "acyclic"], LISTS).exits(2).complains("did you mean `lseg`?");
    sid(&["decide", "-", "--all", "allocated(x3)"], LISTS).exits(2).complains("<property>:1:11");
    sid(&["decide", "-"], LISTS).exits(2).complains("--some");
    sid(&["check", "-", "--timeout", "nan"], LISTS).exits(2).complains("seconds");
    sid(&["check", "missing.sid"], "").exits(2).complains("cannot read `missing.sid`");
    sid(&["model", "-", "-"], LISTS).exits(2).complains("only one file");
}

#[test]
fn a_heap_that_is_no_function_is_refused() {
    let folder = Folder::with(&[("lists", LISTS)]);
    for (heap, message) in [
        ("STACK { } HEAP { 1 -> 0; 1 -> 2 }", "two cells at 1"),
        ("STACK { } HEAP { 0 -> 1 }", "null cannot hold a cell"),
        ("([ x |-> 0x1, x |-> 0x2 ], [ ])", "already has a value"),
        ("", "expected a heap"),
    ] {
        folder.sid(&["model", "lists", "-"], heap).exits(2).complains(message);
    }
}
