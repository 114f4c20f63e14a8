//! A red-black tree with the cases of CLRS, which it goes through on the way back from a recursion.

use crate::explore::cloning::State;
use std::hash::{Hash, Hasher};

/// A mistake that the tree can be told to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A root that recolouring has made red stays so.
    RootStaysRed,
    /// The left child of a right child is treated as an outer one.
    OneRotationForInnerChild,
    /// The sibling that replaces a parent is made black, whatever the parent was.
    SiblingLosesColour,
    /// After a red sibling is lifted, the new sibling's children are taken to be black.
    NephewsIgnoredAfterRotation,
    /// A loss of black height on the way to the successor is mended at one level only.
    SuccessorMendsOnce,
    /// The successor's node goes, but its key does not replace the removed one.
    SuccessorKeyNotMoved,
    /// Insertion has room for eleven ancestors, and mends nothing below. A tree that deep has 126 keys or more.
    ShortPath,
}

type Link<K> = Option<Box<Node<K>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node<K> {
    key: K,
    is_red: bool,
    left: Link<K>,
    right: Link<K>,
}

/// A set of keys.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct RedBlack<K> {
    root: Link<K>,
    fault: Option<Fault>,
}

sid::sid! {
    impl<K: Ord> RedBlack<K> {
        location Ptr -> Node<K>;

        /// The keys are in order, a red node has a black parent, and all paths have equally many black nodes.
        pub fn valid() <= tree(self.root, false, None, None; _);

        tree(x: Ptr, may_be_red: bool, low: Option<&K>, high: Option<&K>; blacks: u32) <= emp : { x = null, blacks = 0 }
            | exists l r. x -> Node { key, is_red, left: l, right: r }
                * tree(l, !is_red, low, Some(key); below) * tree(r, !is_red, Some(key), high; below)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high),
                    may_be_red || !is_red, blacks = below + u32::from(!is_red) };
    }
}

impl<K> Node<K> {
    fn link(&mut self, is_right: bool) -> &mut Link<K> {
        if is_right { &mut self.right } else { &mut self.left }
    }

    fn child(&mut self, side: bool) -> &mut Box<Node<K>> {
        self.link(side).as_mut().expect("the child is missing")
    }

    fn has_red(&mut self, side: bool) -> bool {
        self.link(side).as_ref().is_some_and(|child| child.is_red)
    }
}

/// Puts the child on this side in the node's place, and swaps their colours.
fn lift<K>(node: &mut Box<Node<K>>, side: bool) {
    let mut other = node.link(side).take().expect("the child is missing");
    *node.link(side) = other.link(!side).take();
    std::mem::swap(&mut node.is_red, &mut other.is_red);
    std::mem::swap(node, &mut other);
    *node.link(!side) = Some(other);
}

/// Mends a red child on this side that has a red child.
fn mend_reds<K>(node: &mut Box<Node<K>>, side: bool, fault: Option<Fault>) {
    let parent = node.child(side);
    let is_inner = parent.has_red(!side);
    if !parent.is_red || !(is_inner || parent.has_red(side)) {
        return;
    }
    if node.has_red(!side) {
        (node.child(false).is_red, node.child(true).is_red, node.is_red) = (false, false, true);
        return;
    }
    if is_inner && !(side && fault == Some(Fault::OneRotationForInnerChild)) {
        lift(node.child(side), !side);
    }
    lift(node, side);
}

/// Gives the number of the new node's ancestors, unless the key was there.
fn insert<K: Ord>(link: &mut Link<K>, key: K, depth: usize, fault: Option<Fault>) -> Option<usize> {
    let Some(node) = link else {
        *link = Some(Box::new(Node { key, is_red: depth > 0, left: None, right: None }));
        return Some(depth);
    };
    let side = (key != node.key).then(|| key > node.key)?;
    let ancestors = insert(node.link(side), key, depth + 1, fault)?;
    if ancestors <= 11 || fault != Some(Fault::ShortPath) {
        mend_reds(node, side, fault);
    }
    Some(ancestors)
}

/// Mends a side that lacks a black node, and says whether the whole subtree now does.
fn mend_lack<K>(node: &mut Box<Node<K>>, side: bool, fault: Option<Fault>) -> bool {
    if node.has_red(!side) {
        lift(node, !side);
        let parent = node.child(side);
        if fault != Some(Fault::NephewsIgnoredAfterRotation) {
            return mend_lack(parent, side, fault);
        }
        (parent.child(!side).is_red, parent.is_red) = (true, false);
        return false;
    }
    let sibling = node.child(!side);
    if !sibling.has_red(!side) {
        if !sibling.has_red(side) {
            sibling.is_red = true;
            return !std::mem::take(&mut node.is_red);
        }
        lift(sibling, side);
    }
    lift(node, !side);
    node.child(!side).is_red = false;
    node.is_red &= fault != Some(Fault::SiblingLosesColour);
    false
}

/// Takes out a node with at most one child. Gives its key, and whether a black node is now lacking.
fn unlink<K>(link: &mut Link<K>) -> (K, bool) {
    let node = link.take().unwrap();
    *link = node.left.or(node.right);
    (node.key, !node.is_red && !link.as_mut().is_some_and(|child| std::mem::take(&mut child.is_red)))
}

fn take_least<K>(link: &mut Link<K>, fault: Option<Fault>) -> (K, bool) {
    let Some(node) = link.as_mut().filter(|node| node.left.is_some()) else { return unlink(link) };
    let (key, lacks) = take_least(&mut node.left, fault);
    (key, lacks && mend_lack(node, false, fault) && fault != Some(Fault::SuccessorMendsOnce))
}

/// Says whether a black node is now lacking, if the key was there.
fn remove<K: Ord>(link: &mut Link<K>, key: &K, fault: Option<Fault>) -> Option<bool> {
    let node = link.as_mut()?;
    let side = *key >= node.key;
    let lacks = if *key != node.key {
        remove(node.link(side), key, fault)?
    } else if node.left.is_none() || node.right.is_none() {
        return Some(unlink(link).1);
    } else {
        let (successor, lacks) = take_least(&mut node.right, fault);
        if fault != Some(Fault::SuccessorKeyNotMoved) {
            node.key = successor;
        }
        lacks
    };
    Some(lacks && mend_lack(node, side, fault))
}

impl<K: Ord> RedBlack<K> {
    /// An empty tree, which makes this mistake.
    pub fn new(fault: Option<Fault>) -> Self {
        RedBlack { root: None, fault }
    }

    /// Adds a key, and says whether it is new.
    pub fn insert(&mut self, key: K) -> bool {
        let is_new = insert(&mut self.root, key, 0, self.fault).is_some();
        self.root.as_mut().unwrap().is_red &= self.fault == Some(Fault::RootStaysRed);
        is_new
    }

    /// Removes a key, and says whether it was there. A node with two children takes that of its successor.
    pub fn remove(&mut self, key: &K) -> bool {
        remove(&mut self.root, key, self.fault).is_some()
    }

    /// Whether the key is there.
    pub fn contains(&self, key: &K) -> bool {
        let mut link = &self.root;
        while let Some(node) = link.as_ref().filter(|node| node.key != *key) {
            link = if *key < node.key { &node.left } else { &node.right };
        }
        link.is_some()
    }
}

impl<K: Clone + Eq + Hash> State for RedBlack<K> {
    fn feed(&self, hasher: &mut impl Hasher) {
        self.root.hash(hasher);
    }
}
