//! Verdicts that must not depend on how names, macros and types are written.

use crate::fault;
use sid::{Cause, assert_heap, sid};
use std::borrow::Cow;

#[test]
fn a_word_in_a_macro_is_no_variable_unless_the_macro_reads_it() {
    struct Run {
        len: usize,
    }
    mod len {
        pub const LIMIT: usize = 3;
    }
    struct Runs(Vec<Run>);
    /// Counts the runs of which the condition is false, so it must help to choose the rule.
    macro_rules! others {
        ($name:ident, $len:ident, $run:ident, $($condition:tt)*) => {
            sid! {
                impl Runs {
                    fn $name(runs: &[Run]; $len: usize) <= emp : { runs.is_empty(), $len = 0 }
                        | $name(&runs[1..]; $len) : { $run = &runs[0], $($condition)* }
                        | $name(&runs[1..]; rest) : { $len = rest + 1 };
                }
            }
        };
    }
    others!(field, len, run, matches!(run, Run { len: 0 }));
    others!(binding, len, run, matches!(run, &Run { len } if len == 0));
    others!(literal, len, run, vec![Run { len: 0 }][0].len == run.len);
    others!(named_argument, len, run, format!("{len}", len = run.len) == "0");
    others!(escaped, len, run, format!("{{len}}{}", run.len).ends_with("}0"));
    others!(path, len, run, vec![len::LIMIT; run.len].is_empty());
    others!(closure, len, run, !format!("{}", [run.len].iter().all(|r#len| *len == 0)).contains('f'));
    others!(text, len, run, stringify!(len).len() == run.len + 3);
    let runs = Runs([0, 5, 0, 7].map(|len| Run { len }).into());
    let methods = [Runs::field, Runs::binding, Runs::literal, Runs::named_argument, Runs::escaped, Runs::path];
    for method in methods.into_iter().chain([Runs::closure, Runs::text]) {
        assert_eq!(method(&runs, &runs.0).unwrap(), 2);
    }
}

#[test]
fn a_macro_that_reads_a_result_waits_for_it() {
    macro_rules! below {
        ($value:ident under $limit:literal) => {
            $value < $limit
        };
    }
    struct Numbers(u8);
    sid! {
        impl Numbers {
            location At(i: u8) -> u8 { at: (i == 0).then_some(&self.0) }
            get(; n: u8, at: At) <= emp : { n = self.0, at = self.0 };
            fn matched() <= get(; n, _) : { matches!(n, 0..5) };
            fn formatted() <= get(; n, _) : { format!("{:n$}", 1, n = usize::from(n)).len() < 5, format!("{n}") < "5".into() };
            fn own() <= get(; n, _) : { twice = vec![n; 2], below!(n under 5), twice.len() == 2 };
            fn location() <= get(; _, at) : { matches!(at, Some(0..5)) };
        }
    }
    for method in [Numbers::matched, Numbers::formatted, Numbers::own, Numbers::location] {
        assert_eq!([4, 5].map(|n| method(&Numbers(n)).is_ok()), [true, false]);
    }
}

#[test]
fn null_in_a_pattern_is_that_of_the_field_in_nodes_of_its_own_type() {
    struct Slot {
        next: usize,
    }
    struct Store(Vec<Slot>);
    type Alias = Slot;
    sid! {
        impl Store {
            location Odd(i: usize) -> Slot { at: self.0.get(i), null: 1_usize }
            location Even(i: usize) -> Slot { at: self.0.get(i), null: 2_usize }

            fn odd(x: Odd; len: u8) <= x -> Slot { next: null } : { len = 1 } | x -> Slot { next } * odd(next; rest) : { len = rest + 1 };
            fn even(x: Even; len: u8) <= x -> Alias { next: null } : { len = 1 }
                | exists n. x -> Slot { next: n } * even(n; rest) : { len = rest + 1 };
        }
    }
    let store = Store([1, 3, 0, 2].map(|next| Slot { next }).into());
    assert_eq!((store.odd(0).unwrap(), store.even(0).unwrap()), (1, 3));
}

#[test]
#[allow(non_upper_case_globals, non_camel_case_types, dead_code, reason = "the names are the subject")]
fn items_and_traits_that_are_named_like_generated_code() {
    const node: u8 = 0;
    const key: u8 = 0;
    struct left;
    struct pass;
    trait Everything: Sized {
        fn text(self) -> u8 {
            0
        }
        fn push(self, _: u8) {}
        fn read(self) {}
        fn height(&self) -> usize {
            0
        }
        fn spend(&self) -> bool {
            false
        }
        fn claim_distinct<A, B>(&self, _: usize) -> bool {
            false
        }
    }
    impl<T> Everything for T {}
    struct Tree(Vec<Tree>);
    fn end(_: &Tree) -> Option<&'static Tree> {
        None
    }
    sid! {
        impl<'__sid_check> Tree {
            location Ptr -> Tree { null: end(self) }
            fn __sid_run0_size(; n: u8) <= emp : { n = 0 };
            fn size(end: u8; n: u8) <= __sid(self; __sid_check) : { n = __sid_check + end };
            __sid(x: Ptr; n: u8) <= x -> Tree(__sid_node) * for __sid_item in __sid_node { __sid(__sid_item; ns) }
                : { n = 1 + ns.iter().sum::<u8>() };
        }
    }
    assert_eq!(Tree(vec![Tree(vec![]), Tree(vec![])]).size(10).unwrap(), 13);
}

#[test]
fn a_name_passes_any_number_of_loops() {
    struct Cube(Vec<Vec<Vec<u8>>>);
    sid! {
        impl Cube {
            fn doubled(; all: Vec<Vec<Vec<u8>>>)
                <= for plane in &self.0 { for row in plane { for item in row { emp : { twice = 2 * item } } } } : { all = twice.to_vec() };
        }
    }
    let cube = Cube(vec![vec![vec![1, 2], vec![]], vec![], vec![vec![3]]]);
    assert_eq!(cube.doubled().unwrap(), [vec![vec![2, 4], vec![]], vec![], vec![vec![6]]]);
}

#[test]
#[allow(mismatched_lifetime_syntaxes, reason = "the hidden lifetimes are the subject")]
fn a_path_may_hide_the_lifetime_of_a_view_or_of_a_result() {
    struct Row<'a>(&'a str, String);
    struct Names(Vec<String>);
    sid! {
        impl Names {
            location At(i: usize) -> Row { at: self.0.get(i).map(|name| Row(name, name.to_uppercase())) }
            fn shouts(x: At) <= both(x; name, loud) : { name == loud };
            both(x: At; name: Cow<str>, loud: Cow<str>) <= x -> Row(own, made) : { name = Cow::from(*own), loud = Cow::from(made) };
        }
    }
    let names = Names(vec!["A".into(), "b".into()]);
    assert_heap!(names.shouts(0));
    assert_eq!(fault(names.shouts(1)).0, Cause::FalseCondition);
}
