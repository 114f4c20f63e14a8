//! `sid draw`.

use crate::support::{Folder, LISTS, sid};

const RED: &str = "#c62828";

#[test]
fn instances_come_smallest_first() {
    let svg = sid(&["draw", "-", "--count", "4"], LISTS).exits(0).prints("(no cells)").stdout;
    // The three that have cells show one variable each, and 0, 1 and 2 links.
    assert_eq!(svg.matches("<polygon").count(), 3 + 3);
    assert!(!svg.contains(RED));
}

#[test]
fn the_search_for_instances_ends() {
    let svg = sid(&["draw", "-"], "p(x) <= p(x) | x -> null").exits(0).stdout;
    assert_eq!(svg.matches("<polygon").count(), 1);
    sid(&["draw", "-", "--where", "!acyclic"], LISTS).exits(1).complains("nothing to draw");
    sid(&["draw", "-", "--where", "!acyclic", "--pred", "ring", "--count", "1", "--to", "dot"], LISTS)
        .prints("c0:f0 -> c0");
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let system = "dll(head, before) <= emp : { head = null } | head -> (next, before) * dll(next, head)";
    let heap = "STACK { head -> 1; before -> 0 } HEAP { 1 -> 2, 0; 2 -> 3, 1; 3 -> 4, 2; 4 -> 5, 2; 5 -> 0, 4 }";
    let folder = Folder::with(&[("dll", system)]);
    let svg = folder.sid(&["draw", "dll", "-"], heap).exits(0).prints(RED).stdout;
    assert_eq!(svg, std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/violation.svg")).unwrap());
    folder.sid(&["draw", "dll", "-", "-o", "out.DOT"], heap).exits(0);
    assert!(folder.read("out.DOT").contains(&format!("c3:f1 -> c1:title [color=\"{RED}\"")));
}

#[test]
fn a_large_heap_is_cut_and_says_so() {
    let cells: String = (1..=500).map(|at| format!("{at} -> {};", (at + 1) % 501)).collect();
    let heap = format!("STACK {{ x -> 1; y -> 0 }} HEAP {{ {cells} }}");
    Folder::with(&[("lists", LISTS)]).sid(&["draw", "lists", "-"], heap).exits(0).prints("100 of 500 cells shown");
}

#[test]
fn names_stay_text() {
    let name = "<script>\"&\\\u{1}]]>";
    let script = format!("(declare-heap (Int Int)) (define-fun |{name}| ((|{name}| Int)) Bool (pto |{name}| nil))");
    for format in ["svg", "dot"] {
        let picture = sid(&["draw", "-", "--to", format], &script).exits(0).prints("&#60;script&#62;&#34;&#38;").stdout;
        assert!(!["<script", "\\", "\u{1}", "]]>"].iter().any(|markup| picture.contains(markup)), "{picture}");
    }
    // Graphviz would read one backslash as the start of an escape.
    sid(&["draw", "-", "--to", "dot"], &script).prints("&#38;&#92;&#92; ");
    assert_eq!(sid(&["check", "-", "--json"], &script).exits(0).json()["files"][0]["predicates"][0]["name"], name);
    assert!(!sid(&["convert", "-", "--to", "smtlib"], &script).exits(0).stdout.contains(['<', '"', '\\']));
}
