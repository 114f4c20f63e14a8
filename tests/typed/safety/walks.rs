//! Each walk and each pass, on nodes that a condition tries to free while it has a reference into another.
#![forbid(unsafe_code)]

use crate::{TEXT, survive};
use sid::{Cause, sid};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

type Link = Rc<RefCell<Node>>;
type Memo<'a> = Rc<Cell<&'a str>>;

struct Node {
    text: String,
    children: Vec<Link>,
}

struct Tree {
    root: Link,
    nodes: Vec<Weak<RefCell<Node>>>,
    panics: bool,
}

impl Tree {
    /// A spine with a leaf at each node, which is deeper than recursion goes unless it is short.
    fn new(depth: usize, panics: bool) -> Tree {
        let mut nodes = Vec::new();
        let mut node = |children| {
            let node = Rc::new(RefCell::new(Node { text: TEXT.into(), children }));
            nodes.push(Rc::downgrade(&node));
            node
        };
        let mut root = node(vec![]);
        for _ in 0..depth {
            let leaf = node(vec![]);
            root = node(vec![leaf, root]);
        }
        Tree { root, nodes, panics }
    }

    /// Frees the text of the deepest node if it can, and then reads the last text that a rule has noted.
    fn meddle(&self, memo: &Memo<'_>) -> bool {
        if let Ok(mut node) = self.nodes[0].upgrade().unwrap().try_borrow_mut() {
            node.text = String::new();
        }
        memo.get() == TEXT
    }

    fn note<'a>(&self, memo: &Memo<'a>, text: &'a str, is_leaf: bool) -> bool {
        assert!(!(self.panics && is_leaf && self.nodes[0].upgrade().unwrap().try_borrow_mut().is_err()), "on purpose");
        memo.set(text);
        true
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let nodes: Vec<Link> = self.nodes.iter().filter_map(Weak::upgrade).collect();
        nodes.iter().for_each(|node| node.borrow_mut().children.clear());
    }
}

sid! {
    impl Tree {
        location Ptr -> Node;

        fn recursion(size: usize) <= tree(self.root, memo.clone(); n) : { let memo = Memo::default(), n == size && self.meddle(&memo) };
        tree(x: Ptr, memo: Memo<'_>; n: usize)
            <= x -> Node { text, children } : { children.is_empty(), self.note(&memo, text, true), n = 1 }
             | x -> Node { text, children } * for child in children { tree(child, memo.clone(); texts) }
                : { self.note(&memo, text, false), n = 1 + texts.iter().sum::<usize>() };

        fn in_a_loop(size: usize) <= spine(self.root, memo.clone(); n) : { let memo = Memo::default(), 2 * n - 1 == size && self.meddle(&memo) };
        spine(x: Ptr, memo: Memo<'_>; n: usize) <= emp : { x = null, n = 0 }
            | x -> Node { text, children } * spine(children.last(), memo; below)
                : { self.note(&memo, text, children.is_empty()), n = below + 1 };
    }
}

#[test]
fn every_pass_of_every_walk() {
    for (depth, method) in
        [3, 600].into_iter().flat_map(|depth| [(depth, Tree::recursion as fn(&_, _) -> _), (depth, Tree::in_a_loop)])
    {
        let (tree, size) = (Tree::new(depth, false), 2 * depth + 1);
        method(&tree, size).unwrap();
        // A node that has a clone makes the fast pass fall back on marks, and a wrong size has the others run.
        let _clone = tree.nodes[0].upgrade();
        method(&tree, size).unwrap();
        assert_eq!(method(&tree, size + 1).unwrap_err().cause(), Cause::FalseCondition);
        assert!(survive(|| method(&Tree::new(depth, true), size)).is_none());
    }
}

#[test]
fn a_message_looks_at_nodes_that_try_to_free_themselves() {
    /// Its `Debug` empties the cell that is the only owner of its node.
    struct Trap(Weak<RefCell<Option<Rc<Item>>>>, String);
    impl std::fmt::Debug for Trap {
        fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            drop(self.0.upgrade().unwrap().try_borrow_mut().map(|mut owner| owner.take()));
            self.1.fmt(out)
        }
    }
    struct Item(Trap, Weak<Item>);
    struct Items(Vec<Weak<Item>>, bool);
    sid! {
        impl Items {
            location Ptr -> Item { all: &self.0 }
            #[allow(unestablished)]
            fn valid() <= exists n. self.0[0] -> Item(trap, n) * rest(n) : { self.1, !trap.1.is_empty() };
            rest(x: Ptr) <= emp : { x != null } | x -> _;
        }
    }
    for leaks in [false, true] {
        let owners: [Rc<RefCell<Option<Rc<Item>>>>; 2] = Default::default();
        let mut items = Items(Vec::new(), leaks);
        for owner in &owners {
            let item =
                Rc::new(Item(Trap(Rc::downgrade(owner), TEXT.into()), items.0.last().cloned().unwrap_or_default()));
            items.0.insert(0, Rc::downgrade(&item));
            *owner.borrow_mut() = Some(item);
        }
        // The second node is only left over, or only previewed.
        let kept = owners[1].borrow();
        assert!(items.valid().is_err() && owners[0].borrow().is_none());
        drop(kept);
    }
}
