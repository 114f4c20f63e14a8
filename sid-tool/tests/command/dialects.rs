//! What Harrsh and Cyclist themselves read and refuse.

use crate::support::{CYCLIST_LISTS, Folder, LISTS, Run, sid};

const TREE: &str = "tree <= emp : {x1 = nil} ; tree <= x1 -> l, r * tree(l) * tree(r)";

fn model(definitions: &str, heap: &str, flags: &[&str]) -> Run {
    Folder::with(&[("heap", heap)]).sid(&[&["model", "-", "heap"], flags].concat(), definitions)
}

#[track_caller]
fn converted(text: &str, format: &str) -> String {
    sid(&["convert", "-", "--to", format], text).exits(0).stdout
}

#[test]
fn harrsh_needs_no_parentheses_around_fields() {
    model(TREE, "STACK { x1 -> 1 } HEAP { 1 -> 2, 0 ; 2 -> 0, 0 }", &[]).exits(0);
    model(TREE, "STACK { x1 -> 1 } HEAP { 1 -> 2, 2 ; 2 -> 0, 0 }", &[]).exits(1);
    model(TREE, "STACK { x1 -> 1 } HEAP { 1 -> 0, 0 }", &["--formula", "x1 -> nil, u : {u = nil}"]).exits(0);
    sid(&["entail", "-"], format!("query {{ x1 -> nil, nil |= tree(x1) }} sid {{ {TREE} }}")).exits(0);
    sid(&["check", "-"], "p <= x1 -> a, ; q <= emp").exits(2).complains("expected a variable");
}

#[test]
fn harrsh_has_a_pure_atom_true() {
    for pure in ["true", "true, x1 != null", "x1 != null, true, true", "", "true = x1", "x1 = true, true"] {
        sid(&["decide", "-", "--all", "satisfiable"], format!("p <= x1 -> null : {{{pure}}}")).exits(0);
    }
    sid(&["decide", "-", "--some", "satisfiable"], "p <= x1 -> null : {true, x1 = null}").exits(1);
    sid(&["decide", "-", "--some", "satisfiable"], "p(true) <= true -> null : {true = null}").exits(1);
}

#[test]
fn mathematical_symbols_read_as_their_ascii() {
    let symbols = "ls ⇐ emp : {x1 ≈ x2} ; ls ⇐ ∃u . ∃v . x1 ↦ u ∗ ls(v, x2) : {x1 ≉ x2, u ≈ v, u ≠ x1}";
    let ascii = "ls <= emp : {x1 = x2} ; ls <= x1 -> u * ls(v, x2) : {x1 != x2, u = v, u != x1}";
    assert_eq!(converted(symbols, "rust"), converted(ascii, "rust"));
    sid(&["entail", "-", "--query", "lseg(x,y) ⊢ x≈y ∨ x↦u' ∗ lseg(u',y)"], CYCLIST_LISTS).exits(0);
}

#[test]
fn a_semicolon_may_follow_the_stack() {
    for heap in ["STACK { x1 -> 1 } ; HEAP { 1 -> 0 }", "STACK{x1->1;};HEAP{1->nil;};"] {
        assert_eq!(model("p <= x1 -> null", heap, &[]).exits(0).stderr, "");
    }
}

#[test]
fn a_stack_out_of_order_is_bound_by_name_with_a_warning() {
    let (cell, heap) = ("p <= x2 -> x1", "STACK { x2 -> 1 ; x1 -> 0 } HEAP { 1 -> 0 }");
    model(cell, heap, &[]).exits(0).complains("Harrsh binds by position").complains("heap:1:9");
    let report = model(cell, heap, &["--json"]).exits(0).json();
    let warning = &report["diagnostics"][0];
    assert_eq!((&warning["severity"], &warning["column"]), (&"warning".into(), &9.into()));
    Folder::with(&[("heap", heap)]).sid(&["draw", "-", "heap"], cell).exits(0).complains("by position");
    model(cell, "STACK { x1 -> 0 ; x3 -> 1 } HEAP { }", &["--formula", "emp"]).exits(0).complains("for `x2`");
    assert_eq!(model(LISTS, "STACK { y -> 0 ; x -> 1 } HEAP { 1 -> 0 }", &[]).exits(0).stderr, "");
    assert_eq!(model(cell, "([x2 |-> 0x1, x1 |-> 0x0], [0x1 |-> (0x0)])", &[]).exits(0).stderr, "");
}

#[test]
fn a_head_that_overrides_harrshs_numbering_is_warned_of() {
    let decide = |text| sid(&["decide", "-", "--all", "allocated(a)"], text);
    decide("p(a, b) <= x1 -> x2").exits(1).complains("`x1` is existential, but Harrsh takes it for parameter 1");
    decide("p(a, x1) <= a -> x1").exits(0).complains("`x1` is parameter 2");
    assert_eq!(decide("p(a, x2) <= exists x1. a -> (x1, x2)").exits(0).stderr, "");
}

#[test]
fn null_in_cyclist_is_null_with_a_warning_from_every_command() {
    let text = "p {\n  x->null => p(x)\n}";
    let folder = Folder::with(&[("heap", "([x |-> 0x1], [0x1 |-> (0x0)])")]);
    let commands: [&[&str]; 7] = [
        &["check", "-"],
        &["decide", "-", "--all", "reaches(x, nil)"],
        &["refine", "-", "satisfiable"],
        &["model", "-", "heap"],
        &["entail", "-", "--query", "p(x) |- x->nil"],
        &["convert", "-", "--to", "harrsh"],
        &["draw", "-"],
    ];
    for command in commands {
        folder.sid(command, text).exits(0).complains("in Cyclist only `nil` is null").complains(":2:6");
        let report = folder.sid(&[command, &["--json"]].concat(), text).exits(0).json();
        assert_eq!(report["diagnostics"][0]["line"], 2, "{command:?}");
    }
    sid(&["decide", "-", "--pred", "q", "--all", "acyclic"], text).exits(2).complains("only `nil` is null");
    sid(&["entail", "-", "--query", "emp |- lseg(null,nil)"], CYCLIST_LISTS).exits(0).complains("<query>:1:13");
    model(CYCLIST_LISTS, "([], [])", &["--formula", "lseg(null,nil)"]).exits(0).complains("<formula>:1:6");
    let harmless = "# null\nnull { nullable->nil => null(nullable) }";
    assert_eq!(sid(&["check", "-"], harmless).exits(0).stderr, "");
}

#[test]
fn cyclists_tags_are_refused_by_name() {
    for query in ["lseg[i](x,y) |- lseg(x,y)", "lseg(x,y) |- emp \\/ lseg[j'](x,y)", "[i] < [j] : emp |- emp"] {
        sid(&["entail", "-", "--query", query], CYCLIST_LISTS).exits(2).complains("Cyclist's tags");
    }
    for text in ["p { p[a](x) => p(x) }", "p { emp => p[a](x) }"] {
        sid(&["check", "-"], text).exits(2).complains("tags, such as `[a]`");
    }
}

#[test]
fn a_numbered_call_means_the_same_in_a_query_as_in_a_rule() {
    sid(&["entail", "-", "--query", "lseg_1(x,y) |- lseg_2(x,y)"], CYCLIST_LISTS).exits(0);
    let both = format!("{CYCLIST_LISTS}; lseg_2 {{ emp => lseg_2(x,y) }}");
    sid(&["entail", "-", "--query", "lseg_1(x,y) |- lseg_2(x,y)"], both).exits(1);
}

#[test]
fn no_existential_written_for_harrsh_begins_like_a_parameter_or_a_keyword() {
    let list = converted("ls { x=y => ls(x,y) | x->x' * ls(x',y) => ls(x,y) }", "harrsh");
    assert_eq!(list, "ls(x1, x2) <= emp : { x1 = x2 } ;\nls(x1, x2) <= x1 -> vx * ls(vx, x2)\n");
    let many = converted("p { a->xs,vxs,x2,nil2,nullable,empty => p(a) }", "harrsh");
    assert_eq!(many, "p(x1) <= x1 -> (vxs, vxs1, vx2, vnil2, vnullable, vempty)\n");
    let query = "sid! { p(a) <= emp; assert exists x. a -> x |= exists x1. a -> x1; }";
    assert!(converted(query, "harrsh").contains("x1 -> vx |= x1 -> vx1"));
}

#[test]
fn a_cell_with_no_fields_gets_some_and_stays_apart() {
    let text = "none(x) <= x -> () ; one(x) <= x -> null ; two(x) <= x -> (null, null)";
    for format in ["cyclist", "harrsh"] {
        let written = sid(&["convert", "-", "--to", format], text).exits(0).complains("no fields").stdout;
        assert!(!written.contains("()"), "{written}");
        sid(&["entail", "-", "--query", "none(x) |= one(x) \\/ two(x)"], &written).exits(1);
        sid(&["decide", "-", "--all", "established && acyclic && allocated(x1)"], &written).exits(0);
    }
    assert!(converted(text, "rust").contains("x -> ()"));
}

#[test]
fn files_that_the_first_release_wrote_keep_their_meaning() {
    model("p {\n  x->() => p(x)\n}\n", "STACK { x -> 1 } HEAP { 1 -> () }", &[]).exits(0);
    let list = "ls(x1, x2) <= emp : { x1 = x2 } ;\nls(x1, x2) <= x1 -> x * ls(x, x2)\n";
    let run = model(list, "STACK {\n  x1 -> 1 ;\n  x2 -> 0\n}\nHEAP {\n  1 -> 2 ;\n  2 -> 0\n}\n", &[]);
    assert_eq!(run.exits(0).stderr, "");
}

#[test]
fn a_name_made_up_for_a_parameter_displaces_no_other() {
    let holds = |property: &str, text: &str| sid(&["decide", "-", "--all", property], text).exits(0);
    holds("allocated(x1)", "p { x->nil => p(x,x) | x->nil => p(x,y) }");
    holds("allocated(x1) && !equal(x1, nil)", "p { x1->nil => p(nil,x1) }");
    holds("allocated(x1)", &converted("p { x->x' => p(x,x') }", "rust"));
}

#[test]
fn a_renamed_existential_captures_no_parameter() {
    let written = converted("p { a'->nil => p(a,a_,a__) }", "rust");
    sid(&["decide", "-", "--some", "allocated(x1) || allocated(x2) || allocated(x3)"], written).exits(1);
}
