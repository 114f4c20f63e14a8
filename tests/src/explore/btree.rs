//! A B-tree of one to three keys a page, which splits and merges on the way down.

use crate::explore::cloning::State;
use std::hash::{Hash, Hasher};

/// A mistake that the tree can be told to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The key that a split lifts is not tested for being the new one.
    MedianInsertedAgain,
    /// A root that a merge has emptied stays.
    EmptyRootKept,
    /// The child that comes with a key from the left sibling is put last. That takes three levels.
    BorrowedChildPutLast,
    /// A merge puts the right page's children first. That takes three levels.
    MergeSwapsChildren,
    /// A removal from a root with children says that the key was not there.
    RootRemovalDenied,
    /// The length is kept in seven bits.
    NarrowLength,
    /// A look-up gives up after six levels. A tree with seven has 127 keys or more.
    ShallowLookUp,
}

const B: usize = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Page<K> {
    keys: Vec<K>,
    children: Vec<Page<K>>,
}

/// A set of keys.
#[derive(Clone, PartialEq, Eq)]
pub struct BTree<K> {
    root: Page<K>,
    len: usize,
    fault: Option<Fault>,
}

sid::sid! {
    impl<K: Ord> BTree<K> {
        location Ptr -> Page<K>;

        /// The keys are in order and counted, no page has too few or too many, and all leaves are on one level.
        pub fn valid() <= page(self.root, usize::from(!self.root.children.is_empty()), None, None; _, self.len);

        page(x: Ptr, fewest: usize, low: Option<&K>, high: Option<&K>; depth: u32, size: usize)
            <= x -> Page { keys, children } * for (i, child) in children.iter().enumerate() {
                   page(child, B - 1, keys[..i].last().or(low), keys.get(i).or(high); depths, sizes)
               } : { (fewest..2 * B).contains(&keys.len()), children.is_empty() || children.len() == keys.len() + 1,
                     low.into_iter().chain(keys).chain(high).is_sorted_by(|a, b| a < b),
                     depths.iter().all(|d| *d == depths[0]), depth = depths.first().map_or(0, |d| d + 1),
                     size = keys.len() + sizes.iter().sum::<usize>() };
    }
}

impl<K: Ord + Clone> Page<K> {
    const EMPTY: Self = Page { keys: Vec::new(), children: Vec::new() };

    fn is_full(&self) -> bool {
        self.keys.len() == 2 * B - 1
    }

    fn split(&mut self, at: usize) {
        let left = &mut self.children[at];
        let right =
            Page { keys: left.keys.split_off(B), children: left.children.split_off(B.min(left.children.len())) };
        self.keys.insert(at, left.keys.pop().unwrap());
        self.children.insert(at + 1, right);
    }

    fn insert(&mut self, key: K, fault: Option<Fault>) -> bool {
        let Err(mut at) = self.keys.binary_search(&key) else { return false };
        if self.children.is_empty() {
            self.keys.insert(at, key);
            return true;
        }
        if self.children[at].is_full() {
            self.split(at);
            if key == self.keys[at] && fault != Some(Fault::MedianInsertedAgain) {
                return false;
            }
            at += usize::from(key > self.keys[at]);
        }
        self.children[at].insert(key, fault)
    }

    /// Gives this child a key to spare, from a sibling or by a merge.
    fn fill(&mut self, at: usize, fault: Option<Fault>) {
        if at > 0 && self.children[at - 1].keys.len() >= B {
            let [left, page] = self.children.get_disjoint_mut([at - 1, at]).unwrap();
            page.keys.insert(0, std::mem::replace(&mut self.keys[at - 1], left.keys.pop().unwrap()));
            let place = if fault == Some(Fault::BorrowedChildPutLast) { page.children.len() } else { 0 };
            page.children.splice(place..place, left.children.pop());
        } else if self.children.get(at + 1).is_some_and(|right| right.keys.len() >= B) {
            let [page, right] = self.children.get_disjoint_mut([at, at + 1]).unwrap();
            page.keys.push(std::mem::replace(&mut self.keys[at], right.keys.remove(0)));
            page.children.extend(right.children.drain(..right.children.len().min(1)));
        } else {
            let at = at.min(self.keys.len() - 1);
            let (right, left) = (self.children.remove(at + 1), &mut self.children[at]);
            left.keys.push(self.keys.remove(at));
            left.keys.extend(right.keys);
            let place = if fault == Some(Fault::MergeSwapsChildren) { 0 } else { left.children.len() };
            left.children.splice(place..place, right.children);
        }
    }

    fn least(&self) -> &K {
        self.children.first().map_or_else(|| &self.keys[0], Page::least)
    }

    fn remove(&mut self, key: &K, fault: Option<Fault>) -> bool {
        if self.children.is_empty() {
            return self.keys.binary_search(key).map(|at| self.keys.remove(at)).is_ok();
        }
        let mut below = self.keys.partition_point(|other| other <= key);
        if self.children[below].keys.len() < B {
            self.fill(below, fault);
            below = self.keys.partition_point(|other| other <= key);
        }
        let Ok(at) = self.keys.binary_search(key) else { return self.children[below].remove(key, fault) };
        self.keys[at] = self.children[below].least().clone();
        self.children[below].remove(&self.keys[at], fault)
    }

    /// How many pages down the key is.
    fn level(&self, key: &K) -> Option<usize> {
        let Err(at) = self.keys.binary_search(key) else { return Some(0) };
        Some(1 + self.children.get(at)?.level(key)?)
    }
}

impl<K: Ord + Clone> BTree<K> {
    /// An empty tree, which makes this mistake.
    pub fn new(fault: Option<Fault>) -> Self {
        BTree { root: Page::EMPTY, len: 0, fault }
    }

    /// Adds a key, and says whether it is new.
    pub fn insert(&mut self, key: K) -> bool {
        if self.root.is_full() {
            let old = std::mem::replace(&mut self.root, Page::EMPTY);
            self.root.children.push(old);
            self.root.split(0);
        }
        let is_new = self.root.insert(key, self.fault);
        self.len += usize::from(is_new);
        if self.fault == Some(Fault::NarrowLength) {
            self.len &= 0x7f;
        }
        is_new
    }

    /// Removes a key, and says whether it was there.
    pub fn remove(&mut self, key: &K) -> bool {
        let is_denied = self.fault == Some(Fault::RootRemovalDenied)
            && !self.root.children.is_empty()
            && self.root.keys.contains(key);
        let was_there = self.root.remove(key, self.fault);
        if self.root.keys.is_empty() && self.fault != Some(Fault::EmptyRootKept) {
            self.root = self.root.children.pop().unwrap_or(Page::EMPTY);
        }
        self.len -= usize::from(was_there);
        was_there && !is_denied
    }

    /// Whether the key is there.
    pub fn contains(&self, key: &K) -> bool {
        self.root.level(key).is_some_and(|level| level < 6 || self.fault != Some(Fault::ShallowLookUp))
    }
}

impl<K: Clone + Eq + Hash> State for BTree<K> {
    fn feed(&self, hasher: &mut impl Hasher) {
        self.root.hash(hasher);
    }
}
