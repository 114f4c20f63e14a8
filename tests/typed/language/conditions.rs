//! The ways to write a condition, an argument and an output.
#![allow(non_local_definitions, reason = "each test has its own predicates on one type")]

use crate::{fault, message};
use sid::{Cause, assert_heap, sid};
use std::collections::HashSet;

struct Node {
    key: u32,
    next: Option<Box<Node>>,
}

struct List(Option<Box<Node>>);

fn list(keys: &[u32]) -> List {
    List(keys.iter().rev().fold(None, |next, &key| Some(Box::new(Node { key, next }))))
}

#[test]
fn each_spelling_of_a_comparison_with_null_establishes_a_link() {
    sid! {
        impl List {
            location Ptr -> Node;
            location At(i: usize) -> u32 { at: [7].get(i) }

            fn reversed(x: Ptr) <= emp : { null = x } | exists n. x -> Node { next: n, .. } * reversed(n) : { null != x };
            fn doubled(x: Ptr) <= emp : { x == null } | exists n. x -> Node { next: n, .. } * doubled(n);
            fn method(x: Ptr) <= emp : { x.is_null() } | exists n. x -> Node { next: n, .. } * method(n) : { !x.is_null() };
            fn keyed(x: At) <= emp : { x.is_none() } | x -> 7 : { x.is_some() };
        }
    }
    let list = list(&[1, 2]);
    assert_heap!(list.reversed(&list.0).and(list.doubled(&list.0)).and(list.method(&list.0)));
    assert_eq!([None, Some(0), Some(1)].map(|key| list.keyed(key).is_ok()), [true, true, false]);
}

#[test]
fn a_root_may_be_any_link_to_it() {
    sid! {
        impl List {
            location Ptr -> Node;
            fn field(; n: u32) <= sum(self.0; n);
            fn borrowed(; n: u32) <= sum(&self.0; n);
            fn mapped(; n: u32) <= sum(self.0.as_deref(); n);
            fn bound(; n: u32) <= exists first. sum(first; n) : { first = self.0 };
            fn matched(; n: u32) <= emp : { self.0 = null, n = 0 } | self.0 -> Node { key: n, .. };
            sum(x: Ptr; n: u32) <= emp : { x = null, 0 = n } | x -> Node { ref key, next } * sum(next; rest) : { n = key + rest };
        }
    }
    let list = list(&[1, 2]);
    let sums = [list.field(), list.borrowed(), list.mapped(), list.bound(), list.matched()];
    assert_eq!(sums.map(Result::unwrap), [3, 3, 3, 3, 1]);
}

#[test]
fn an_output_that_owns_its_data_can_be_used_after_it_is_given() {
    sid! {
        impl List {
            location Ptr -> Node;
            fn keys(; keys: Vec<u32>) <= gather(self.0, Vec::new(); all) : { keys = all, all.is_sorted() };
            gather(x: Ptr, seen: Vec<u32>; keys: Vec<u32>) <= emp : { keys = seen, seen.len() == 2 }
                | x -> Node { key, next } * gather(next, [seen, vec![*key]].concat(); keys);
        }
    }
    assert_eq!(list(&[1, 2, 0]).keys().unwrap(), [1, 2]);
    assert!(message(list(&[2, 1]).keys()).ends_with("`all.is_sorted()` is false, with all = [2, 1]"));
}

#[test]
fn inputs_may_be_functions_or_lent_mutably() {
    sid! {
        impl List {
            location Ptr -> Node;
            fn distinct_by(class: &dyn Fn(u32) -> u32) <= distinct(self.0, class, &mut HashSet::new());
            distinct(x: Ptr, class: &dyn Fn(u32) -> u32, seen: &mut HashSet<u32>) <= emp : { x = null }
                | x -> Node { key, next } * distinct(next, class, seen) : { seen.insert(class(*key)) };
        }
    }
    let (list, modulus) = (list(&[1, 2, 4]), 3);
    assert_heap!(list.distinct_by(&|key| key));
    assert_eq!(fault(list.distinct_by(&|key| key % modulus)), (Cause::FalseCondition, "self.0.next.next".into()));
}

#[test]
fn a_name_from_outside_a_loop_is_compared_in_each_turn() {
    struct Tree(Vec<Tree>);
    sid! {
        impl Tree {
            location Ptr -> Self;
            fn level(x: Ptr; depth: u8) <= x -> Self(children) : { children.is_empty(), depth = 0 }
                | x -> Self(children) * level(children[0]; below) * for child in &children[1..] { level(child; below) }
                    : { depth = below + 1 };
        }
    }
    let leaf = || Tree(Vec::new());
    assert_eq!(leaf().level(Tree(vec![leaf(), leaf()])).unwrap(), 1);
    assert!(
        message(leaf().level(Tree(vec![leaf(), Tree(vec![leaf()])])))
            .contains("gives depth = 1, but `below` is 0; in `for ")
    );
}

#[test]
fn outputs_are_compared_with_constants_and_associated_items() {
    struct Bounded<const MOST: usize>(Vec<u8>);
    impl<const MOST: usize> Bounded<MOST> {
        const EMPTY: Option<u8> = None;
    }
    sid! {
        impl<const MOST: usize> Bounded<MOST> {
            fn full() <= measure(; MOST, Some(1));
            fn empty() <= measure(; 0, Self::EMPTY) * measure(; _, None);
            measure(; len: usize, first: Option<u8>) <= emp : { len = self.0.len(), first = self.0.first().copied() };
        }
    }
    let verdicts = [vec![], vec![1], vec![1, 2]].map(Bounded::<2>).map(|it| (it.empty().is_ok(), it.full().is_ok()));
    assert_eq!(verdicts, [(true, false), (false, false), (false, true)]);
}

#[test]
fn text_is_compared_with_a_literal() {
    struct Folder(String, &'static str);
    sid! {
        impl Folder {
            location Ptr -> Self;
            fn is_root() <= self -> Self(name, owner) : { name = "/", "root" = owner };
            fn is_named() <= name(; "/");
            name(; name: String) <= self -> Self(name, _);
        }
    }
    assert_heap!(Folder("/".into(), "root").is_root());
    assert!(message(Folder("/".into(), "me").is_root()).ends_with(r#"with owner = "me""#));
    assert!(message(Folder("a".into(), "me").is_named()).ends_with(r#"gives name = "a", but should give "/""#));
}

#[test]
fn a_method_whose_input_is_not_clone_runs_once() {
    struct Limit(u32);
    sid! {
        impl List {
            location Ptr -> Node;
            fn below(limit: Limit) <= collect(self.0, &limit, &mut Vec::new());
            fn collect(x: Ptr, limit: &Limit, keys: &mut Vec<u32>) <= emp : { x = null }
                | x -> Node { key, next } * collect(next, limit, keys) : { *key < limit.0, { keys.push(*key); true } };
        }
    }
    let (list, mut keys) = (list(&[1, 2, 4]), Vec::new());
    assert_heap!(list.below(Limit(5)));
    assert_eq!(message(list.below(Limit(2))), "`below` does not hold: at `self.0.next`, `*key < limit.0` is false");
    assert_eq!(fault(list.collect(&list.0, &Limit(3), &mut keys)), (Cause::FalseCondition, "x.next.next".into()));
    assert_eq!(keys, [1, 2]);
}

#[test]
fn locations_are_compared_inside_larger_expressions() {
    use std::cell::RefCell;
    use std::rc::{Rc, Weak};

    struct Page(RefCell<Weak<Page>>, Vec<Rc<Page>>);
    struct Book(Rc<Page>, Rc<Page>, Vec<usize>);
    sid! {
        impl Book {
            location Ptr -> Page { null: self.1 }
            location Id(i: usize) -> usize { at: self.2.get(i), null: 9_usize }

            fn valid() <= page(self.0, null, 0);
            page(x: Ptr, above: Ptr, fewest: usize) <= x -> Page(up, below) * for child in below { page(child, x, if x == self.0 { 0 } else { 1 }) }
                : { x == self.0 || above == up && self.0 != x, below.len() >= fewest, !below.iter().any(|it| x == &**it) };
            fn ends(x: Id) <= emp : { self.2.is_empty() || x.is_null() && x == self.2[0] || x == Some(3) };
            fn is_nil(x: Ptr) <= emp : { false || x == Rc::as_ptr(&self.1).cast() };
        }
    }
    let page = |below| Rc::new(Page(RefCell::default(), below));
    let book = Book(page(vec![page(vec![])]), page(vec![]), vec![9]);
    assert!(message(book.valid()).contains("at `self.0.1[0]`, `x == self.0 || above == up && self.0 != x` is false"));
    *book.0.1[0].0.borrow_mut() = Rc::downgrade(&book.0);
    assert_heap!(book.valid());
    let held = book.0.1[0].0.borrow_mut();
    assert!(message(book.valid()).contains("`up` cannot be read: it is borrowed mutably"));
    drop(held);
    assert_eq!([9, 3, 0].map(|key| book.ends(key).is_ok()), [true, true, false]);
    assert_eq!([&book.1, &book.0].map(|link| book.is_nil(link).is_ok()), [true, false]);
}

#[test]
fn a_side_of_a_nested_comparison_takes_its_type_from_the_location() {
    struct Slots {
        all: Vec<u8>,
        first: u32,
        last: Option<u32>,
        raw: *mut u8,
    }
    sid! {
        impl Slots {
            location At(i: usize) -> u8 { at: self.all.get(i) }
            unsafe location Raw -> u8;
            fn keys(x: At) <= emp : { x == Option::None || x == self.last.map(|i| i as _) || x == self.first.try_into().ok() };
            fn pointers(x: Raw) <= emp : { x == std::ptr::null_mut() || x == self.raw.cast() || x == self.all.as_ptr() as _ };
            fn later(x: Raw) <= emp : { (0..1).any(|_| x == self.raw.cast() || x == std::ptr::null()) };
        }
    }
    let (mut own, other) = (0, 0_u8);
    let slots = Slots { all: vec![0], first: 1, last: Some(2), raw: &mut own };
    assert_eq!([None, Some(1), Some(2), Some(3)].map(|x| slots.keys(x).is_ok()), [true, true, true, false]);
    let pointers = [std::ptr::null(), slots.raw.cast_const(), slots.all.as_ptr(), &other];
    assert_eq!(pointers.map(|x| slots.pointers(x).is_ok()), [true, true, true, false]);
    assert_eq!(pointers.map(|x| slots.later(x).is_ok()), [true, true, false, false]);
}

#[test]
fn a_closure_hides_a_location_only_inside_itself() {
    struct Ends(Vec<u8>, Option<usize>);
    sid! {
        impl Ends {
            location At(i: usize) -> u8 { at: self.0.get(i), null: 9_usize }
            fn valid(x: At) <= emp : { self.0.is_empty(), x == self.1 || [Some(7)].into_iter().any(|x| x == self.1) };
        }
    }
    assert_eq!([9, 7, 3].map(|end| Ends(vec![], Some(end)).valid(None).is_ok()), [true, true, false]);
}

#[test]
fn a_method_that_is_only_called_is_ok_may_change_its_temporary() {
    struct Counter(u8);
    impl Counter {
        fn next(&self) -> Counter {
            Counter(self.0)
        }

        fn is_ok(&mut self) -> bool {
            self.0 += 1;
            self.0 > 1
        }
    }
    sid! {
        impl Counter {
            fn valid() <= emp : { self.next().is_ok() };
        }
    }
    assert_eq!([0, 1].map(|count| Counter(count).valid().is_ok()), [false, true]);
}
