//! Fetching a subtree before the walk gets there.
//!
//! A walk that goes depth first knows too few of its next nodes to wait for many at once. So on a large heap, a scout
//! goes breadth first over the subtree that the walk is about to enter, and asks for each node. Nothing can tell that
//! it has been there: it is safe Rust, runs no code of the user's, and follows no link that has a cell or a lock.

use super::prefetch::prefetch;
use crate::support::stack::{Buffer, Stack};
use alloc::{boxed::Box, rc::Rc, sync::Arc, vec::Vec};
use core::{marker::PhantomData, ptr};

/// The bytes of nodes that a check uses before it takes them not to fit the caches.
const CACHED: usize = 3 << 20;
/// The most nodes of one trip, and what the shortest is charged.
const TRIP: usize = 256;
const LEAST_CHARGE: usize = 64;
/// The nodes that trips may visit for each that the walk uses. A balanced tree needs two or three, and a
/// tree that is nearly a list would take a whole trip for each.
const CREDIT: usize = 6;
/// Where nodes lie in order, the processor finds them by itself. The scout then rests for so many.
const REST: usize = 8192;

/// The nodes that a trip has asked for.
pub struct Found<'b, 'n, N>(Stack<'b, &'n N, { TRIP * size_of::<usize>() }>);

impl<'n, N> Found<'_, 'n, N> {
    #[inline(always)]
    fn add(&mut self, node: &'n N) {
        if self.0.height() < TRIP {
            prefetch::<N>(ptr::from_ref(node).addr());
            self.0.push(node);
        }
    }

    /// Whether they are enough to tell that they lie close together.
    fn are_in_order(&self) -> bool {
        let addresses = self.0.above(0).iter().map(|&node| ptr::from_ref(node).addr());
        let (low, high) = addresses.fold((usize::MAX, 0), |(low, high), it| (low.min(it), high.max(it)));
        self.0.height() >= 8 && (high - low) / self.0.height() / 16 <= size_of::<N>()
    }
}

/// When the next trip is due.
pub struct Scout {
    /// The number of used nodes from which on it is.
    pub due: usize,
    spent: usize,
}

impl Scout {
    /// That of a pass over nodes `N`.
    #[inline(always)]
    pub const fn new<N>() -> Scout {
        Scout { due: const { CACHED / (size_of::<N>() | 1) }, spent: 0 }
    }

    /// Goes over the top of the subtree at `root`, which is the next after so many `used` nodes.
    #[cold]
    #[inline(never)]
    pub fn trip<'n, N>(&mut self, used: usize, root: &'n N, children: impl Fn(&'n N, &mut Found<'_, 'n, N>)) {
        let buffer = &mut Buffer::uninit();
        let (mut found, mut visited) = (Found(Stack::new(buffer)), 0);
        found.0.push(root);
        while visited < found.0.height() && found.0.height() < TRIP {
            children(found.0.above(visited)[0], &mut found);
            visited += 1;
        }
        let is_whole = visited == found.0.height();
        let covered = if !is_whole {
            1
        } else if found.are_in_order() {
            REST
        } else {
            visited
        };
        self.spent = self.spent.saturating_add(visited.max(LEAST_CHARGE));
        self.due = used.saturating_add(covered).max(self.spent / CREDIT);
    }
}

/// A field whose nodes safe code can read without a trace.
pub trait Plain<N> {
    /// Adds them to a trip.
    fn add_to<'n>(&'n self, found: &mut Found<'_, 'n, N>);
}

macro_rules! fields {
    (pointers: $($pointer:ty),*; containers: $([$($generics:tt)*] $container:ty),*) => {
        $(impl<N> Plain<N> for $pointer {
            #[inline(always)]
            fn add_to<'n>(&'n self, found: &mut Found<'_, 'n, N>) {
                found.add(self);
            }
        })*

        $(impl<N, L: Plain<N>, $($generics)*> Plain<N> for $container {
            #[inline(always)]
            fn add_to<'n>(&'n self, found: &mut Found<'_, 'n, N>) {
                self.iter().take(TRIP).for_each(|link| link.add_to(found));
            }
        })*
    };
}

fields! {
    pointers: &N, Box<N>, Rc<N>, Arc<N>;
    containers: [] Option<L>, [] Vec<L>, [] Box<[L]>, [const LEN: usize] [L; LEN]
}

/// A field that may lead to nodes `N`.
pub struct ChildrenOf<'n, L: ?Sized, N>(pub &'n L, pub PhantomData<N>);

/// For a reference to a [`ChildrenOf`].
pub trait Children<'n, N> {
    /// Adds them to a trip, if the field is plain.
    #[inline(always)]
    fn __sid_scout(&self, _: &mut Found<'_, 'n, N>) {}
}

impl<'n, N, L: Plain<N>> Children<'n, N> for ChildrenOf<'n, L, N> {
    #[inline(always)]
    fn __sid_scout(&self, found: &mut Found<'_, 'n, N>) {
        self.0.add_to(found);
    }
}

impl<'n, N, L: ?Sized> Children<'n, N> for &ChildrenOf<'n, L, N> {}

#[test]
fn it_works_only_where_that_pays_and_in_linear_time() {
    use core::cell::Cell;

    struct Node([Option<Box<Node>>; 2]);

    /// The nodes that a walk uses, and those that its scout visits.
    fn walk(root: &Node) -> (usize, usize) {
        let (mut scout, mut pending, mut used, visits) =
            (Scout { due: 0, spent: 0 }, Vec::from([root]), 0, Cell::new(0));
        while let Some(node) = pending.pop() {
            if used >= scout.due {
                scout.trip(used, node, |node, found| {
                    visits.set(visits.get() + 1);
                    node.0.add_to(found);
                });
            }
            used += 1;
            pending.extend(node.0.iter().rev().flatten().map(|child| &**child));
        }
        (used, visits.get())
    }

    /// A complete tree, from boxes that lie in their order or far apart.
    fn tree(height: u32, stride: usize) -> Box<Node> {
        fn build(height: u32, take: &mut impl FnMut() -> Box<Node>) -> Box<Node> {
            let mut node = take();
            node.0 = [(); 2].map(|()| (height > 1).then(|| build(height - 1, take)));
            node
        }
        let mut boxes = Vec::from_iter((0..1 << height).map(|_| Some(Box::new(Node([None, None])))));
        boxes.sort_by_key(|node| node.as_deref().map(ptr::from_ref));
        let mut places = (0..).map(|at| at * stride % (1 << height));
        build(height, &mut || boxes[places.next().unwrap()].take().unwrap())
    }

    let [(used, scattered), (_, in_order)] = [40_503, 1].map(|stride| walk(&tree(16, stride)));
    assert!((used..CREDIT * used).contains(&scattered), "{scattered}");
    assert!(in_order < used / 4, "{in_order}");

    let list = (0..2000).fold(Node([None, None]), |next, _| Node([Some(Box::new(next)), None]));
    let (used, visits) = walk(&list);
    assert!(visits <= CREDIT * used + 2 * TRIP, "{visits}");
}
