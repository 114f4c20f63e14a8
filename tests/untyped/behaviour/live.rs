//! Rust structures of every kind, checked where they lie.
#![allow(unsafe_code, reason = "raw pointers are among the kinds")]

use sid::{Address, Arena, Cause, Keyed, Node, Null, Violation, assert_heap, sid};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ptr::{self, NonNull};
use std::rc::{Rc, Weak};

/// The cause of a violation, and the way to the fault.
fn fault<T: std::fmt::Debug, V: Copy>(verdict: Result<T, Violation<V>>) -> (Cause, String) {
    let violation = verdict.unwrap_err();
    (violation.cause(), violation.path().map(ToString::to_string).unwrap_or_default())
}

#[test]
fn boxes_with_generic_payloads() {
    #[derive(Node)]
    struct Tree<'a, T: ?Sized, const N: usize>
    where
        T: std::fmt::Debug,
    {
        _data: [&'a T; N],
        #[sid(link)]
        left: Option<Box<Self>>,
        #[sid(link)]
        right: Option<Box<Self>>,
    }
    sid! { full(x) <= x -> Tree { left: null, right: null } | exists l r. x -> Tree { right: r, left: l } * full(l) * full(r); }

    let node = |left, right| Some(Box::new(Tree { _data: ["data"], left, right }));
    assert_eq!(full::check_live(node(node(None, None), node(None, None))).unwrap(), 3);
    let lopsided = node(node(None, None), node(node(None, None), None));
    assert_eq!(fault(full::check_live(&lopsided)), (Cause::WrongValue, "x.right.left".into()));
}

#[derive(Default, Node)]
struct Counted {
    #[sid(link)]
    next: Option<Rc<RefCell<Counted>>>,
    #[sid(link)]
    prev: Weak<RefCell<Counted>>,
}

sid! { counted(x, p) <= emp : { x = null } | exists n. x -> Counted { next: n, prev: p } * counted(n, x); }

#[test]
fn counted_and_weak_references() {
    let [a, b] = [(); 2].map(|()| Rc::<RefCell<Counted>>::default());
    a.borrow_mut().next = Some(b.clone());
    assert_eq!(fault(counted::check_live(&a, Null)), (Cause::WrongValue, "x.next.prev".into()));
    b.borrow_mut().prev = Rc::downgrade(&a);
    assert_heap!(counted(&a, Null));
    a.borrow_mut().prev = Rc::downgrade(&Rc::default());
    assert_eq!(fault(counted::check_live(&a, Null)), (Cause::WrongValue, "x.prev".into()));
}

#[test]
#[should_panic(expected = "borrowed mutably")]
fn a_node_that_is_being_written_is_not_read() {
    let node = Rc::<RefCell<Counted>>::default();
    let _writer = node.borrow_mut();
    assert_heap!(counted(&node, Null));
}

#[test]
fn cells_of_references_in_a_ring() {
    #[derive(Default, Node)]
    struct Bead<'a> {
        #[sid(link)]
        next: Cell<Option<&'a Bead<'a>>>,
    }
    sid! {
        arc(x, y) <= emp : { x = y } | exists n. x -> Bead { next: n } * arc(n, y);
        ring(x) <= exists n. x -> Bead { next: n } * arc(n, x);
    }

    let beads: [Bead<'_>; 3] = Default::default();
    (0..3).for_each(|at| beads[at].next.set(Some(&beads[(at + 1) % 3])));
    assert_eq!(ring::check_live(&beads[0]).unwrap(), 3);
    beads[2].next.set(Some(&beads[1]));
    let violation = ring::check_live(&beads[0]).unwrap_err();
    assert_eq!((violation.cause(), violation.found()), (Cause::UsedTwice, Some(Address::of(&beads[1]))));
}

mod queue {
    use super::{Cell, Node, NonNull, ptr, sid};

    #[derive(Node)]
    pub struct Queue {
        #[sid(unsafe(link))]
        first: Option<NonNull<Entry>>,
        #[sid(unsafe(link))]
        last: *const Entry,
    }

    #[derive(Node)]
    struct Entry {
        #[sid(unsafe(link))]
        next: Cell<*mut Entry>,
    }

    sid! {
        #[require(linear)]
        pub valid(q) <= q -> Queue { first: null, last: null }
                      | exists f l. q -> Queue { first: f, last: l } * entries(f, l) * l -> Entry { next: null };
        entries(x, y) <= emp : { x = y } | exists n. x -> Entry { next: n } * entries(n, y) : { x != y };
    }

    #[test]
    fn a_public_header_with_private_raw_nodes() {
        let last = Entry { next: Cell::new(ptr::null_mut()) };
        let first = Entry { next: Cell::new(ptr::from_ref(&last).cast_mut()) };
        assert_eq!(valid::check_live(Queue { first: None, last: ptr::null() }).unwrap(), 1);
        assert_eq!(valid::check_live(Queue { first: Some(NonNull::from(&first)), last: &last }).unwrap(), 3);
        let stale = Queue { first: Some(NonNull::from(&first)), last: &first };
        assert_eq!(valid::check_live(&stale).unwrap_err().path().unwrap().to_string(), "q.last.next");
        assert_eq!(valid::check_live(&first).unwrap_err().cause(), sid::Cause::WrongShape);
    }
}

#[derive(Node)]
#[sid(key = u32, null = u32::MAX)]
struct Used {
    #[sid(link)]
    next: u32,
}

#[derive(Node)]
#[sid(key = u32)]
struct Free {
    #[sid(link)]
    next: Option<u32>,
}

#[derive(Node)]
#[sid(key = u32)]
enum Slot {
    Used(Used),
    Free(Free),
    Vacant,
}

sid! {
    used(x) <= emp : { x = null } | exists n. x -> Used { next: n } * used(n);
    free(x) <= emp : { x = null } | exists n. x -> Free { next: n } * free(n);
    pool(first, spare) <= used(first) * free(spare);
    #[require(linear)]
    either(x) <= x -> Used { next: null } | x -> Free { next: x };
}

#[test]
fn an_arena_of_enum_slots() {
    let mut slots = [
        Slot::Used(Used { next: 3 }),
        Slot::Free(Free { next: None }),
        Slot::Vacant,
        Slot::Used(Used { next: u32::MAX }),
    ];
    assert_heap!(Arena::new(&slots), pool(Some(0), Some(1)));
    assert_eq!(pool::check(&Arena::new(&slots), Some(0), None).unwrap_err().leftover(), [Some(1)]);
    for (next, cause) in [(1, Cause::WrongShape), (2, Cause::NoCell), (99, Cause::NoCell), (0, Cause::UsedTwice)] {
        slots[3] = Slot::Used(Used { next });
        assert_eq!(fault(used::check(&Arena::new(&slots), Some(0))), (cause, "x.next.next".into()));
    }
}

#[test]
fn a_cell_without_a_type_can_be_any_record() {
    assert_eq!([0, 1, 2].map(|next| either::check(&crate::heap(&[(1, [next])]), 1).is_ok()), [true, true, false]);
    assert!(either::check(&Arena::new(&[Used { next: 0 }]), Some(0)).is_err());
}

#[test]
fn a_map_of_nodes() {
    let mut nodes = BTreeMap::from([(70, Free { next: Some(4_000_000_000) }), (4_000_000_000, Free { next: None })]);
    assert_heap!(Keyed::new(|| nodes.keys().copied(), |key| nodes.get(&key)), free(Some(70)));
    nodes.pop_last();
    let heap = Keyed::new(|| nodes.keys().copied(), |key| nodes.get(&key));
    assert_eq!(fault(free::check(&heap, Some(70))), (Cause::NoCell, "x.next".into()));
}

#[test]
fn two_instances_of_a_generic_type_at_one_address_are_two_nodes() {
    #[derive(Node)]
    struct Wrap<T: sid::Link> {
        #[sid(link)]
        inner: T,
    }
    #[derive(Node)]
    struct End {
        #[sid(link)]
        next: Option<Box<End>>,
    }
    sid! {
        list(x) <= emp : { x = null } | exists n. x -> n * list(n);
        searched(x, y) <= emp : { x = y } | exists n. x -> n * searched(n, y);
        same(x, y) <= emp : { x = y };
        both(x, y) <= exists n. x -> y * y -> n * list(n);
    }

    let nested = Wrap { inner: Wrap { inner: Box::new(End { next: None }) } };
    assert_eq!(Address::of(&nested), Address::of(&nested.inner));
    assert_eq!(list::check_live(&nested).unwrap(), 3);
    assert_eq!(searched::check_live(&nested, Null).unwrap(), 3);
    assert_eq!(both::check_live(&nested, &nested.inner).unwrap(), 3);
    assert!(same::check_live(&nested, &nested.inner).is_err());
    assert!(same::check_live(&nested.inner, Some(&nested.inner)).is_ok());
}
