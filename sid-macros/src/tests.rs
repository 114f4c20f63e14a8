//! The generated code as text: snapshots of it, and its bounds.

fn compile(specification: &str) -> String {
    crate::specification::compile(format!("[sid] {specification}").parse().unwrap()).to_string()
}

/// The generated code, laid out for reading.
fn pretty(specification: &str) -> String {
    prettyplease::unparse(&syn::parse_str(&compile(specification)).unwrap())
}

/// The same for the checkers alone.
fn checkers(specification: &str) -> String {
    let code = pretty(specification);
    code[code.find("    mod __walk").unwrap()..code.find("    mod __tables").unwrap()].into()
}

const LSEG: &str = "pub lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };";
const TLL: &str = "tll(root, first, after) <= root -> (null, null, after) : { root = first }
    | exists l r middle. root -> (l, r, null) * tll(l, first, middle) * tll(r, middle, after);";
const MIXED: &str = "sll(x, y) <= emp : { x = y } | exists u. x -> Item { next: u, .. } * sll(u, y);
    ring(x) <= exists n. x -> Item { next: n, .. } * sll(n, x);";

#[test]
fn a_whole_module() {
    insta::assert_snapshot!(pretty(LSEG));
}

#[test]
fn a_checker_with_an_argument_that_comes_back() {
    insta::assert_snapshot!(checkers(TLL));
}

#[test]
fn a_checker_that_leaves_a_call_to_the_search() {
    insta::assert_snapshot!(checkers(MIXED));
}

#[test]
fn a_typed_predicate() {
    insta::assert_snapshot!(pretty(
        "impl Set {
            location Ptr -> Node;
            fn valid() <= avl(self.root, 0..u32::MAX; _, self.len);
            avl(x: Ptr, range: std::ops::Range<u32>; height: u8, size: usize)
                <= emp : { x = null, height = 0, size = 0 }
                 | exists l r. x -> Node { key, left: l, right: r }
                     * avl(l, range.start..*key; hl, nl) * avl(r, key + 1..range.end; hr, nr)
                     : { range.contains(key), hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr), size = nl + nr + 1 };
        }"
    ));
}

#[test]
fn a_derive() {
    let input = "pub struct Item<T> { value: T, #[sid(link)] next: Option<Box<Self>> }".parse().unwrap();
    let code = crate::expand::derive::expand(&syn::parse2(input).unwrap());
    insta::assert_snapshot!(prettyplease::unparse(&syn::parse2(code).unwrap()));
}

/// Each run has hash maps with keys of its own, so any dependence on their order would show.
#[test]
fn the_code_is_the_same_from_run_to_run() {
    let specification =
        format!("{LSEG} {TLL} {MIXED} refine long = tll where !equal(root, first); faulty(x) <= lsge(x, y) * ring();");
    let first = compile(&specification);
    assert!((0..4).all(|_| compile(&specification) == first));
}

#[test]
fn a_long_chain_of_predicates_overflows_no_stack() {
    let chain: String = (0..10_000).map(|at| format!("p{at}(x) <= exists n. x -> n * p{}(n);", at + 1)).collect();
    let code = compile(&format!("{chain} p10000(x) <= x -> null;"));
    assert_eq!(code.matches("compile_error").count(), 1);
    assert!(code.contains("limit reached while generating the code"));
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let code = compile(&format!("#[require({}acyclic)] p() <= emp;", "!".repeat(100_000)));
    assert_eq!(code.matches("compile_error").count(), 1);
}
