//! Nodes that only the check owns, and that are given a reference to something which it holds later.
#![forbid(unsafe_code)]
#![allow(non_local_definitions, reason = "each test has its own predicates on one type")]

use crate::TEXT;
use sid::{assert_heap, sid};
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// Reads its text when it is dropped.
struct Label<'a>(&'a str);

impl Drop for Label<'_> {
    fn drop(&mut self) {
        assert_eq!(self.0, TEXT);
    }
}

/// Hides what it holds from the variance of a type.
trait Hidden {}

impl<T> Hidden for T {}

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
fn a_view_that_is_covariant_and_has_the_cell_from_its_key() {
    #[derive(Clone)]
    struct Key<'a>(Rc<dyn Hidden + 'a>);
    impl PartialEq for Key<'_> {
        fn eq(&self, _: &Self) -> bool {
            true
        }
    }
    impl Eq for Key<'_> {}
    impl Hash for Key<'_> {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }
    sid! {
        impl Store {
            location View(key: Key<'_>) -> Rc<dyn Hidden + '_> { at: Some(key.0) }
            location Made(_key: u8) -> String { at: Some(String::from(TEXT)) }
            fn viewed() <= view(Key(slot.clone())) * set(0_u8, slot) : { let slot = to_be_leaked::<Slot<'_>>() };
            view(x: View) <= x -> _;
            set(x: Made, slot: Rc<Slot<'_>>) <= x -> text : { slot.set(Label(text)).is_ok() };
        }
    }
    assert_heap!(Store(RefCell::default()).viewed());
}

#[test]
fn a_view_that_can_take_in_no_reference_is_dropped() {
    sid! {
        impl Store {
            location Named(_key: (&str, u8)) -> Ref<'_, String> { at: Some(self.0.borrow()) }
            fn borrowed() <= named((TEXT, 0));
            named(x: Named) <= x -> text : { text.is_empty() };
        }
    }
    let store = Store(RefCell::default());
    assert_heap!(store.borrowed());
    assert!(store.0.try_borrow_mut().is_ok());
}
