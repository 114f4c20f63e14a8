//! Values that a check makes or keeps, and whose `Drop`, `Clone` or `Debug` is the user's code.
#![forbid(unsafe_code)]

use crate::{TEXT, survive};
use sid::sid;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

#[test]
fn nodes_that_only_the_check_owns() {
    struct Node(String, u8);
    impl Node {
        fn next(&self) -> Option<Rc<RefCell<Node>>> {
            Some(Rc::new(RefCell::new(Node(TEXT.into(), self.1.checked_sub(1)?))))
        }
    }
    sid! {
        impl Node {
            location Ptr -> Node;
            fn len(; len: usize) <= list(self; len);
            list(x: Ptr; len: usize) <= emp : { x = null, len = 0 }
                | x -> node * list(node.next(); rest) : { len = rest + usize::from(node.0 == TEXT) };
        }
    }
    // If one were freed early, another would get its address and look used.
    assert_eq!(Node(TEXT.into(), 200).len().unwrap(), 201);
}

#[test]
fn a_node_whose_drop_panics_leaves_the_others_free() {
    struct Node(bool);
    impl Drop for Node {
        fn drop(&mut self) {
            assert!(!self.0, "on purpose");
        }
    }
    struct Both(RefCell<Node>, Cell<Option<Box<Node>>>);
    sid! {
        impl Both {
            location Ptr -> Node;
            fn valid() <= self.0 -> _ * self.1 -> _ * Rc::new(Node(true)) -> _;
        }
    }
    let both = Both(RefCell::new(Node(false)), Cell::new(Some(Box::new(Node(false)))));
    assert!(survive(|| both.valid()).is_none());
    assert!(both.0.try_borrow_mut().is_ok() && both.1.take().is_some());
}

#[test]
fn a_debug_that_drops_the_node_it_shows() {
    thread_local!(static ROOT: Cell<Option<Rc<Node>>> = const { Cell::new(None) });
    struct Node(String, u8);
    impl fmt::Debug for Node {
        fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            ROOT.take();
            out.write_str(&self.0)
        }
    }
    struct Rules;
    sid! {
        impl Rules {
            location Ptr -> Node;
            fn valid(x: Ptr) <= x -> Node(_, 0);
        }
    }
    ROOT.set(Some(Rc::new(Node(TEXT.into(), 1))));
    assert!(ROOT.with(|root| Rules.valid(root)).unwrap_err().to_string().contains(TEXT));
}

#[test]
fn a_key_whose_clone_empties_its_cell() {
    thread_local!(static ROOT: Cell<Option<Key>> = const { Cell::new(None) });
    #[derive(PartialEq)]
    struct Key(String);
    impl Clone for Key {
        fn clone(&self) -> Key {
            ROOT.take();
            Key(self.0.clone())
        }
    }
    struct Store<'a>(&'a Cell<Option<Key>>, u8);
    sid! {
        impl Store<'_> {
            location At(key: Key) -> u8 { at: (key.0 == TEXT).then_some(&self.1) }
            fn valid() <= self.0 -> 7;
        }
    }
    ROOT.set(Some(Key(TEXT.into())));
    ROOT.with(|root| sid::assert_heap!(Store(root, 7).valid()));
}

#[test]
fn data_that_waits_for_a_call_is_dropped_once() {
    struct Counter(Rc<()>);
    sid! {
        impl Counter {
            fn nest(depth: u32, last: u32; token: Rc<()>) <= emp : { depth == 0, 1 / last == 1, token = self.0.clone() }
                | for _ in [self.0.clone(), self.0.clone()].into_iter().take(1) { nest(depth - 1, last; tokens) }
                    : { depth > 0, own = self.0.clone(), Rc::ptr_eq(&own, &tokens[0]), token = own };
        }
    }
    let counter = Counter(Rc::default());
    let verdicts = [0, 1, 2].map(|last| survive(|| counter.nest(500, last).is_ok()));
    assert_eq!((verdicts, Rc::strong_count(&counter.0)), ([None, Some(true), Some(false)], 1));
}

#[test]
fn a_view_is_dropped_before_the_node_that_it_borrows_from() {
    struct View<'a>(&'a str, &'a Names);
    impl Drop for View<'_> {
        fn drop(&mut self) {
            if let Ok(mut name) = self.1.0.try_borrow_mut() {
                *name = String::new();
            }
            assert_eq!(self.0, TEXT);
        }
    }
    struct Names(RefCell<String>);
    sid! {
        impl Names {
            location Ptr -> String;
            location Name(name: &str) -> View<'_> { at: Some(View(name, self)) }
            fn valid() <= held(self.0);
            held(x: Ptr) <= x -> text * viewed(text.as_str());
            viewed(x: Name) <= x -> _;
        }
    }
    sid::assert_heap!(Names(RefCell::new(TEXT.into())).valid());
}
