//! The nodes of one location type that a pass has used, and those that it must use.

use crate::support::addresses::{AddressSet, condensed};
use crate::support::rarely;
use core::marker::PhantomData;

/// The nodes of a thread before any is watched for. Most small checks end sooner.
const UNWATCHED: usize = 32;

/// The nodes of type `N` that a pass has used. A pass either marks them all, or takes them all in one
/// of the ways that need no marks.
pub struct Nodes<N> {
    /// How many there are.
    pub count: usize,
    marks: Option<AddressSet>,
    /// The address that a pass without marks watches for, and the count at which Brent's method renews it.
    watched: usize,
    limit: usize,
    ty: PhantomData<fn(N)>,
}

impl<N> Nodes<N> {
    /// None.
    #[inline(always)]
    pub fn none() -> Self {
        const { assert!(size_of::<N>() > 0, "a node needs an address of its own, so it cannot be zero-sized") };
        Nodes { count: 0, marks: None, watched: 0, limit: UNWATCHED, ty: PhantomData }
    }

    /// Marks a node, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, address: usize) -> bool {
        let is_new = self.marks.get_or_insert_default().insert(condensed::<N>(address));
        self.count += is_new as usize;
        is_new
    }

    /// Counts a node, and says whether it is the first or another.
    #[inline(always)]
    pub fn differs_from_first(&mut self, address: usize) -> bool {
        if self.count == 0 {
            self.watched = address;
        } else if address == self.watched {
            return false;
        }
        self.count += 1;
        true
    }

    /// Counts the next node of a thread. If it has a cycle, false comes within about three times its length.
    #[inline(always)]
    pub fn extends_thread(&mut self, address: usize) -> bool {
        if address == self.watched {
            return false;
        }
        if self.count >= self.limit {
            rarely();
            self.watched = address;
            self.limit = 2 * self.count + 1;
        }
        self.count += 1;
        true
    }
}

/// The nodes that `all` lists. Unlike those that are used, they are compared with links that may
/// point anywhere, even into a node, so no bit of their address can be left out.
pub struct Listed<N> {
    nodes: Option<AddressSet>,
    ty: PhantomData<fn(N)>,
}

impl<N> Listed<N> {
    /// None.
    #[inline(always)]
    pub fn none() -> Self {
        Listed { nodes: None, ty: PhantomData }
    }

    /// Adds a node.
    #[inline]
    pub fn insert(&mut self, address: usize) {
        self.nodes.get_or_insert_default().insert(address / align_of::<N>());
    }

    /// Whether a listed node starts at this address.
    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        let is_aligned = address.is_multiple_of(align_of::<N>());
        is_aligned && self.nodes.as_ref().is_some_and(|nodes| nodes.contains(address / align_of::<N>()))
    }

    /// The number of nodes.
    #[inline]
    pub fn count(&self) -> usize {
        self.nodes.as_ref().map_or(0, AddressSet::len)
    }
}
