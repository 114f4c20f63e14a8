//! A search tree of raw pointers, with links to parents.
#![allow(unsafe_code, reason = "the links are raw pointers")]

use std::ptr::null_mut;

struct Node<K> {
    key: K,
    parent: *mut Node<K>,
    left: *mut Node<K>,
    right: *mut Node<K>,
}

/// A set of keys. Each link is null, or leads to a leaked box that only this tree uses.
pub struct RawTree<K> {
    root: *mut Node<K>,
}

sid::sid! {
    impl<K: Ord> RawTree<K> {
        unsafe location Ptr -> Node<K>;

        /// The keys are in order, and each node points to its parent.
        pub fn valid() <= tree(self.root, null, None, None);

        tree(x: Ptr, up: Ptr, low: Option<&K>, high: Option<&K>) <= emp : { x = null }
            | exists l r. x -> Node { key, parent: up, left: l, right: r }
                * tree(l, x, low, Some(key)) * tree(r, x, Some(key), high)
                : { low.is_none_or(|low| low < key), high.is_none_or(|high| key < high) };
    }
}

impl<K> Default for RawTree<K> {
    fn default() -> Self {
        RawTree { root: null_mut() }
    }
}

impl<K: Ord> RawTree<K> {
    /// The link that has `key` or would have it, and the node in which that link is.
    fn place(&mut self, key: &K) -> (*mut *mut Node<K>, *mut Node<K>) {
        let (mut link, mut parent) = (&raw mut self.root, null_mut());
        // SAFETY: `link` is the root or a field of a live node, and is followed only if it is not null.
        unsafe {
            while !(*link).is_null() && (**link).key != *key {
                parent = *link;
                link = if *key < (*parent).key { &raw mut (*parent).left } else { &raw mut (*parent).right };
            }
        }
        (link, parent)
    }

    /// Adds a key.
    pub fn insert(&mut self, key: K) {
        let (link, parent) = self.place(&key);
        // SAFETY: `link` is the root or a field of a live node.
        let link = unsafe { &mut *link };
        if link.is_null() {
            *link = Box::into_raw(Box::new(Node { key, parent, left: null_mut(), right: null_mut() }));
        }
    }

    /// Removes a key. A node with two children takes that of its successor.
    pub fn remove(&mut self, key: &K) {
        let (mut link, _) = self.place(key);
        // SAFETY: only links that are not null are followed. The freed node has one link from its parent and at
        // most one from a child, and both are replaced.
        unsafe {
            let found = *link;
            if found.is_null() {
                return;
            }
            if !(*found).left.is_null() && !(*found).right.is_null() {
                link = &raw mut (*found).right;
                while !(**link).left.is_null() {
                    link = &raw mut (**link).left;
                }
                std::ptr::swap(&raw mut (*found).key, &raw mut (**link).key);
            }
            let gone = Box::from_raw(*link);
            *link = if gone.left.is_null() { gone.right } else { gone.left };
            if let Some(child) = (*link).as_mut() {
                child.parent = gone.parent;
            }
        }
    }
}

impl<K> Drop for RawTree<K> {
    fn drop(&mut self) {
        if !self.root.is_null() {
            // SAFETY: the node is a leaked box, and no other link down leads to it.
            let node = unsafe { Box::from_raw(self.root) };
            drop([RawTree { root: node.left }, RawTree { root: node.right }]);
        }
    }
}
