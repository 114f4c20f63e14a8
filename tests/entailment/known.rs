//! Entailments whose answers are known.

use super::{decide, library};
use sid_core::internal::Procedure;
use sid_core::{Budget, Document, Entailment, Format, Limit, entail};

#[track_caller]
fn expect(valid: bool, queries: &[&str]) {
    let library = library();
    for query in queries {
        assert_eq!(decide(&library, query, 20_000_000).map(|(valid, _)| valid), Some(valid), "{query}");
    }
}

#[test]
fn empty_and_absurd_sides() {
    expect(
        true,
        &["emp |= lseg(x, x)", "x -> y * x -> z |= tree(x)", "lseg(x, x) |= emp", "emp |= exists u. emp : { u != x }"],
    );
    expect(
        false,
        &["emp |= lseg(x, y)", "sll(x, x) |= emp", "emp |= emp : { x != x }", "x -> y |= emp", "emp |= null -> x"],
    );
}

#[test]
fn a_dangling_end_may_lie_anywhere() {
    expect(
        false,
        &[
            "x -> y |= lseg(x, y)",
            "lseg(x, y) * lseg(y, z) |= lseg(x, z)",
            "lseg(x, y) * lseg(y, z) : { x != z, y != z } |= lseg(x, z)",
        ],
    );
    expect(
        true,
        &["lseg(x, y) * lseg(y, null) |= lseg(x, null)", "lseg(x, y) * lseg(y, z) * z -> w |= lseg(x, z) * z -> w"],
    );
}

#[test]
fn a_repeated_call_must_be_empty() {
    expect(false, &["lseg(a, b) * lseg(a, b) * lseg(c, d) |= lseg(a, b) * lseg(c, d) * lseg(c, d)"]);
    expect(true, &["lseg(a, b) * lseg(a, b) |= emp : { a = b }"]);
}

#[test]
fn roots_at_the_far_end() {
    expect(
        true,
        &[
            "sll(x, y) |= rev(x, y)",
            "rev(x, y) * both(y, z) |= sll(x, z)",
            "dll(x, p, t, n) |= lld(x, p, t, n)",
            "lld(x, p, t, n) |= dll(x, p, t, n)",
        ],
    );
    expect(false, &["dll(x, p, t, n) |= lld(x, t, p, n)"]);
}

#[test]
fn several_cells_or_none_in_a_rule() {
    expect(
        true,
        &[
            "odd(x, y) * odd(y, z) |= even(x, z)",
            "sll(x, y) |= either(x, y)",
            "halves(x, y) |= sll(x, y)",
            "sll(x, y) |= halves(x, y)",
        ],
    );
    expect(false, &["odd(x, y) * even(y, z) |= even(x, z)"]);
}

#[test]
fn existentials_on_either_side() {
    expect(
        true,
        &[
            "odd(x, y) |= exists u. even(x, u) * u -> y",
            "exists y. tseg(x, y) * tree(y) |= exists r. tree(r)",
            "sll(x, y) * sll(z, w) |= anything()",
            "dll(x, null, t, null) |= data(x, null)",
            "exists y. x -> y |= exists y. x -> y",
        ],
    );
    expect(
        false,
        &[
            "sll(x, y) |= exists u. sll(x, u) * u -> y",
            "exists y. x -> y |= x -> y",
            "data(x, null) |= exists t. dll(x, null, t, null)",
        ],
    );
}

#[test]
fn different_models_may_need_different_derivations() {
    assert_eq!(decide(&library(), "sll(x, y) |= split(x, y)", 1_000_000), Some((true, Procedure::Cases)));
    expect(true, &["sll(x, y) |= lseg(x, y) * sll(y, y)"]);
}

#[test]
fn a_left_side_with_finitely_many_models_is_decided_whatever_the_right() {
    // The right side compares the data of two cells that no rule has together.
    let text = "cell(x, d) <= x -> d; data(x) <= x -> _;
        cases(x, y) <= exists d. cell(x, d) * cell(y, d) | exists d e. cell(x, d) * cell(y, e) : { d != e };";
    let document = Document::read(text, Format::Rust).unwrap();
    assert_eq!(decide(&document, "data(x) * data(y) |= cases(x, y)", 1_000_000), Some((true, Procedure::SmallModels)));
}

#[test]
fn cells_by_name_and_by_position_are_not_compared() {
    let document =
        Document::read("named(x) <= x -> Node { next: null, .. }; plain(x) <= x -> (null, _);", Format::Rust).unwrap();
    assert_eq!(decide(&document, "named(x) |= plain(x)", 1_000_000), None);
}

#[test]
fn long_chains() {
    let chain = |name: &str| (0..40).map(|at| format!("{name}(v{at}, v{})", at + 1)).collect::<Vec<_>>().join(" * ");
    expect(
        true,
        &[
            &format!("{} * lseg(v40, null) |= lseg(v0, null)", chain("lseg")),
            &format!("{} |= rev(v0, v40)", chain("sll")),
        ],
    );
}

#[test]
fn a_small_budget_gives_unknown() {
    let library = library();
    let [left, right] = library.entailment("sll(x, y) |= either(x, y)").unwrap();
    let Entailment::Unknown(reason) = entail(&library.system, &left, &right, &mut Budget::steps(100)) else {
        panic!("decided in 100 steps")
    };
    assert_eq!(reason.limit(), Some(Limit::Steps));
}

#[test]
fn unknown_names_what_is_in_the_way() {
    // Both are valid. The first compares each node's data with that of a node any distance before it.
    let text = "list(x) <= emp : { x = null } | exists u. x -> (u, _) * list(u);
        has(x, k) <= exists u. x -> (u, k) * list(u) | exists u. x -> (u, _) * has(u, k);
        lacks(x, k) <= emp : { x = null } | exists u d. x -> (u, d) * lacks(u, k) : { d != k };
        first_again(x) <= emp : { x = null } | exists u d. x -> (u, d) * has(u, d) | exists u d. x -> (u, d) * lacks(u, d);
        even(x, y) <= emp : { x = y } | exists u v. x -> u * u -> v * even(v, y);
        ends(x, y) <= emp : { x = y } | exists u v. x -> u * ends(u, v) * v -> y;";
    let document = Document::read(text, Format::Rust).unwrap();
    for (query, cause) in
        [("list(x) |= first_again(x)", "not established"), ("even(x, y) |= ends(x, y)", "`ends` has no root")]
    {
        let [left, right] = document.entailment(query).unwrap();
        let Entailment::Unknown(reason) = entail(&document.system, &left, &right, &mut Budget::steps(300_000)) else {
            panic!("{query} is now decided")
        };
        assert!(reason.to_string().contains(cause), "{reason}");
    }
}
