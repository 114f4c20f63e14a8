//! An AVL tree.

use crate::explore::cloning::State;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

type Link<K> = Option<Box<Node<K>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node<K> {
    key: K,
    height: u8,
    left: Link<K>,
    right: Link<K>,
}

/// A set of keys.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Avl<K> {
    root: Link<K>,
}

sid::sid! {
    impl<K: Ord> Avl<K> {
        location Ptr -> Node<K>;

        /// The keys are in order, and the heights are right and balanced.
        pub fn valid() <= avl(self.root, None, None; _);

        avl(x: Ptr, low: Option<&K>, high: Option<&K>; height: u8) <= emp : { x = null, height = 0 }
            | exists l r. x -> Node { key, height, left: l, right: r }
                * avl(l, low, Some(key); hl) * avl(r, Some(key), high; hr)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high),
                    hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr) };
    }
}

impl<K> Node<K> {
    fn child(&mut self, is_right: bool) -> &mut Link<K> {
        if is_right { &mut self.right } else { &mut self.left }
    }

    fn height_of(&mut self, is_right: bool) -> u8 {
        self.child(is_right).as_ref().map_or(0, |child| child.height)
    }

    fn measure(&mut self) {
        self.height = 1 + self.height_of(false).max(self.height_of(true));
    }
}

/// Puts the child on this side in the node's place.
fn lift<K>(node: &mut Box<Node<K>>, side: bool) {
    let mut other = node.child(side).take().unwrap();
    *node.child(side) = other.child(!side).take();
    node.measure();
    std::mem::swap(node, &mut other);
    *node.child(!side) = Some(other);
    node.measure();
}

fn balance<K>(node: &mut Box<Node<K>>) {
    node.measure();
    let side = node.height_of(true) > node.height_of(false);
    if node.height_of(side) > node.height_of(!side) + 1 {
        let child = node.child(side).as_mut().unwrap();
        if child.height_of(!side) > child.height_of(side) {
            lift(child, !side);
        }
        lift(node, side);
    }
}

fn insert<K: Ord>(link: &mut Link<K>, key: K) {
    match link {
        None => *link = Some(Box::new(Node { key, height: 1, left: None, right: None })),
        Some(node) if node.key == key => {}
        Some(node) => {
            insert(node.child(key > node.key), key);
            balance(node);
        }
    }
}

fn take_least<K>(link: &mut Link<K>) -> Option<K> {
    let node = link.as_mut()?;
    if let Some(key) = take_least(&mut node.left) {
        balance(node);
        return Some(key);
    }
    let node = link.take()?;
    *link = node.right;
    Some(node.key)
}

fn remove<K: Ord>(link: &mut Link<K>, key: &K) {
    let Some(node) = link else { return };
    match key.cmp(&node.key) {
        Ordering::Equal if node.left.is_none() || node.right.is_none() => {
            *link = node.left.take().or(node.right.take());
            return;
        }
        Ordering::Equal => node.key = take_least(&mut node.right).unwrap(),
        order => remove(node.child(order.is_gt()), key),
    }
    balance(node);
}

impl<K: Ord> Avl<K> {
    /// Adds a key.
    pub fn insert(&mut self, key: K) {
        insert(&mut self.root, key);
    }

    /// Removes a key. A node with two children takes that of its successor.
    pub fn remove(&mut self, key: &K) {
        remove(&mut self.root, key);
    }
}

impl<K: Clone + Eq + Hash> State for Avl<K> {
    fn feed(&self, hasher: &mut impl Hasher) {
        self.root.hash(hasher);
    }
}
