//! What a violation of a typed predicate offers besides its message.

use crate::message;
use sid::{Address, Cause, assert_heap, sid};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

#[derive(Debug, Default)]
struct Node {
    key: u32,
    next: Option<Rc<RefCell<Node>>>,
    prev: Weak<RefCell<Node>>,
}

struct List(Vec<Rc<RefCell<Node>>>);

sid! {
    impl List {
        location Ptr -> Node;

        fn valid() <= dll(self.0.first(), null);
        dll(x: Ptr, before: Ptr) <= emp : { x = null }
            | exists n. x -> Node { next: n, prev: before, key: 0..10 } * dll(n, x);
    }
}

impl List {
    fn new(length: usize) -> List {
        let nodes: Vec<Rc<RefCell<Node>>> = (0..length).map(|_| Rc::default()).collect();
        for pair in nodes.windows(2) {
            pair[0].borrow_mut().next = Some(pair[1].clone());
            pair[1].borrow_mut().prev = Rc::downgrade(&pair[0]);
        }
        List(nodes)
    }

    fn address(&self, index: usize) -> Option<Address> {
        Some(Address::of(self.0[index].as_ptr()))
    }
}

#[test]
fn accessors_and_pictures() {
    let list = List::new(9);
    list.0[7].borrow_mut().prev = Rc::downgrade(&list.0[5]);
    let violation = list.valid().unwrap_err();
    assert_eq!(
        (violation.cause(), violation.found(), violation.expected()),
        (Cause::WrongValue, list.address(5), list.address(6))
    );
    assert_eq!(
        (violation.predicate(), violation.rule(), violation.atom()),
        (Some("dll"), Some(1), Some("prev: before"))
    );
    assert_eq!(violation.path().unwrap().to_string(), "self.0.first()(.next ×7).prev");
    assert_eq!(violation.other_path().unwrap().to_string(), "self.0.first()(.next ×6)");
    assert!(format!("{violation:?}").starts_with(&format!("{violation}\n  rule 1 of `dll`, at {}:23\n", file!())));

    let (dot, mermaid) = (violation.to_dot(), violation.to_mermaid());
    let red: Vec<&str> = dot.lines().filter(|line| line.contains("penwidth")).collect();
    let title = |index: usize| format!("<b>Node {:?}</b>", list.address(index).unwrap());
    let name = |index: usize| {
        dot.lines().find(|line| line.contains(&title(index))).unwrap().split_whitespace().next().unwrap()
    };
    assert!(matches!(red[..], [arrow] if arrow.contains(&format!("{}:f1 -> {}:title", name(7), name(5)))), "{dot}");
    assert_eq!(mermaid.matches("linkStyle").count(), 1, "{mermaid}");

    let error: Box<dyn std::error::Error + Send + Sync> = Box::new(violation);
    assert!(error.to_string().starts_with("`valid` does not hold"));
}

#[test]
fn a_cyclic_value_is_shown_in_part() {
    let list = List::new(2);
    list.0[0].borrow_mut().key = 10;
    list.0[1].borrow_mut().next = Some(list.0[0].clone());
    let text = message(list.valid());
    assert!(
        text.contains("the node Node { key: 10, next: Some(") && text.contains("… does not match `x -> Node {"),
        "{text}"
    );
    list.0[1].borrow_mut().next = None;
}

#[test]
#[should_panic(expected = "after step 3: `valid` does not hold")]
fn an_assertion_can_say_when_it_failed() {
    let (list, step) = (List::new(1), 3);
    list.0[0].borrow_mut().key = 10;
    assert_heap!(list.valid(), "after step {step}");
}

#[test]
fn a_failure_that_does_not_repeat_is_still_one() {
    struct Flaky(Cell<bool>);
    sid! {
        impl Flaky {
            fn valid() <= emp : { self.0.replace(true) };
        }
    }
    assert!(message(Flaky(Cell::new(false)).valid()).contains("a condition has side effects"));
}

#[test]
fn a_comparison_shows_its_computed_sides() {
    struct Stack {
        items: Vec<Option<u8>>,
        room: usize,
    }
    sid! {
        impl Stack {
            fn fits() <= emp : { self.items.len() <= self.room };
            fn is_full() <= emp : { self.items.iter().filter(|item| matches!(item, Some { .. })).count() == self.room + 1 };
            fn starts_with(item: u8) <= emp : { self.items[0] == Some(item) };
        }
    }
    let stack = Stack { items: vec![Some(1), None], room: 1 };
    assert!(message(stack.fits()).ends_with("is false, with self.room = 1 and self.items.len() = 2"));
    assert!(message(stack.is_full()).ends_with("Some { .. })).count() = 1 and self.room + 1 = 2"));
    assert!(message(stack.starts_with(2)).ends_with("is false, with item = 2 and self.items[0] = Some(1)"));
    assert_heap!(stack.starts_with(1));
}

#[test]
fn a_key_computed_from_another_is_not_named_after_it() {
    struct Heap(Vec<u8>);
    sid! {
        impl Heap {
            location At(i: usize) -> u8 { at: self.0.get(i) }

            fn valid() <= below(0, 9);
            below(x: At, top: u8) <= emp : { x >= Some(self.0.len()) }
                | x -> item * below(2 * x.unwrap() + 1, *item) : { *item <= top };
        }
    }
    assert!(message(Heap(vec![5, 4, 3, 6]).valid()).contains("at `2 * x.unwrap() + 1` (key 3), `*item <= top`"));
}

#[test]
fn the_rule_for_the_variant_of_the_node_is_blamed() {
    enum Shape {
        Square(u8),
        Circle(u8),
    }
    sid! {
        impl Shape {
            location Ptr -> Shape;
            fn valid() <= self -> Shape::Square(1..) | self -> Shape::Circle(1..);
        }
    }
    assert!(message(Shape::Square(0).valid()).ends_with("does not match `self -> Shape::Square(1..)`"));
    assert!(message(Shape::Circle(0).valid()).ends_with("does not match `self -> Shape::Circle(1..)`"));
}

#[test]
fn a_link_that_is_chosen_among_fields_is_named_by_its_expression() {
    struct Tree(u8, Option<Box<Tree>>, Option<Box<Tree>>);
    sid! {
        impl Tree {
            location Ptr -> Tree;
            fn has(x: Ptr, wanted: u8) <= x -> Tree(wanted, ..) | x -> Tree(key, l, r) * has(if wanted < *key { l } else { r }, wanted);
        }
    }
    let tree = Tree(1, None, None);
    assert!(message(tree.has(&tree, 0)).contains("`if wanted < *key { l } else { r }` is null"));
}
