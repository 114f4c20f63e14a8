//! Nodes that may be used any number of times.

use crate::message;
use sid::{Cause, assert_heap, sid};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

struct Node {
    size: u64,
    halves: Option<(Rc<Node>, Rc<Node>)>,
}

struct Ladder {
    root: Rc<Node>,
    calls: Cell<usize>,
}

/// Neither `Clone` nor `PartialEq`.
struct Token;

sid! {
    impl Ladder {
        shared location Ptr -> Node;

        fn valid() <= shared(self.root, 0; _);
        shared(x: Ptr, depth: u32; size: u64) <= x -> Node { size, halves: None } : { self.count(), size == 1 }
            | exists l r. x -> Node { size, halves: Some((l, r)) } * shared(l, depth + 1; a) * shared(r, depth + 1; b)
                : { self.count(), size == a + b };

        #[budget(1000)]
        fn with_output() <= giving(self.root; _);
        giving(x: Ptr; token: Token) <= x -> Node { halves: None, .. } : { token = Token }
            | exists l r. x -> Node { halves: Some((l, r)), .. } * giving(l; _) * giving(r; token);

        #[budget(1000)]
        fn with_input() <= taking(self.root, &Token);
        taking(x: Ptr, token: &Token) <= x -> Node { halves: None, .. }
            | exists l r. x -> Node { halves: Some((l, r)), .. } * taking(l, token) * taking(r, token);

        #[budget(1000)]
        fn with_offsets() <= placed(self.root, 0);
        placed(x: Ptr, at: u64) <= x -> Node { halves: None, .. }
            | exists l r. x -> Node { size, halves: Some((l, r)) } * placed(l, at) * placed(r, at + size / 2);

        /// Both halves are read in one rule, and one lies below the other's sibling.
        fn two_levels() <= exists l r a b. self.root -> Node { halves: Some((l, r)), .. }
            * l -> Node { halves: Some((a, b)), .. } * shared(r, 0; _) * shared(a, 0; _) * shared(b, 0; _);
    }
}

impl Ladder {
    fn new(leaf: u64, height: usize) -> Ladder {
        let double = |half: Rc<Node>, _| Rc::new(Node { size: 2 * half.size, halves: Some((half.clone(), half)) });
        Ladder { root: (0..height).fold(Rc::new(Node { size: leaf, halves: None }), double), calls: Cell::new(0) }
    }

    fn count(&self) -> bool {
        self.calls.set(self.calls.get() + 1);
        true
    }
}

#[test]
fn a_call_is_made_once_for_each_node() {
    let ladder = Ladder::new(1, 60);
    assert_heap!(ladder.valid());
    assert_eq!(ladder.calls.get(), 61);
    assert_heap!(ladder.two_levels());
    assert!(message(Ladder::new(2, 2).valid()).contains("at `self.root.halves.0.halves.0`, `size == 1` is false"));
}

#[test]
fn other_calls_are_repeated_and_the_message_says_why() {
    let (low, high) = (Ladder::new(1, 8), Ladder::new(1, 60));
    for (check, reason) in [
        (
            Ladder::with_output as fn(&Ladder) -> _,
            "`giving` went over shared nodes again and again: its output `token` is not `Clone`",
        ),
        (Ladder::with_input, "its input `token` is not `Clone + PartialEq`"),
        (Ladder::with_offsets, "its inputs differ"),
    ] {
        assert!(check(&low).is_ok());
        let violation = check(&high).unwrap_err();
        assert!(violation.is_undecided() && violation.to_string().contains(reason), "{violation}");
    }
}

/// Each node has its children, and a bound on their values.
struct Diagram<K>(Vec<(K, Vec<usize>)>);

sid! {
    impl<K: Ord> Diagram<K> {
        shared location Id(i: usize) -> (K, Vec<usize>) { at: self.0.get(i), all: 0..self.0.len() }

        fn valid(; least: &K) <= node(0_usize, None; least);
        node(x: Id, above: Option<&K>; least: &K) <= x -> (key, children) * for child in children { node(child, Some(key); below) }
            : { above >= Some(key) || above.is_none(), least = below.iter().copied().min().unwrap_or(key) };
    }
}

#[test]
fn keys_may_be_shared_but_form_no_cycle_and_leave_nothing_over() {
    let mut diagram = Diagram(vec![(9, vec![1, 2, 3]), (5, vec![3, 3]), (5, vec![3, 1]), (2, vec![])]);
    assert_eq!(diagram.valid().ok(), Some(&2));
    diagram.0[1].1.push(2);
    let violation = diagram.valid().unwrap_err();
    assert_eq!(violation.cause(), Cause::UsedTwice);
    assert!(
        violation.to_string().ends_with("is 1, which leads back to `0_usize.1[0]`: the shared nodes form a cycle"),
        "{violation}"
    );
    diagram.0[1].1.pop();
    diagram.0[0].1 = vec![1, 1];
    assert!(message(diagram.valid()).ends_with("is left over: 2, which is (5, _)"), "{}", message(diagram.valid()));
}

#[test]
fn a_long_shared_list_needs_no_stack_and_a_ring_is_a_cycle() {
    struct Item(*const RefCell<Item>);
    struct Lists(Vec<RefCell<Item>>);
    sid! {
        impl Lists {
            unsafe shared location Ptr -> Item;
            fn valid() <= for start in &self.0 { list(start) };
            list(x: Ptr) <= emp : { x = null } | exists n. x -> Item(n) * list(n);
        }
    }
    let lists = Lists((0..100_000).map(|_| RefCell::new(Item(std::ptr::null()))).collect());
    lists.0.windows(2).for_each(|pair| pair[0].borrow_mut().0 = &pair[1]);
    assert_heap!(lists.valid());
    lists.0[99_999].borrow_mut().0 = &lists.0[7];
    assert!(message(lists.valid()).contains("leads back to `self.0[0](.0 ×7)`"), "{}", message(lists.valid()));
}

#[test]
fn the_build_allows_a_node_twice_only_if_it_is_shared() {
    struct Twice(Box<u8>);
    sid! {
        impl Twice {
            shared location Ptr -> u8;
            fn valid() <= self.0 -> 1 * self.0 -> 1..;
        }
    }
    assert_heap!(Twice(Box::new(1)).valid());
}

#[test]
fn an_outline_shows_a_shared_node_once() {
    assert_eq!(
        sid::outline!(Ladder::new(1, 2).valid()).to_string(),
        "\
self.root  { size: 4 }
├─ halves.0  { size: 2 }
│  ├─ halves.0  { size: 1, halves: None }
│  └─ halves.1  → self.root.halves.0.halves.0
└─ halves.1  → self.root.halves.0"
    );
}

#[test]
fn nodes_that_overlap_are_told_apart() {
    struct Windows([u8; 40]);
    sid! {
        impl Windows {
            shared location At(i: usize) -> [u8; 4] { at: self.0[i..].first_chunk() }
            fn valid() <= from(0_usize);
            from(x: At) <= emp : { x = null } | x -> [_, next, ..] * from((*next > 0).then_some(usize::from(*next)));
        }
    }
    let mut windows = Windows(std::array::from_fn(|at| if at < 30 { at as u8 } else { 0 }));
    assert_heap!(windows.valid());
    windows.0[30] = 2;
    assert_eq!(windows.valid().unwrap_err().cause(), Cause::UsedTwice);
}
