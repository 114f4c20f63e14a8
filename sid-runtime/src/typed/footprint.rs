//! The nodes of one location type that a pass has used, and those that it must use.

use crate::support::addresses::{AddressSet, condensed};
use core::marker::PhantomData;

/// A set of nodes of type `N`, by address.
pub struct Nodes<N>(AddressSet, PhantomData<fn(N)>);

impl<N> Default for Nodes<N> {
    #[inline]
    fn default() -> Self {
        const { assert!(size_of::<N>() > 0, "a node needs an address of its own, so it cannot be zero-sized") };
        Nodes(AddressSet::default(), PhantomData)
    }
}

impl<N> Nodes<N> {
    /// Adds a node, and says whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, address: usize) -> bool {
        self.0.insert(condensed::<N>(address))
    }

    /// Whether the set has this node.
    #[inline(always)]
    pub fn contains(&self, address: usize) -> bool {
        self.0.contains(condensed::<N>(address))
    }

    /// The number of nodes.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

/// The nodes that `all` lists. Unlike those that are used, they are compared with links that may
/// point anywhere, even into a node, so no bit of their address can be left out.
pub struct Listed<N> {
    nodes: AddressSet,
    ty: PhantomData<fn(N)>,
}

impl<N> Default for Listed<N> {
    #[inline]
    fn default() -> Self {
        Listed { nodes: AddressSet::default(), ty: PhantomData }
    }
}

impl<N> Listed<N> {
    /// Adds a node.
    #[inline(always)]
    pub fn insert(&mut self, address: usize) {
        self.nodes.insert(address / align_of::<N>());
    }

    /// Whether a listed node starts at this address.
    #[inline(always)]
    pub fn contains(&self, address: usize) -> bool {
        address.is_multiple_of(align_of::<N>()) && self.nodes.contains(address / align_of::<N>())
    }

    /// The number of nodes.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.nodes.len()
    }
}
