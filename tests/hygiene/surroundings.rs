//! Generated code in awkward surroundings. The crates beside this file compile it on each edition,
//! without `std`, and with the dependency under another name.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub, unused, rust_2018_idioms)]
#![deny(unused_qualifications, unused_results, trivial_casts, single_use_lifetimes, unused_lifetimes)]
#![deny(clippy::pedantic, clippy::nursery)]

extern crate alloc;

type Maybe<T> = Option<T>;

/// One of each kind of item. Lints are forbidden, so generated code cannot allow them.
#[forbid(dead_code, unreachable_pub, non_snake_case, non_upper_case_globals, non_camel_case_types)]
#[forbid(missing_debug_implementations, missing_copy_implementations, missing_docs, trivial_numeric_casts)]
#[forbid(unused_imports, unused_mut, unused_variables, unused_parens, unreachable_patterns, unreachable_code)]
#[forbid(clippy::all, clippy::pedantic, clippy::nursery)]
pub mod strict {
    use super::alloc::boxed::Box;

    /// A node with pointers.
    #[derive(Debug, renamed::Node)]
    #[sid(crate = renamed)]
    pub struct Item {
        /// A link named like a keyword.
        #[sid(link)]
        pub r#ref: Option<Box<Self>>,
    }

    /// A node with keys.
    #[derive(Clone, Copy, Debug, renamed::Node)]
    #[sid(crate = renamed, key = u8, null = 0)]
    pub struct Slot {
        #[sid(link)]
        next: u8,
    }

    /// An arena's slot that is never vacant.
    #[derive(Clone, Copy, Debug, renamed::Node)]
    #[sid(crate = renamed, key = u8)]
    pub enum Entry {
        /// Its only variant.
        Used(Slot),
    }

    renamed::sid! {
        /// Linear.
        pub list(x) <= emp : { x = null } | exists n. x -> Item { r#ref: n } * list(n);
        pub(crate) slots(x, y) <= emp : { x = y } | exists n. x -> Slot { next: n } * slots(n, y);
        pub refine some = list where has_points_to;
        never_used() <= emp;
        #[allow(unsatisfiable)]
        endless(x) <= exists l r. x -> (l, r) * endless(l) * endless(r);
        CamelCase(X) <= X -> Slot { next: null };
    }

    /// A type with typed predicates.
    #[derive(Debug)]
    pub struct Store<T> {
        items: Option<Box<Item>>,
        slots: [Slot; 2],
        labels: [T; 2],
    }

    renamed::sid! {
        impl<T: PartialOrd> Store<T> {
            location Ptr -> Item;
            location Index(i: u8) -> Slot { at: self.slots.get(usize::from(i)), null: u8::MAX, all: 0..2 }

            pub fn valid(first: Index; total: usize) <= items(self.items; total) * slots(first)
                * for label in &self.labels { emp : { least = &self.labels[0], least <= label } };
            items(x: Ptr; total: usize) <= emp : { x = null, total = 0 }
                | x -> Item { r#ref } * for next in r#ref.iter() { items(next; totals) }
                    : { total = 1 + totals.iter().sum::<usize>() };
            slots(x: Index) <= emp : { x = null } | exists n. x -> Slot { next: n } * slots(n);
            fn unused(x: Ptr, ignored: &T; last: Ptr) <= x -> _ : { last = x };
        }
    }

    renamed::sid! {
        impl Item {
            shared location Ptr -> Item;

            fn is_last() <= emp : { self.r#ref.is_none() };
            fn is_chain() <= chain(self, 0; _);
            chain(x: Ptr, depth: u8; length: u8) <= x -> item * item.is_last() : { item.r#ref.is_none(), length = depth }
                | exists n. x -> Item { r#ref: n } * chain(n, depth + 1; length) : { x == self || depth + 1 > 1 };
        }
    }

    /// It works on an item.
    #[derive(Debug)]
    pub struct Cursor<'a>(pub &'a mut Item);

    #[cfg_attr(test, renamed::invariant(is_last, sampled, owner = self.0, crate = renamed))]
    impl Cursor<'_> {
        /// Takes the link.
        #[must_use]
        pub fn cut(self, mut wanted: u8) -> Option<Box<Item>> {
            wanted = wanted.checked_sub(1)?;
            if wanted > 0 {
                return None;
            }
            self.0.r#ref.take()
        }
    }

    #[cfg_attr(test, renamed::invariant(is_last, crate = renamed))]
    impl Item {
        /// One without a link.
        #[must_use]
        pub fn last() -> Option<Self> {
            Some(Self { r#ref: None }).filter(|item| item.r#ref.is_none())
        }

        /// Takes the link.
        pub fn cut(&mut self) -> Option<Box<Self>> {
            self.r#ref.take().filter(|item| item.r#ref.is_none())
        }
    }

    /// The number of items in a valid store.
    #[must_use]
    pub fn typed() -> Option<usize> {
        let (items, slots) = (Some(Box::new(Item { r#ref: None })), [Slot { next: 1 }, Slot { next: u8::MAX }]);
        let store = Store { items, slots, labels: ['a', 'b'] };
        renamed::debug_assert_heap!(store.valid(0));
        let _ = renamed::outline!(store.items.as_ref()?.is_chain(), nodes = 1).to_dot();
        store.valid(0).ok()
    }

    /// An invocation and a formula in a function body.
    #[must_use]
    pub fn local() -> bool {
        renamed::sid! { cell(x) <= x -> null; pair(x, y) <= cell(x) * cell(y); }
        let (formula, [x, y]) = renamed::formula!(|x, y| pair(x, y));
        let (nothing, []) = renamed::formula!(|| emp);
        renamed::assert_heap!(list(&Item { r#ref: None }));
        renamed::debug_assert_heap!(renamed::Snapshot::new(), slots(1, 1));
        nothing.is_satisfiable() && formula.always(renamed::Property::unequal(x, y))
    }
}

/// The user's items are named like those that generated code needs.
#[allow(dead_code, non_camel_case_types, unused_macros, missing_docs, missing_debug_implementations)]
pub mod shadowed {
    pub struct Option;
    pub struct Result;
    pub struct State;
    pub struct Vec;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct usize;
    pub struct bool;
    pub struct u64;
    pub trait Copy {}
    pub mod core {}
    pub mod sid {}
    macro_rules! concat {
        () => {};
    }
    macro_rules! assert {
        () => {};
    }
    macro_rules! stringify {
        () => {};
    }

    #[derive(renamed::Node)]
    #[sid(crate = renamed)]
    pub struct Node<'a> {
        #[sid(link)]
        pub link: super::Maybe<&'a Self>,
    }

    #[derive(renamed::Node)]
    #[sid(crate = renamed, key = u8)]
    pub enum Shape {
        None,
    }

    renamed::sid! { pub list(x) <= emp : { x = null } | exists n. x -> Node { link: n } * list(n); }

    renamed::sid! {
        impl<'check> Pair<'check, '_> {
            location Ptr -> Node<'check>;
            location Key(key: u8) -> u8 { at: self.1.iter().find(|slot| **slot == key) }

            pub fn pass(keeper: u8; call: u8) <= next(self.0, keeper; call) * exists_(keeper);
            exists_(key: Key) <= emp : { key = null } | key -> _;
            next(link: Ptr, node: u8; address: u8) <= emp : { link = null, address = node }
                | link -> Node { link: item } * for left in 0..node { emp : { right = left, right < node } } * next(item, node; found)
                    : { value = found, address = value };
        }
    }

    pub struct Pair<'check, 'data>(pub &'check Node<'check>, pub &'data [u8]);

    #[must_use]
    pub fn formula() -> renamed::Formula {
        renamed::formula!(|x| list(x)).0
    }
}

/// Predicates and variables are named like generated items, or like keywords.
pub mod named {
    renamed::sid! {
        pub check(heap, State, STATES, TABLE, PREDICATE) <= heap -> (State, STATES, TABLE, PREDICATE);
        pub State(None, Some, Ok, Err, H, W) <= check(None, Some, Ok, Err, H) * W -> null;
        pub sid(sid, check, footprint, rule_0, __run) <= check(sid, check, footprint, rule_0, __run);
        pub core(x, X, NULL, x_equal) <= x -> (X, NULL, x_equal);
        pub u64(walk, step, stack) <= exists results v1. walk -> (results, v1) * results -> step * v1 -> stack;
        pub Option(r#type, größe) <= r#type -> größe;
        pub r#fn(r#self_) <= Option(r#self_, null);
        pub wide(a, b, c, d, e, f, g, h) <= a -> (b, c, d, e, f, g, h) * Option(b, c);
        pub __walk() <= emp;
        pub include "names.defs";
        pub include "names.smt2";
    }
}

/// The invocation comes from the user's own macro.
pub mod wrapped {
    macro_rules! lists {
        ($($(#[$attribute:meta])* $visibility:vis $name:ident($end:tt) of $node:path;)*) => {$(
            renamed::sid! {
                $(#[$attribute])*
                $visibility $name(x) <= emp : { x = $end } | exists n. x -> $node { r#ref: n } * $name(n);
            }
        )*};
    }

    macro_rules! counted {
        ($name:ident, $owner:ty, $field:ident, $step:expr) => {
            renamed::sid! {
                impl $owner {
                    location Ptr -> $owner;
                    pub fn $name(x: Ptr; len: u8) <= emp : { x = null, len = 0 }
                        | exists n. x -> Self { $field: n } * $name(n; rest) : { len = rest + $step };
                }
            }
        };
    }

    counted!(doubled, super::strict::Item, r#ref, 1 + 1);

    lists! {
        /// Documented.
        #[require(acyclic)]
        pub first(null) of super::strict::Item;
        second(null) of super::strict::Item;
    }
}

#[test]
fn the_predicates_work() {
    let heap: renamed::Snapshot = core::iter::once((1, [0, 7])).collect();
    assert!(strict::local() && shadowed::formula().is_satisfiable());
    assert!(named::r#match::check(&heap, 1, 7).is_ok() && named::self_::check(&heap, 1, 0, 7).is_ok());
    let (item, node) = (strict::Item { r#ref: None }, shadowed::Node { link: None });
    assert_eq!((strict::typed(), item.doubled(&item).ok()), (Some(1), Some(2)));
    assert_eq!([3, 4].map(|key| shadowed::Pair(&node, &[3]).pass(key).ok()), [Some(3), None]);
    assert!(strict::Item::last().is_some_and(|mut item| item.cut().is_none()));
    assert!(named::r#gen::check(&heap, 1, 7, 0).is_err());
    assert_eq!(wrapped::first::check_live(&strict::Item { r#ref: None }).ok(), Some(1));
}

#[test]
#[forbid(unused_mut, unused_variables, unused_assignments, unused_parens, unreachable_code)]
fn exploring_works() {
    #[allow(unused_imports, clippy::wildcard_imports)]
    use self::shadowed::*;
    let item = strict::Item { r#ref: Maybe::None };
    let found = renamed::explore! {
        let mut run = pick!(0..2_u8);
        invariant item.doubled(&item);
        observe run;
        step run = (run + pick!([1, 2])) % 5;
        step if run == 0 { run += 1 }
    };
    assert_eq!((found.states(), found.is_complete()), (5, true));
}
