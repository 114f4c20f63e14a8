//! The answers of each subcommand: exit status, text and JSON.

use crate::support::{CYCLIST_LISTS, Folder, LISTS, sid};
use serde_json::json;

#[test]
fn check_prints_a_table() {
    let expected = "\
-: ok
  predicate   satisfiable  established  garbage_free  acyclic  has_points_to
  lseg(x, y)  all          all          all           all      some
  ring(x)     all          all          all           none     all
";
    assert_eq!(sid(&["check", "-"], LISTS).exits(0).stdout, expected);
    let report = sid(&["check", "-", "--json"], LISTS).exits(0).json();
    let lseg = &report["files"][0]["predicates"][0];
    assert_eq!((&lseg["name"], &lseg["parameters"]), (&json!("lseg"), &json!(["x", "y"])));
    assert_eq!(lseg["properties"]["has_points_to"], json!({ "some": true, "all": false }));
}

#[test]
fn check_goes_through_all_files_and_exits_with_the_worst() {
    let dead = "p(x) <= x -> null | x -> null : { x = null }";
    let folder = Folder::with(&[("good", LISTS), ("dead", dead), ("loose", "p(x) <= x -> u"), ("bad", "p(")]);
    folder.sid(&["check", "good", "dead"], "").exits(0).complains("warning: rule 1 of `p` is dead");
    folder.sid(&["check", "loose", "good"], "").exits(1).prints("good: ok").complains("not established");
    let report = folder.sid(&["check", "bad", "loose", "good", "--json"], "").exits(2).json();
    let answers: Vec<_> = report["files"].as_array().unwrap().iter().map(|file| &file["answer"]).collect();
    assert_eq!(answers, ["error", "no", "yes"]);
}

#[test]
fn check_reads_the_requirements_of_an_invocation() {
    let source = "fn main() {}\nsid::sid! { #[require(acyclic)] pub knot(r#type) <= r#type -> r#type; }";
    sid(&["check", "-"], source).exits(1).complains("required property `acyclic`").prints("knot(type)");
}

#[test]
fn decide_gives_a_witness() {
    sid(&["decide", "-", "--all", "acyclic"], LISTS).exits(0).prints("yes\n");
    sid(&["decide", "-", "--some", "reaches(x1, x)"], LISTS).exits(1).prints("no\nno unfolding");
    sid(&["decide", "-", "--some", "allocated(x)"], LISTS).exits(0).prints("x -> u");
    let witness = json!({ "size": 2, "unfolding": "exists u. x -> u : { u = x }" });
    assert_eq!(
        sid(&["decide", "-", "--pred", "ring", "--all", "acyclic", "--json"], LISTS).exits(1).json(),
        json!({ "answer": "no", "witness": witness, "diagnostics": [] })
    );
}

#[test]
fn a_predicate_with_no_unfolding_has_every_property_and_none() {
    let endless = "p(x) <= x -> u * p(u)";
    sid(&["decide", "-", "--all", "!satisfiable"], endless).exits(0);
    sid(&["decide", "-", "--some", "!satisfiable"], endless).exits(1);
}

#[test]
fn refine_writes_the_format_that_it_read() {
    let refined = sid(&["refine", "-", "has_points_to"], CYCLIST_LISTS).exits(0).prints("=> lseg(x,y)").stdout;
    sid(&["decide", "-", "--all", "allocated(x)"], &refined).exits(0);
    sid(&["decide", "-", "--some", "satisfiable"], &refined).exits(0);
    let empty = sid(&["refine", "-", "!acyclic", "--to", "smtlib"], LISTS).exits(0).complains("no unfolding").stdout;
    sid(&["decide", "-", "--some", "satisfiable || !satisfiable"], empty).exits(1);
}

#[test]
fn model_checks_the_whole_heap_or_a_part() {
    let folder = Folder::with(&[("lists", LISTS)]);
    let heap = "STACK { x -> 1; y -> 0 } HEAP { 1 -> 0; 2 -> 0 }";
    let report = folder.sid(&["model", "lists", "-", "--json"], heap).exits(1).json();
    assert_eq!(report["violation"]["leftover"], json!(["2"]));
    assert_eq!(folder.sid(&["model", "lists", "-", "--partial", "--json"], heap).exits(0).json()["cells"], 1);
    folder.sid(&["model", "lists", "-", "--formula", "lseg(x, y) * other -> y"], heap).exits(0);
    folder.sid(&["model", "lists", "-", "--formula", "exists y. lseg(x, null) * y -> null"], heap).exits(0);
    folder.sid(&["model", "lists", "-", "--formula", "lseg(x, null) * y -> null"], heap).exits(1);
}

#[test]
fn model_finds_parameters_by_position_or_warns() {
    let folder = Folder::with(&[("lists", LISTS)]);
    let run = folder.sid(&["model", "lists", "-"], "STACK { x1 -> 1; x2 -> 5 } HEAP { 1 -> 0 }").exits(1);
    assert_eq!(run.stderr, "");
    folder
        .sid(&["model", "lists", "-"], "STACK { x -> 1 } HEAP { 1 -> 0 }")
        .exits(0)
        .complains("`y` is not on the stack");
}

#[test]
fn violations_spell_values_as_the_heap_file_does() {
    let folder = Folder::with(&[("lists", CYCLIST_LISTS)]);
    let heap = "([ x |-> 0xa0 ], [ 0xa0 |-> pair(0xb0, -7) ])";
    let report = folder.sid(&["model", "lists", "-", "--formula", "x->u',u'", "--json"], heap).exits(1).json();
    let violation = &report["violation"];
    assert_eq!([&violation["found"], &violation["expected"], &violation["path"]], ["-7", "0xb0", "x.1"]);
    folder.sid(&["model", "lists", "-", "--formula", "x->u',u'"], heap).prints("is -7, but should be 0xb0");
}

#[test]
fn a_counter_model_is_a_heap_file() {
    let folder = Folder::with(&[("lists", LISTS)]);
    folder.sid(&["entail", "lists", "--query", "x -> y |= lseg(x, y)", "-o", "heap"], "").exits(1).prints("invalid");
    folder.sid(&["model", "lists", "heap", "--formula", "x -> y"], "").exits(0);
    folder.sid(&["model", "lists", "heap", "--formula", "lseg(x, y)"], "").exits(1);
    folder.sid(&["draw", "lists", "heap"], "").exits(0).prints("does not hold");
    let report = folder.sid(&["entail", "lists", "--query", "x -> y |= lseg(x, y)", "--json"], "").exits(1).json();
    assert_eq!(report["counter_model"], folder.read("heap"));
}

#[test]
fn entail_takes_the_query_of_the_file() {
    let problem = format!("query {{ lseg(x1, x2) * lseg(x2, null) |= lseg(x1, null) }} sid {{ {LISTS} }} info {{ }}");
    assert_eq!(sid(&["entail", "-"], &problem).exits(0).stdout, "valid\n");
    sid(&["entail", "-"], LISTS).exits(2).complains("--query");
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for name in ["check", "decide", "refine", "model", "entail", "solve", "convert", "draw", "completions"] {
        sid(&[name, "--help"], "").exits(0).prints(&format!("Examples:\n  sid {name} "));
    }
    for shell in ["bash", "zsh", "fish"] {
        sid(&["completions", shell], "").exits(0).prints("timeout");
    }
}
