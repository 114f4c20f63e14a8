//! Nodes that are linked by raw pointers, and never freed.
#![allow(unsafe_code, reason = "the hand-written walks follow raw pointers")]

use super::{Blueprint, Layout, Structure};
use rustc_hash::FxHashSet;
use std::ptr;

pub struct Node {
    left: *const Node,
    right: *const Node,
    parent: *const Node,
    key: u32,
    is_red: bool,
}

/// A pointer for each location of the blueprint, null first.
fn nodes(blueprint: &Blueprint) -> Vec<*const Node> {
    let new = |&key| {
        Box::into_raw(Box::new(Node { left: ptr::null(), right: ptr::null(), parent: ptr::null(), key, is_red: false }))
    };
    let nodes: Vec<*mut Node> = [ptr::null_mut()].into_iter().chain(blueprint.keys.iter().map(new)).collect();
    for (location, links) in (1..).zip(&blueprint.shape.0) {
        // This colours any AVL tree as a red-black one.
        let is_red = blueprint.height(location).div_ceil(2) == blueprint.height(links[2]).div_ceil(2);
        let [left, right, parent] = links.map(|link| nodes[link as usize].cast_const());
        // SAFETY: the node was just made, and nothing else refers to it yet.
        let node = unsafe { nodes[location as usize].as_mut() }.expect("it is not null");
        *node = Node { left, right, parent, is_red, ..*node };
    }
    nodes.into_iter().map(<*mut Node>::cast_const).collect()
}

pub struct List {
    head: *const Node,
    tail: *const Node,
}

pub struct Tree(*const Node);

pub struct RedBlack(*const Node);

/// Its checks do not read the links to parents, and so need marks.
pub struct MarkedTree(*const Node);

sid::sid! {
    impl List {
        unsafe location Ptr -> Node;
        fn valid() <= list(self.head, null; self.tail);
        list(x: Ptr, before: Ptr; last: Ptr) <= emp : { x = null, last = before }
            | exists n. x -> Node { left: n, parent: before, .. } * list(n, x; last);
    }

    impl Tree {
        unsafe location Ptr -> Node;
        fn valid() <= tree(self.0, null);
        tree(x: Ptr, parent: Ptr) <= emp : { x = null }
            | exists l r. x -> Node { left: l, right: r, parent, .. } * tree(l, x) * tree(r, x);
    }

    impl MarkedTree {
        unsafe location Ptr -> Node;
        fn valid() <= tree(self.0);
        tree(x: Ptr) <= emp : { x = null } | exists l r. x -> Node { left: l, right: r, .. } * tree(l) * tree(r);
    }

    impl RedBlack {
        unsafe location Ptr -> Node;
        fn valid() <= tree(self.0, null, true, 0, u32::MAX; _);
        tree(x: Ptr, parent: Ptr, under_red: bool, low: u32, high: u32; black: u32) <= emp : { x = null, black = 0 }
            | exists l r. x -> Node { left: l, right: r, parent, key, is_red }
                * tree(l, x, *is_red, low, *key; below) * tree(r, x, *is_red, *key, high; below)
                : { low < *key && *key < high, !(under_red && *is_red), black = below + u32::from(!*is_red) };
    }
}

impl Structure for List {
    const NAME: &str = "raw doubly linked list";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::list;

    fn build(blueprint: &Blueprint) -> Self {
        let nodes = nodes(blueprint);
        List { head: nodes[blueprint.root as usize], tail: nodes[blueprint.last as usize] }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        let (mut at, mut before) = (self.head, ptr::null());
        // SAFETY: links are null or valid.
        while let Some(node) = unsafe { at.as_ref() } {
            if node.parent != before {
                return false;
            }
            (at, before) = (node.left, at);
        }
        before == self.tail
    }
}

impl Structure for Tree {
    const NAME: &str = "raw tree with parent links";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        Tree(nodes(blueprint)[blueprint.root as usize])
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn tree(at: *const Node, parent: *const Node) -> bool {
            // SAFETY: links are null or valid.
            let Some(node) = (unsafe { at.as_ref() }) else { return true };
            node.parent == parent
                && (node.left != node.right || node.left.is_null())
                && tree(node.left, at)
                && tree(node.right, at)
        }
        tree(self.0, ptr::null())
    }
}

impl Structure for RedBlack {
    const NAME: &str = "raw red-black tree";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        RedBlack(nodes(blueprint)[blueprint.root as usize])
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    /// The order of the keys rules out sharing.
    fn by_hand(&self) -> bool {
        fn black_height(at: *const Node, parent: *const Node, under_red: bool, low: u32, high: u32) -> Option<u32> {
            // SAFETY: links are null or valid.
            let Some(node) = (unsafe { at.as_ref() }) else { return Some(0) };
            if node.parent != parent || node.key <= low || high <= node.key || under_red && node.is_red {
                return None;
            }
            let left = black_height(node.left, at, node.is_red, low, node.key)?;
            let right = black_height(node.right, at, node.is_red, node.key, high)?;
            if left == right { Some(left + u32::from(!node.is_red)) } else { None }
        }
        black_height(self.0, ptr::null(), true, 0, u32::MAX).is_some()
    }
}

impl Structure for MarkedTree {
    const NAME: &str = "raw tree without parent links";
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::tree;

    fn build(blueprint: &Blueprint) -> Self {
        MarkedTree(Tree::build(blueprint).0)
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn tree(at: *const Node, seen: &mut FxHashSet<*const Node>) -> bool {
            // SAFETY: links are null or valid.
            let Some(node) = (unsafe { at.as_ref() }) else { return true };
            seen.insert(at) && tree(node.left, seen) && tree(node.right, seen)
        }
        tree(self.0, &mut FxHashSet::default())
    }
}
