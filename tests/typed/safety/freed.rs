//! Lists that still link to a freed node, which `all` finds without reading it.

use sid::{Cause, sid};
use std::cell::{Cell, RefCell, UnsafeCell};
use std::ptr::NonNull;
use std::sync::Mutex;

/// Long enough for whatever a check does only on long walks.
const LONG: usize = 9000;

/// A test for each way to wrap a node.
macro_rules! freed {
    ($($name:ident: $wrapped:ty, $wrap:expr;)*) => {$(
        #[test]
        fn $name() {
            struct Node {
                next: Cell<Option<NonNull<$wrapped>>>,
            }
            struct List {
                head: Option<NonNull<$wrapped>>,
                nodes: Vec<NonNull<$wrapped>>,
            }
            sid! {
                impl List {
                    unsafe location Ptr -> Node { all: &self.nodes }
                    fn valid() <= list(self.head);
                    list(x: Ptr) <= emp : { x = null } | exists n. x -> Node { next: n } * list(n);
                }
            }
            // SAFETY: each node comes from a box, and is freed once, when it leaves `nodes`.
            let free = |node: NonNull<$wrapped>| drop(unsafe { Box::from_raw(node.as_ptr()) });
            for (length, position) in [(1, 0), (3, 0), (3, 1), (3, 2), (LONG, LONG - 5)] {
                let mut list = List { head: None, nodes: Vec::new() };
                for _ in 0..length {
                    list.head = NonNull::new(Box::into_raw(Box::new($wrap(Node { next: Cell::new(list.head) }))));
                    list.nodes.extend(list.head);
                }
                sid::assert_heap!(list.valid());
                free(list.nodes.remove(length - 1 - position));
                let violation = list.valid().unwrap_err();
                assert_eq!((violation.cause(), violation.path().unwrap().fields().count()), (Cause::NoCell, position + 1));
                assert!(violation.to_dot().contains("head") || length == LONG);
                list.nodes.into_iter().for_each(free);
            }
        }
    )*};
}

freed! {
    bare_nodes: Node, |node| node;
    nodes_in_unsafe_cells: UnsafeCell<Node>, UnsafeCell::new;
    nodes_in_ref_cells: RefCell<Node>, RefCell::new;
    nodes_in_mutexes: Mutex<Node>, Mutex::new;
}

#[test]
fn a_tree_with_a_freed_child_and_a_freed_parent() {
    #[derive(Debug)]
    struct Node {
        parent: *const Node,
        children: Vec<*const Node>,
    }
    struct Tree(Vec<*const Node>);
    sid! {
        impl Tree {
            unsafe location Ptr -> Node { all: &self.0 }
            fn valid() <= tree(self.0[0], null);
            tree(x: Ptr, up: Ptr) <= x -> Node { parent: up, children } * for child in children { tree(child, x) };
        }
    }
    let freed: *const Node = &*Box::new(Node { parent: std::ptr::null(), children: Vec::new() });
    let with_child = Node { parent: std::ptr::null(), children: vec![freed] };
    assert_eq!(Tree(vec![&with_child]).valid().unwrap_err().cause(), Cause::NoCell);
    let with_parent = Node { parent: freed, children: Vec::new() };
    assert_eq!(Tree(vec![&with_parent]).valid().unwrap_err().cause(), Cause::WrongValue);
}
