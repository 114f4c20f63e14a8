//! A search tree of boxes, with no balance.

use crate::explore::cloning::State;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

type Link<K> = Option<Box<Node<K>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node<K> {
    key: K,
    left: Link<K>,
    right: Link<K>,
}

/// A set of keys.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct SearchTree<K> {
    root: Link<K>,
}

sid::sid! {
    impl<K: Ord> SearchTree<K> {
        location Ptr -> Node<K>;

        /// The keys are in order.
        pub fn valid() <= tree(self.root, None, None);

        tree(x: Ptr, low: Option<&K>, high: Option<&K>) <= emp : { x = null }
            | exists l r. x -> Node { key, left: l, right: r } * tree(l, low, Some(key)) * tree(r, Some(key), high)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high) };
    }
}

/// The link that has `key`, or would have it.
fn place<'a, K: Ord>(link: &'a mut Link<K>, key: &K) -> &'a mut Link<K> {
    match (link.as_ref().map(|node| key.cmp(&node.key)), link) {
        (Some(Ordering::Less), Some(node)) => place(&mut node.left, key),
        (Some(Ordering::Greater), Some(node)) => place(&mut node.right, key),
        (_, link) => link,
    }
}

fn take_least<K>(link: &mut Link<K>) -> Option<K> {
    take_least(&mut link.as_mut()?.left).or_else(|| {
        let node = link.take()?;
        *link = node.right;
        Some(node.key)
    })
}

impl<K: Ord> SearchTree<K> {
    /// Adds a key.
    pub fn insert(&mut self, key: K) {
        place(&mut self.root, &key).get_or_insert_with(|| Box::new(Node { key, left: None, right: None }));
    }

    /// Removes a key. A node with two children takes that of its successor.
    pub fn remove(&mut self, key: &K) {
        let link = place(&mut self.root, key);
        let Some(node) = link else { return };
        if node.left.is_some() && node.right.is_some() {
            node.key = take_least(&mut node.right).unwrap();
        } else {
            *link = node.left.take().or(node.right.take());
        }
    }
}

impl<K: Clone + Eq + Hash> State for SearchTree<K> {
    fn feed(&self, hasher: &mut impl Hasher) {
        self.root.hash(hasher);
    }
}
