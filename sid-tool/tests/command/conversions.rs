//! `sid convert`: what it keeps, what it renames and what it warns of.

use crate::support::{LISTS, SCRIPT_HEAD, exploding, sid};

const FORMATS: [&str; 4] = ["harrsh", "cyclist", "smtlib", "rust"];

#[test]
fn a_plain_system_converts_without_a_word() {
    let table = |text: &str| {
        sid(&["check", "-", "--json"], text).exits(0).json()["files"][0]["predicates"][1]["properties"].take()
    };
    for format in FORMATS {
        let run = sid(&["convert", "-", "--to", format], LISTS).exits(0);
        assert_eq!((table(&run.stdout), run.stderr.as_str()), (table(LISTS), ""));
    }
}

#[test]
fn names_that_a_format_cannot_hold_stay_distinct() {
    let script = "(declare-heap (Int Int))
        (define-fun |a) (b| ((type Int) (match Int) (|x y| Int) (x_y Int) (x1 Int)) Bool
          (exists ((x2 Int) (|nil| Int)) (sep (pto type x2) (pto match x1) (pto |x y| nil) (pto x_y x1) (pto x2 x1) (pto nil x1))))";
    for format in FORMATS {
        let converted =
            sid(&["convert", "-", "--to", format], script).exits(0).complains("is renamed to `a___b`").stdout;
        sid(&["decide", "-", "--some", "satisfiable && established && !allocated(x5)"], converted).exits(0);
    }
    sid(&["convert", "-", "--to", "rust"], "p(type, match) <= type -> match")
        .prints("p(type_, match_) <= type_ -> match_;");
}

#[test]
fn rust_allows_only_what_fails() {
    let system = format!("{LISTS}; loose(x) <= x -> u ; never(x) <= x -> x * x -> x ; dead(x) <= emp | never(x)");
    let rust = sid(&["convert", "-", "--to", "rust"], system).exits(0).stdout;
    let allowed: Vec<&str> = rust.lines().map(str::trim).filter(|line| line.starts_with("#[")).collect();
    assert_eq!(allowed, ["#[allow(unestablished)]", "#[allow(unsatisfiable)]", "#[allow(dead_rule)]"]);
    assert_eq!(sid(&["check", "-"], rust).exits(0).stderr, "");
}

#[test]
fn rust_allows_what_would_take_too_long_to_check() {
    let run = sid(&["convert", "-", "--to", "rust"], exploding(40)).exits(0).prints("dead_rule)]\n    pub all(");
    assert_eq!(run.stdout.matches("#[allow").count(), 1);
}

#[test]
fn losses_are_warned_of() {
    sid(&["convert", "-", "--to", "cyclist"], "p(x) <= x -> _").exits(0).complains("payload");
    let records = "sid! { p(x) <= x -> A { next: null }; q(x) <= x -> B { next: null }; }";
    let converted = sid(&["convert", "-", "--to", "harrsh"], records).exits(0).complains("names of records").stdout;
    sid(&["entail", "-", "--query", "p(x) |= q(x)"], converted).exits(1);
    let script = format!("{SCRIPT_HEAD}(assert (lseg a b)) (check-sat)");
    sid(&["convert", "-", "--to", "cyclist"], script).exits(0).complains("defined as `query`").prints("=> query(a,b)");
}

#[test]
fn padding_a_payload_keeps_entailments() {
    let records = "sid! { a(x) <= x -> A { f: null }; p(x) <= x -> B { f: _ }; q(x) <= exists u. x -> B { f: u }; }";
    for format in FORMATS {
        let converted = sid(&["convert", "-", "--to", format], records).exits(0).complains("payload").stdout;
        sid(&["entail", "-", "--query", "p(x) |= q(x)"], converted).exits(0);
    }
}
