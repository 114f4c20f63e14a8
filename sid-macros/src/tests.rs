//! The generated code as text: snapshots of it, and its bounds.

use syn::visit_mut::{self, VisitMut};

fn compile(specification: &str) -> String {
    crate::specification::compile(format!("[sid] {specification}").parse().unwrap(), false).to_string()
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

/// Collects the names that some code declares.
#[derive(Default)]
struct Declared(std::collections::BTreeSet<String>);

impl VisitMut for Declared {
    fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
        self.0.insert(binding.ident.to_string());
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        self.0.insert(lifetime.ident.to_string());
    }

    fn visit_type_param_mut(&mut self, parameter: &mut syn::TypeParam) {
        self.0.insert(parameter.ident.to_string());
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        self.0.insert(signature.ident.to_string());
        visit_mut::visit_signature_mut(self, signature);
    }

    fn visit_item_enum_mut(&mut self, item: &mut syn::ItemEnum) {
        self.0.insert(item.ident.to_string());
        visit_mut::visit_item_enum_mut(self, item);
    }
}

#[test]
fn no_generated_name_is_one_that_the_user_has() {
    let block = "impl<'__sid_check> T {
        location P -> N<'_> { null: self.end, all: self.list() }
        location K(k: &str) -> V<'_> { at: self.find(k), null: \"\", all: \"a\"..\"z\" }
        fn m(x: P, __sid1_pass: u8; n: u8) <= p(x, 0; n) * q(\"a\", __sid1_pass; z) : { matches!(z, 0), f(n) < g(n) };
        p(x: P, d: u8; n: u8) <= emp : { x = null, n = 0 } | x -> N(all) * for c in all.borrow().iter() { p(c, d; ns) } : { n = ns[0] };
        q(y: K, d: u8; n: u8) <= emp : { y = null, n = d } | y -> V(c) * r(c; n);
        r(y: K; n: u8) <= q(y, 0; n);
    }";
    let mut declared = Declared::default();
    declared.visit_file_mut(&mut syn::parse_str(&compile(block)).unwrap());
    let written: Vec<&str> = block.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    // Other blocks must know the name of a method's hidden form.
    let is_known = |name: &str| written.contains(&name) || ["static", "__sid_method_m"].contains(&name);
    let made: Vec<&String> = declared.0.iter().filter(|name| !is_known(name)).collect();
    assert!(made.len() > 50 && made.iter().all(|name| name.starts_with("__sid2_")), "{made:?}");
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
