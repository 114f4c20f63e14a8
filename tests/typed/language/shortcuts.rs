//! Structures on which the premise of a shortcut is false, or on which taking it could be seen.

use crate::fault;
use sid::{Cause, assert_heap, sid};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

#[test]
fn no_expression_sees_a_second_lap() {
    struct Ring(Vec<(usize,)>, Vec<u8>);
    sid! {
        impl Ring {
            location At(i: usize) -> (usize,) { at: self.0.get(i), null: usize::MAX }
            fn weighed(x: At, position: usize) <= emp : { x = null }
                | exists n. x -> (n,) * weighed(n, position + 1) : { weight = self.1[position], _unused = weight };
            // On an odd cycle, the second lap brings each node to the other predicate.
            fn even(x: At) <= emp : { x = null } | exists n. x -> (n,) * odd(n);
            odd(x: At) <= emp : { x = null } | exists n. x -> (n,) * even(n) : { _half = 1 / x.unwrap() };
        }
    }
    let ring = Ring(vec![(1,), (2,), (0,)], vec![0; 3]);
    assert_eq!([fault(ring.weighed(0, 0)).0, fault(ring.even(0)).0], [Cause::UsedTwice; 2]);
}

#[test]
fn a_call_does_not_run_after_one_that_has_failed() {
    struct Tree(Vec<(u8, usize, usize)>);
    sid! {
        impl Tree {
            location At(i: usize) -> (u8, usize, usize) { at: Some(&self.0[i]), null: 0_usize }
            fn tree(x: At) <= emp : { x = null } | exists l r. x -> (0, l, r) * tree(l) * tree(r);
        }
    }
    // The lowest node is wrong, and each right child is out of bounds.
    let tree = Tree((0..50_000).map(|at| (u8::from(at == 1), at.max(1) - 1, usize::MAX)).collect());
    assert_eq!([3, 49_999].map(|root| fault(tree.tree(root)).0), [Cause::WrongShape; 2]);
}

#[test]
fn a_loop_is_not_trusted_for_the_names_of_its_methods() {
    struct Node(Vec<Node>);
    trait Twice<'a> {
        fn iter(self) -> Vec<&'a Node>;
    }
    impl<'a> Twice<'a> for &'a Vec<Node> {
        fn iter(self) -> Vec<&'a Node> {
            [self, self].into_iter().flatten().collect()
        }
    }
    sid! {
        impl Node {
            location Ptr -> Node;
            fn hijacked(x: Ptr) <= x -> Node(children) * for child in children.iter() { hijacked(child) };
            fn backwards(x: Ptr) <= x -> Node(children) * for i in (0..children.len()).rev() { backwards(children[i]) };
        }
    }
    let node = Node(vec![Node(vec![]), Node(vec![])]);
    assert_eq!(fault(node.hijacked(&node)).0, Cause::UsedTwice);
    assert_heap!(node.backwards(&node));
}

#[test]
fn fields_that_a_pattern_reaches_through_a_reference_are_not_owned() {
    struct Inner(Option<Box<Leaf>>);
    struct Leaf(#[allow(dead_code, reason = "a node needs a size")] u8);
    struct Node<'a>(Option<&'a Inner>, Inner);
    type Slot<'a> = &'a Inner;
    struct Rules<'a>([Slot<'a>; 2]);
    sid! {
        impl<'a> Rules<'a> {
            location Ptr -> Node<'a>;
            location Slots -> [Slot<'a>; 2];
            location Held -> Slot<'a>;
            location End -> Leaf;
            fn own_part(x: Ptr) <= x -> Node(Some(Inner(a)), Inner(b)) * leaf(a) * leaf(b);
            fn aliased() <= slots(self.0);
            slots(x: Slots) <= x -> both * for slot in both { held(slot) };
            fn listed(x: Slots) <= x -> [a, b] * held(a) * held(b);
            held(x: Held) <= x -> Inner(end) * leaf(end);
            leaf(x: End) <= x -> _;
        }
    }
    let mut node = Node(None, Inner(Some(Box::new(Leaf(0)))));
    node.0 = Some(&node.1);
    let rules = Rules([&node.1; 2]);
    for verdict in [rules.own_part(&node), rules.aliased(), rules.listed(rules.0)] {
        assert_eq!(fault(verdict).0, Cause::UsedTwice);
    }
}

#[test]
fn a_field_that_fills_its_node_does_not_own_that() {
    struct Node([Option<Box<Node>>; 1]);
    sid! {
        impl Node {
            location Ptr -> Node;
            fn valid(x: Ptr) <= x -> whole @ Node(all) * for again in all.iter().map(|_| whole) { again -> _ };
        }
    }
    assert_eq!(fault(Node([None]).valid(Node([None]))).0, Cause::UsedTwice);
}

#[test]
fn nodes_that_overlap_are_two_wherever_they_lie() {
    struct Bytes([u8; 9]);
    sid! {
        impl Bytes {
            location At(i: usize) -> [u8; 4] { at: self.0[i..].first_chunk(), all: 0..5 }
            fn valid() <= for i in 0..5_usize { i -> _ };
        }
    }
    assert_heap!(Bytes([0; 9]).valid());
}

#[test]
fn a_weak_pointer_whose_node_is_gone_equals_only_itself() {
    struct Links([Weak<RefCell<u8>>; 3]);
    sid! {
        impl Links {
            location Ptr -> u8;
            fn same(a: usize, b: usize) <= exists x. maybe(x) : { x = self.0[a], x = self.0[b] };
            fn both(a: usize, b: usize) <= exists x y. maybe(x) * maybe(y) : { x = self.0[a], y = self.0[b], x = y };
            maybe(x: Ptr) <= x -> _ | emp;
        }
    }
    let gone = || Rc::downgrade(&Rc::default());
    let (first, second) = (gone(), gone());
    let links = Links([first.clone(), first, second]);
    for method in [Links::same, Links::both] {
        assert_eq!([(0, 0), (0, 1), (0, 2)].map(|(a, b)| method(&links, a, b).is_ok()), [true, true, false]);
    }
}

#[test]
fn a_node_in_a_cell_keeps_its_location_while_it_is_taken_out() {
    struct Pool(Vec<Cell<Option<RefCell<u8>>>>, Cell<Option<u8>>);
    sid! {
        impl Pool {
            location Ptr -> u8 { all: &self.0 }
            fn listed() <= for slot in &self.0 { exists x. x -> 1 : { x = slot, x = slot } };
        }
        impl Pool {
            location Ptr -> u8;
            fn itself(x: Ptr) <= x -> node : { x = node, *node == 7 };
            fn twice() <= self.1 -> node * node -> _;
        }
    }
    let pool = Pool(vec![Cell::new(Some(RefCell::new(1))), Cell::new(Some(RefCell::new(1)))], Cell::new(Some(7)));
    assert_heap!(pool.listed().and(pool.itself(&pool.1)));
    assert_eq!((fault(pool.twice()).0, pool.1.get()), (Cause::UsedTwice, Some(7)));
}

#[test]
fn a_node_that_no_rule_reads_may_be_borrowed_mutably() {
    struct Node(Option<Rc<RefCell<Node>>>);
    struct List(Node, Rc<RefCell<Node>>);
    sid! {
        impl List {
            location Ptr -> Node;
            fn up_to_the_end(x: Ptr) <= emp : { x = self.1 } | exists n. x -> Node(n) * up_to_the_end(n);
        }
        impl List {
            location Ptr -> Node { null: self.1 }
            fn list(x: Ptr) <= emp : { x = null } | exists n. x -> Node(n) * list(n);
        }
    }
    let end = Rc::new(RefCell::new(Node(None)));
    let list = List(Node(Some(end.clone())), end);
    let _writer = list.1.borrow_mut();
    assert_heap!(list.up_to_the_end(&list.0).and(list.list(&list.0)));
}

#[test]
fn a_link_that_cannot_be_read_is_not_taken_for_null() {
    struct Node(RefCell<Option<Box<Node>>>);
    sid! {
        impl Node {
            location Ptr -> Node;
            fn valid(x: Ptr) <= exists n. x -> Node(n) * n -> _ : { 1 / n.addr() == 0 };
        }
    }
    let node = Node(RefCell::new(Some(Box::new(Node(RefCell::new(None))))));
    assert_heap!(node.valid(&node));
    let _writer = node.0.borrow_mut();
    assert_eq!(fault(node.valid(&node)), (Cause::Unreadable, "x.0".into()));
}

#[test]
fn a_second_key_of_a_used_node_gives_no_expression_a_value() {
    struct Ring([(usize,); 1]);
    sid! {
        impl Ring {
            location At(i: usize) -> (usize,) { at: self.0.get(i % 10), null: usize::MAX }
            fn list(x: At) <= emp : { x = null } | exists n. x -> (n,) * any(self.0[i].0) * list(n) : { let Some(i) = x };
            any(_value: usize) <= emp;
        }
    }
    assert_eq!(fault(Ring([(10,)]).list(0)).0, Cause::UsedTwice);
}

#[test]
fn every_walk_ends_a_guard_that_its_rule_no_longer_needs() {
    struct Node(Rc<RefCell<u8>>, Option<Box<Node>>, Option<Box<Node>>);
    sid! {
        impl Node {
            location Ptr -> Node;
            fn tree(x: Ptr) <= emp : { x = null }
                | x -> Node(shared, left, right) * tree(left) * tree(right) : { let Ok(value) = shared.try_borrow_mut(), *value == 0 };
        }
    }
    let shared = Rc::default();
    let tree = (0..500).fold(None, |left, _| Some(Box::new(Node(Rc::clone(&shared), left, None)))).unwrap();
    assert_heap!(tree.tree(&tree));
}
