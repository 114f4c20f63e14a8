//! Structures that are far deeper than a thread's stack, in whatever profile the tests have.

mod large_blocks;
mod large_trees;

use sid::{Cause, sid};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

/// Runs a test on a thread with the default stack, whatever the harness does.
fn on_a_default_thread(test: fn()) {
    std::thread::spawn(test).join().unwrap();
}

#[test]
fn a_counted_list_of_ten_million() {
    struct Node {
        next: Option<Box<Node>>,
    }
    struct List {
        head: Option<Box<Node>>,
        len: usize,
    }
    sid! {
        impl List {
            location Ptr -> Node;
            fn valid() <= list(self.head; self.len);
            list(x: Ptr; len: usize) <= emp : { x = null, len = 0 }
                | exists n. x -> Node { next: n } * list(n; rest) : { len = rest + 1 };
        }
    }
    on_a_default_thread(|| {
        let len = 10_000_000;
        let mut list = List { head: (0..len).fold(None, |next, _| Some(Box::new(Node { next }))), len };
        sid::assert_heap!(list.valid());
        while let Some(node) = list.head {
            list.head = node.next;
        }
    });
}

#[test]
fn degenerate_trees_of_a_million() {
    struct Node {
        key: u32,
        sides: [Option<Box<Node>>; 2],
    }
    sid! {
        impl Node {
            location Ptr -> Node;
            fn size(; size: u32) <= tree(self, 0..u32::MAX; size);
            tree(x: Ptr, keys: std::ops::Range<u32>; size: u32) <= emp : { x = null, size = 0 }
                | exists l r. x -> Node { key, sides: [l, r] } * tree(l, keys.start..*key; a) * tree(r, key + 1..keys.end; b)
                    : { keys.contains(key), size = a + b + 1 };

            fn depth(x: Ptr; depth: u32) <= x -> Node { sides, .. } * for child in sides.iter().flatten() { depth(child; depths) }
                : { depth = 1 + depths.iter().max().unwrap_or(&0) };
        }
    }
    const SIZE: u32 = 1_000_000;

    /// A tree with one path, whose last key is `last`.
    fn spine(side: usize, last: u32) -> Node {
        let keys = (1..SIZE).map(|depth| if side == 0 { SIZE + depth } else { SIZE - depth });
        keys.fold(Node { key: last, sides: [None, None] }, |below, key| {
            let mut sides = [None, None];
            sides[side] = Some(Box::new(below));
            Node { key, sides }
        })
    }
    fn dismantle(mut node: Node) {
        while let [Some(below), _] | [_, Some(below)] = node.sides {
            node = *below;
        }
    }
    on_a_default_thread(|| {
        for tree in [spine(0, SIZE), spine(1, SIZE)] {
            let found = (tree.size().ok(), tree.depth(&tree).ok());
            dismantle(tree);
            assert_eq!(found, (Some(SIZE), Some(SIZE)));
        }
        let tree = spine(0, SIZE + 1);
        let violation = tree.size().unwrap_err();
        dismantle(tree);
        assert_eq!(violation.path().unwrap().to_string(), "self(.sides[0] ×999999)");
        assert!(violation.to_string().len() + violation.to_dot().len() < 5000);
    });
}

#[test]
fn a_million_nodes_that_the_check_has_to_hold() {
    #[derive(Default)]
    struct Node {
        next: Cell<Option<Rc<RefCell<Node>>>>,
        prev: Weak<RefCell<Node>>,
    }
    struct List(Vec<Rc<RefCell<Node>>>);
    sid! {
        impl List {
            location Ptr -> Node;
            fn forwards(x: Ptr, before: Ptr) <= emp : { x = null }
                | exists n. x -> Node { next: n, prev: before } * forwards(n, x);
            fn backwards(x: Ptr) <= emp : { x = null } | exists p. x -> Node { prev: p, .. } * backwards(p);
        }
    }
    on_a_default_thread(|| {
        let list = List((0..1_000_000).map(|_| Rc::default()).collect());
        for pair in list.0.windows(2) {
            pair[0].borrow().next.set(Some(pair[1].clone()));
            pair[1].borrow_mut().prev = Rc::downgrade(&pair[0]);
        }
        sid::assert_heap!(list.forwards(list.0.first(), sid::Null));
        sid::assert_heap!(list.backwards(list.0.last()));
        list.0[1].borrow_mut().prev = Rc::downgrade(&list.0[500_000]);
        assert_eq!(list.backwards(list.0.last()).unwrap_err().cause(), Cause::UsedTwice);
    });
}

#[test]
fn recursion_over_a_million_data() {
    struct Numbers(Vec<u64>);
    sid! {
        impl Numbers {
            fn total(; sum: u64) <= even(&self.0; sum);
            even(rest: &[u64]; sum: u64) <= emp : { rest.is_empty(), sum = 0 } | odd(&rest[1..]; more) : { sum = more + rest[0] };
            odd(rest: &[u64]; sum: u64) <= emp : { rest.is_empty(), sum = 0 } | even(&rest[1..]; more) : { sum = more + 2 * rest[0] };
        }
    }
    on_a_default_thread(|| assert_eq!(Numbers(vec![1; 1_000_000]).total().unwrap(), 1_500_000));
}

#[test]
fn groups_that_nest_share_one_bound_on_the_stack() {
    #[derive(Default)]
    struct Node {
        inner: Option<Box<Node>>,
        left: Option<Box<Node>>,
        right: Option<Box<Node>>,
    }
    macro_rules! nested {
        ($($name:ident $inner:ident,)*) => {
            sid! {
                impl Node {
                    location Ptr -> Node;
                    fn valid() <= a(self, [0; 200]);
                    $($name(x: Ptr, data: [u8; 200]) <= emp : { x = null }
                        | x -> Node { inner, left, right } * $name(left, data) * $inner(inner, data) * $name(right, data);)*
                    last(x: Ptr, _data: [u8; 200]) <= emp : { x = null };
                }
            }
        };
    }
    nested!(a b, b c, c d, d e, e f, f last,);
    // Each tree is deep, and a little below its root hangs one of the next kind.
    fn tree(kinds: usize, depth: usize) -> Option<Box<Node>> {
        let inner =
            |at: usize| kinds.checked_sub(1).and_then(|fewer| tree(fewer, if at + 12 == depth { 400 } else { 0 }));
        (0..depth).fold(None, |left, at| Some(Box::new(Node { inner: inner(at), left, right: None })))
    }
    let root: &Node = Box::leak(tree(5, 400).unwrap());
    let thread = std::thread::Builder::new().stack_size(96 << 10).spawn(|| root.valid().is_ok());
    assert!(thread.unwrap().join().unwrap());
}
