//! What a message says of the place, the values and the rule at fault.

use crate::message;
use sid::{assert_heap, sid};
use std::cell::RefCell;
use std::ops::{Bound, Range};
use std::rc::Rc;

#[test]
fn generic_values_are_shown_if_they_are_plain() {
    struct Holder<T>(T, Vec<T>, Option<T>, Range<T>, Bound<T>, (T, f32));
    sid! {
        impl<T: PartialOrd> Holder<T> {
            fn valid() <= emp : { never(&self.0, &self.1, &self.2, &self.3, &self.4, &self.5) };
        }
    }
    fn never<T>(_: &T, _: &[T], _: &Option<T>, _: &Range<T>, _: &Bound<T>, _: &(T, f32)) -> bool {
        false
    }
    fn values<T: PartialOrd + Clone>(a: T) -> String {
        let holder = Holder(
            a.clone(),
            vec![a.clone()],
            Some(a.clone()),
            a.clone()..a.clone(),
            Bound::Excluded(a.clone()),
            (a, 0.0),
        );
        message(holder.valid()).split_once("is false").unwrap().1.into()
    }
    assert_eq!(
        values(-3_i64),
        ", with self.0 = -3, self.1 = [-3], self.2 = Some(-3), self.3 = -3..-3, self.4 = Excluded(-3) and self.5 = (-3, _)"
    );
    let text = String::from("a");
    for shown in [values(text.as_str()), values(text.clone()), values(Rc::<str>::from("a"))] {
        assert!(shown.starts_with(", with self.0 = \"a\", self.1 = [\"a\"]"), "{shown}");
    }
    assert_eq!(values([1]), "");
}

#[test]
fn loops_and_calls_over_data_say_where_they_are() {
    struct Grid(Vec<Vec<u8>>);
    sid! {
        impl Grid {
            fn valid() <= for (y, row) in self.0.iter().enumerate() { from(row, 0, y) };
            from(row: &[u8], x: usize, y: usize) <= emp : { x == row.len() }
                | from(row, x + 1, y) * for limit in [9, 5] { emp : { cell = row[x], cell < limit } };
        }
    }
    assert!(message(Grid(vec![vec![1], vec![2, 7, 3]]).valid()).ends_with(
        "with cell = 7 and limit = 5; in `for limit` at index 1; in `from` at `self.0[1]`, with row = [2, 7, 3], x = 1 and y = 1; in `for (y, row)` at index 1"
    ));
}

#[test]
fn operands_are_shown_as_far_as_they_are_computed() {
    struct Page(Vec<u8>);
    sid! {
        impl Page {
            fn valid() <= emp : { self.0.len() > 2 || !(self.0.is_empty() || self.0[0] + 1 < 9 && self.0.capacity() != 0) };
            fn is_long() <= emp : { self.0.len() > 2 };
        }
    }
    assert!(message(Page(vec![]).valid()).ends_with("is false, with self.0.len() = 0"));
    assert!(
        message(Page(vec![4]).valid()).ends_with("with self.0.len() = 1, self.0[0] + 1 = 5 and self.0.capacity() = 1")
    );
    assert!(message(Page(vec![4]).is_long()).ends_with("is false, with self.0.len() = 1"));
    assert_heap!(Page(vec![8]).valid());
}

#[test]
fn the_rule_that_fits_the_data_is_blamed() {
    struct Shelf(Result<u8, u8>, Box<u8>);
    sid! {
        impl Shelf {
            location Ptr -> u8;
            fn by_let() <= self.1 -> label : { *label < 9, let Ok(n) = self.0, n == *label } | emp : { let Err(size) = self.0, size >= 2 };
            fn by_test() <= self.1 -> _ : { self.0.is_ok() } | emp : { self.0.is_err(), self.0 > Err(1) };
        }
    }
    assert!(message(Shelf(Err(1), Box::new(0)).by_let()).contains("`size >= 2` is false"));
    assert!(message(Shelf(Ok(1), Box::new(0)).by_let()).contains("`n == *label` is false"));
    assert!(message(Shelf(Err(1), Box::new(0)).by_test()).contains("`self.0 > Err(1)` is false"));
}

#[test]
fn a_path_is_rust_and_names_only_fields() {
    struct Fork {
        ways: Option<(u8, [u8; 2])>,
        more: Vec<Option<u8>>,
    }
    struct Map(Vec<Fork>, u16);
    sid! {
        impl Map {
            location Id(i: u8) -> Fork { at: self.0.get(usize::from(i)) }
            fn cast() <= self.1 as u8 -> fork * fork.more[0] -> _;
            fn by_let() <= 0_u8 -> Fork { ways, .. } * second -> _ : { let Some((_, [.., second])) = ways };
            fn filtered() <= 0_u8 -> Fork { more, .. } * for way in more.iter().flatten() { way -> _ };
            fn counted() <= for way in 0..2_u8 { way -> _ };
            fn given() <= to(7);
            to(way: u8) <= way -> _;
        }
    }
    let map = Map(vec![Fork { ways: Some((0, [0, 9])), more: vec![Some(9), None] }], 0);
    let paths = [map.cast(), map.by_let(), map.filtered(), map.counted(), map.given()]
        .map(|it| it.unwrap_err().path().unwrap().to_string());
    assert_eq!(
        paths,
        [
            "(self.1 as u8).more[0]",
            "0_u8.ways.1.last()",
            "0_u8.more.iter().flatten().nth(0)",
            "(0..2_u8).nth(1)",
            "way"
        ]
    );
}

#[test]
fn a_node_that_is_left_over_is_shown_without_debug() {
    struct Item<T>(T, Option<Rc<RefCell<Item<T>>>>);
    struct Items<T>(Vec<Rc<RefCell<Item<T>>>>);
    sid! {
        impl<T: PartialOrd + Default> Items<T> {
            location Ptr -> Item<T> { all: &self.0 }
            fn valid() <= list(self.0.first());
            list(x: Ptr) <= emp : { x = null } | exists n. x -> Item(key, n) * list(n) : { *key > T::default() };
        }
    }
    let items = Items([4, 77].map(|key| Rc::new(RefCell::new(Item(key, None)))).into());
    assert!(message(items.valid()).ends_with(", which is Item { 0: 77 }"), "{}", message(items.valid()));
    let held = items.0[1].borrow_mut();
    assert!(!message(items.valid()).contains("which is"));
    drop(held);
}

#[test]
fn a_path_goes_on_through_a_reference_that_a_predicate_takes() {
    struct Entry(u8, Rc<Vec<Entry>>);
    sid! {
        impl Entry {
            shared location Ptr -> Vec<Entry>;
            fn valid() <= entry(self);
            entry(it: &Entry) <= it.1 -> all * for inner in all { entry(inner) } : { it.0 > 0 };
        }
    }
    let entry = |key, below| Entry(key, Rc::new(below));
    let root = entry(1, vec![entry(1, vec![]), entry(1, vec![entry(0, vec![])])]);
    assert!(message(root.valid()).ends_with("at `self.1[1].1[0].1`, `it.0 > 0` is false, with it.0 = 0; in `entry` at `self.1[1].1[0]`; in `for inner` at index 0"), "{}", message(root.valid()));
}
