//! No reference to a node outlives the check that keeps the node from changing.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

struct Text<'a>(&'a str);

struct Store<'a> {
    name: RefCell<String>,
    slot: Cell<&'a str>,
}

sid::sid! {
    impl Store<'_> {
        location Ptr -> String;
        fn hidden(; text: Text) <= self.name -> name : { text = Text(name) };
    }

    impl Store<'_> {
        location Ptr -> String;
        location Name(name: &str) -> () { at: name.is_empty().then_some(&()) }
        fn in_a_key(; key: Name) <= exists x: Ptr. x -> name : { x = self.name, key = name.as_str() };
    }

    impl Store<'_> {
        location Ptr -> String;
        fn in_self() <= self.name -> name : { self.slot.replace(name).is_empty() };
        fn in_an_input(slot: Rc<Cell<&str>>) <= self.name -> name : { slot.replace(name).is_empty() };
    }

    impl Store<'_> {
        location View(key: u8) -> Cell<&str> { at: (key == 0).then(Cell::default) }
        fn in_a_view() <= 0 -> _;
    }

    impl Store<'_> {
        location View(key: Option<&str>) -> Text<'_> { at: key.map(Text) }
        fn from_a_key_that_may_hide_a_cell(x: View) <= x -> _;
    }

    impl<'a> Store<'a> {
        location Ptr -> String;
        location Implying -> &'a &'_ u8;
        fn by_a_bound(; out: Implying) <= exists x: Ptr. x -> name : { x = self.name, out = null, self.slot.replace(name).is_empty() };
    }

    impl Store<'_> {
        fn of_a_temporary() <= for _ in RefCell::new([0]).borrow().iter() { of_a_temporary() };
    }
}

fn main() {}
