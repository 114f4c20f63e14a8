//! The messages and pictures of failed checks.

use crate::heap;
use crate::shapes::{dll, lseg, skip, tll, tree};
use sid::{Cause, Fields, Heap, Snapshot, Violation};

#[track_caller]
fn assert_says(verdict: Result<(), Violation>, expected: &str) {
    let message = verdict.unwrap_err().to_string();
    assert_eq!(message.lines().next().unwrap().split_once("does not hold: ").unwrap().1, expected, "{message}");
}

#[test]
fn a_stale_back_link_in_words_and_as_data() {
    let violation = dll::check(&heap(&[(1, [2, 0]), (2, [3, 1]), (3, [0, 1])]), 1, 0, 3).unwrap_err();
    assert_eq!(
        violation.to_string(),
        "`dll(head, before, last)` does not hold: `head.0.0.1` is 1, but should be 2 (`head.0`)
  atom: head -> (n, before)
  rule 1 of `dll`: dll(head, before, last) <= exists n. head -> (n, before) * dll(n, head, last)"
    );
    assert_eq!((violation.cause(), violation.found(), violation.expected()), (Cause::WrongValue, Some(1), Some(2)));
    assert_eq!((violation.predicate(), violation.rule()), (Some("dll"), Some(1)));
    assert_eq!(violation.other_path().unwrap().fields().collect::<Vec<_>>(), ["0"]);
}

#[test]
fn a_stale_tail() {
    assert_says(dll::check(&heap(&[(1, [2, 0]), (2, [0, 1])]), 1, 0, 1), "`last` is 1, but should be 2 (`head.0`)");
}

#[test]
fn a_dangling_link() {
    assert_says(lseg::check(&heap(&[(1, [2]), (2, [9])]), 1, 0), "`x.0.0` is 9, and there is no cell there");
    assert_says(tree::check(&heap(&[(1, [0, 9])]), 1), "`x.1` is 9, and there is no cell there");
    assert_says(dll::check(&heap(&[(1, [9, 0])]), 1, 0, 1), "`head.0` is 9, and there is no cell there");
}

#[test]
fn a_list_that_ends_early() {
    assert_says(lseg::check(&heap(&[(1, [0]), (2, [3])]), 1, 3), "`x.0` is null, but should point to a cell");
}

#[test]
fn a_cell_used_twice_has_both_paths() {
    let shared = heap(&[(1, [2, 3]), (2, [0, 4]), (3, [4, 0]), (4, [0, 0])]);
    assert_says(tree::check(&shared, 1), "`x.1.0` is 4, a cell that is already used as `x.0.1`");
    assert_says(lseg::check(&heap(&[(1, [2]), (2, [1])]), 1, 0), "`x.0.0` is 1, a cell that is already used as `x`");
}

#[test]
fn leaks() {
    assert_says(lseg::check(&heap(&[(1, [0]), (2, [0])]), 1, 0), "cell 2 is left over");
    let many: Snapshot = (1..=9).map(|at| (at, [0])).collect();
    assert_says(lseg::check(&many, 1, 0), "8 cells are left over: 2, 3, 4, 5, 6, …");
}

#[test]
fn a_leaf_that_skips_its_neighbour() {
    let leaves = |second| heap(&[(1, [2, 3, 0]), (2, [0, 0, second]), (3, [4, 5, 0]), (4, [0, 0, 5]), (5, [0, 0, 0])]);
    tll::check(&leaves(4), 1, 2, 0).unwrap();
    assert_says(tll::check(&leaves(5), 1, 2, 0), "`root.0.2` is 5, but should be 4 (`root.1.0`)");
    assert_says(tll::check(&leaves(0), 1, 2, 0), "`root.0.2` is null, but should point to a cell");
}

#[test]
fn an_inner_node_with_a_leaf_link() {
    let cells = heap(&[(1, [2, 3, 3]), (2, [0, 0, 3]), (3, [0, 0, 0])]);
    assert_says(tll::check(&cells, 1, 2, 0), "`root.2` is 3, but should be null");
}

#[test]
fn a_fast_lane_that_skips_a_tower() {
    let list = |fast| heap(&[(1, [2, fast]), (2, [3, 0]), (3, [4, 4]), (4, [0, 0])]);
    skip::check(&list(3), 1).unwrap();
    assert_says(skip::check(&list(4), 1), "`x.0.0.1` is 4, but should be null");
}

#[test]
fn a_cell_of_another_width() {
    assert_says(lseg::check(&heap(&[(1, [0, 0])]), 1, 0), "`x` is 1, a cell with 2 fields where the rule has 1");
}

#[test]
fn a_long_winding_path_is_shortened() {
    let zigzag: Snapshot = (1..=40).map(|at| (at, if at % 2 == 1 { [at + 1, 0] } else { [0, at + 1] })).collect();
    let violation = tree::check(&zigzag, 1).unwrap_err();
    assert_eq!(violation.path().unwrap().to_string(), "x.0.1.0.1.0(… 30 more …).1.0.1.0.1");
    assert_eq!(format!("{:#}", violation.path().unwrap()), format!("x{}", ".0.1".repeat(20)));
}

/// One cell, whose location and link look like markup.
struct Markup;

const LOCATION: &str = "<script>\"]; a -> b --> c\n%%{init}%% & `";

impl Heap for Markup {
    type Value = &'static str;
    const NULL: &'static str = "";

    fn cell(&self, at: &'static str) -> Option<impl Fields<&'static str>> {
        (at == LOCATION).then_some([LOCATION])
    }

    fn locations(&self) -> impl Iterator<Item = &'static str> {
        [LOCATION].into_iter()
    }
}

#[test]
fn pictures_mark_the_bad_link_and_keep_values_as_text() {
    let violation = lseg::check(&Markup, LOCATION, "").unwrap_err();
    let (dot, mermaid) = (violation.to_dot(), violation.to_mermaid());
    assert!(dot.contains("c0:f0 -> c0:title [color="), "{dot}");
    assert!(mermaid.contains("linkStyle 1 stroke:"), "{mermaid}");
    for markup in ["<script", "\"]; a", "a -> b", "b --> c", "%%", " & ", "`"] {
        assert!(!dot.contains(markup) && !mermaid.contains(markup), "{markup} in\n{dot}\n{mermaid}");
    }
}
