//! Nodes that only the check owns, and that are given a reference to something which it holds later.
#![forbid(unsafe_code)]
#![allow(non_local_definitions, reason = "each test has its own predicates on one type")]

use crate::TEXT;
use sid::{assert_heap, sid};
use std::borrow::Cow;
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;

/// Reads its text when it is dropped.
struct Label<'a>(&'a str);

impl Drop for Label<'_> {
    fn drop(&mut self) {
        assert_eq!(self.0, TEXT);
    }
}

type Slot<'a> = OnceCell<Label<'a>>;

/// Makes a value whose owner a check is to leak. `.ci/valgrind.supp` knows this function.
#[inline(never)]
fn to_be_leaked<T: Default>() -> Rc<T> {
    Rc::new(T::default())
}

struct Store(RefCell<String>);

#[test]
fn a_counted_node_with_a_cell_around_it() {
    sid! {
        impl Store {
            location Ptr -> Label<'_>;
            location Text(_key: u8) -> String { at: Some(String::from(TEXT)) }
            fn counted() <= empty(slot.clone()) * fill(0_u8, slot) : { let slot = to_be_leaked::<Slot<'_>>() };
            empty(x: Ptr) <= emp : { x = null } | x -> Label(_);
            fill(x: Text, slot: Rc<Slot<'_>>) <= x -> text : { slot.set(Label(text)).is_ok() };

            fn taken() <= empty(cell.clone()) * refill(0_u8, cell) : { let cell = to_be_leaked::<Cell<_>>() };
            refill(x: Text, cell: Rc<Cell<Option<Label<'_>>>>) <= x -> text : { cell.replace(Some(Label(text))).is_none() };
        }
    }
    let store = Store(RefCell::default());
    assert_heap!(store.counted().and(store.taken()));
}

#[test]
fn a_node_that_only_another_method_reads() {
    sid! {
        impl Store {
            location Ptr -> Label<'_>;
            location Made(_key: u8) -> String { at: Some(String::from(TEXT)) }
            fn ignores() <= make(0_u8; _);
            fn reads() <= exists p. make(0_u8; p) * p -> _;
            make(v: Made; p: Ptr) <= exists w: Made. w -> text
                : { let slot = to_be_leaked::<Slot<'_>>(), p = slot.clone(), w = slot.get().map_or(v, |_| v), slot.set(Label(text)).is_ok() };
        }
    }
    let store = Store(RefCell::default());
    assert!(store.ignores().is_ok() && store.reads().is_err());
}

#[test]
fn a_cell_is_not_taken_for_the_node_that_has_left_it() {
    struct Holder(Cell<Option<String>>);
    sid! {
        impl Holder {
            location Text -> String;
            location Whole -> Holder;
            fn valid() <= text(self.0);
            text(x: Text) <= x -> text * holder(self, text);
            holder(x: Whole, text: &str) <= x -> Holder(cell) : { cell.take().is_none(), text == TEXT };
        }
    }
    assert_heap!(Holder(Cell::new(Some(TEXT.into()))).valid());
}

#[test]
fn a_view_that_can_take_in_no_reference_is_dropped() {
    sid! {
        impl Store {
            location Named(_key: (&str, u8)) -> Ref<'_, String> { at: Some(self.0.borrow()) }
            fn borrowed() <= named((TEXT, 0));
            named(x: Named) <= x -> text * wrapped(Cow::from(text.as_str()));
            location Wrapped(_key: Cow<'_, str>) -> Ref<'_, String> { at: Some(self.0.borrow()) }
            wrapped(x: Wrapped) <= x -> text : { text.is_empty() };
        }
    }
    let store = Store(RefCell::default());
    assert_heap!(store.borrowed());
    assert!(store.0.try_borrow_mut().is_ok());
}
