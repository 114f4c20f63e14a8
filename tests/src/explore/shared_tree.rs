//! A search tree of `Rc<RefCell>` nodes, with weak links to parents.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

type Link<K> = Option<Rc<RefCell<Node<K>>>>;

struct Node<K> {
    key: K,
    parent: Weak<RefCell<Node<K>>>,
    left: Link<K>,
    right: Link<K>,
}

/// A set of keys.
#[derive(Default)]
pub struct SharedTree<K> {
    root: Link<K>,
}

sid::sid! {
    impl<K: Ord> SharedTree<K> {
        location Ptr -> Node<K>;

        /// The keys are in order, and each node points to its parent.
        pub fn valid() <= tree(self.root, null, None, None);

        tree(x: Ptr, up: Ptr, low: Option<&K>, high: Option<&K>) <= emp : { x = null }
            | exists l r. x -> Node { key, parent: up, left: l, right: r }
                * tree(l, x, low, Some(key)) * tree(r, x, Some(key), high)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high) };
    }
}

fn insert<K: Ord>(link: &mut Link<K>, key: K, parent: Weak<RefCell<Node<K>>>) {
    let Some(shared) = link else {
        *link = Some(Rc::new(RefCell::new(Node { key, parent, left: None, right: None })));
        return;
    };
    let node = &mut *shared.borrow_mut();
    if key != node.key {
        insert(if key < node.key { &mut node.left } else { &mut node.right }, key, Rc::downgrade(shared));
    }
}

/// Takes out a node with at most one child, and gives its key.
fn unlink<K>(link: &mut Link<K>) -> Option<K> {
    let node = Rc::into_inner(link.take()?)?.into_inner();
    *link = node.left.or(node.right);
    if let Some(child) = link {
        child.borrow_mut().parent = node.parent;
    }
    Some(node.key)
}

fn take_least<K>(link: &mut Link<K>) -> Option<K> {
    let below = take_least(&mut link.as_ref()?.borrow_mut().left);
    below.or_else(|| unlink(link))
}

fn remove<K: Ord>(link: &mut Link<K>, key: &K) {
    {
        let Some(shared) = link else { return };
        let node = &mut *shared.borrow_mut();
        if *key != node.key {
            return remove(if *key < node.key { &mut node.left } else { &mut node.right }, key);
        }
        if node.left.is_some() && node.right.is_some() {
            node.key = take_least(&mut node.right).unwrap();
            return;
        }
    }
    unlink(link);
}

impl<K: Ord> SharedTree<K> {
    /// Adds a key.
    pub fn insert(&mut self, key: K) {
        insert(&mut self.root, key, Weak::new());
    }

    /// Removes a key. A node with two children takes that of its successor.
    pub fn remove(&mut self, key: &K) {
        remove(&mut self.root, key);
    }
}
