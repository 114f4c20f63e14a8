//! Rust files, whose typed predicates only the compiler can check.

use crate::support::sid;

const HEAD: &str = r##"use sid::sid;
fn next(node: *const Node) -> *const Node { unsafe { (*node).next } }
#[cfg(test)] sid! {
    #[cfg(unix)]
    impl<const N: usize> List<{ N + 1 }> where fn() -> u8: Copy {
        unsafe location Ptr -> Node;
        fn valid() <= emp : { self.open == '{', self.text != "\"}", self.raw != r#""}"#, self.byte != b'\'' };
    }
"##;

#[test]
fn a_typed_block_is_skipped_with_a_warning() {
    let report = sid(&["check", "-", "--json"], format!("{HEAD}}}")).exits(0).json();
    let warning = &report["diagnostics"][0];
    assert_eq!((warning["severity"].as_str(), warning["line"].as_u64()), (Some("warning"), Some(5)));
    assert!(warning["message"].as_str().unwrap().starts_with("skipped this `impl` block"));
}

#[test]
fn untyped_predicates_beside_it_are_still_checked() {
    sid(&["check", "-"], format!("{HEAD} cell(x) <= x -> null; }}")).exits(0).prints("cell").complains("skipped");
    sid(&["check", "-"], format!("{HEAD} cell(x) <= x -> x * x -> x; }}")).exits(1).complains("unsatisfiable");
    sid(&["convert", "-", "--to", "harrsh"], format!("{HEAD} p() <= emp; }}")).exits(0).complains("skipped");
}

#[test]
fn an_invocation_may_have_any_brackets() {
    let items = "cell(x) <= x -> (null, x); #[require(acyclic)] pub(crate) none(x) <= emp : { x = null }";
    let expected = sid(&["check", "-"], format!("sid! {{ {items} }}")).exits(0).prints("none");
    for (opener, closer) in [("(", ");"), ("[", "];"), (" (", ";);")] {
        assert_eq!(sid(&["check", "-"], format!("sid::sid!{opener}{items}{closer} fn main() {{}}")), expected);
    }
    sid(&["check", "-"], "sid!(p() <= emp;").exits(2).complains("expected `)`");
}
