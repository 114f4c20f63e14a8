//! The nodes of one location type that a pass has used, and those that it must use.

use super::address_set::AddressSet;
use super::pass::Pass;
use crate::support::rarely;

/// The nodes of a thread before any is watched for. Most small checks end sooner.
const UNWATCHED: usize = 32;

/// The nodes that a pass has used. Each `claim` takes a node `N` into use. It is false if the node may
/// be in use already, and in a pass that observes or hashes with marks, only if it is. All but the first do without marks in
/// the fast pass, each by a proof in the method's plan.
pub struct Used {
    /// How many there are.
    pub count: usize,
    marks: Option<AddressSet>,
    /// The address that a pass without marks watches for, and the count at which Brent's method renews it.
    watched: usize,
    limit: usize,
    /// The node with the index `i` lies at `base + i * stride`.
    base: u64,
    stride: u32,
}

impl Used {
    /// No nodes of type `N`.
    #[inline(always)]
    pub fn none<N>() -> Self {
        const { assert!(size_of::<N>() > 0, "a node needs an address of its own, so it cannot be zero-sized") };
        Used { count: 0, marks: None, watched: 0, limit: UNWATCHED, base: 0, stride: 0 }
    }

    /// Marks the node. Marks that only decide are denser, and may take two nodes that overlap for one.
    #[inline(always)]
    pub fn claim<P: Pass, N>(&mut self, address: usize) -> bool {
        let spacing = const { (if P::OBSERVES || P::HASHES { align_of::<N>() } else { size_of::<N>() | 1 }).ilog2() };
        let is_new = match &mut self.marks {
            Some(marks) => marks.insert(address >> spacing),
            None => self.mark_first(address >> spacing),
        };
        self.count += is_new as usize;
        is_new
    }

    #[cold]
    fn mark_first(&mut self, number: usize) -> bool {
        self.marks.get_or_insert_default().insert(number)
    }

    /// For a node that cannot come twice.
    #[inline(always)]
    pub fn claim_distinct<P: Pass, N>(&mut self, address: usize) -> bool {
        if !P::ELIDES_MARKS {
            return self.claim::<P, N>(address);
        }
        self.count += 1;
        true
    }

    /// For a walk in which only the first node can come twice.
    #[inline(always)]
    pub fn claim_unless_first<P: Pass, N>(&mut self, address: usize) -> bool {
        if !P::ELIDES_MARKS {
            return self.claim::<P, N>(address);
        }
        if self.count == 0 {
            self.watched = address;
        } else if address == self.watched {
            return false;
        }
        self.count += 1;
        true
    }

    /// For a walk that never ends if a node comes twice. False then comes within about three laps.
    #[inline(always)]
    pub fn claim_unless_cycle<P: Pass, N>(&mut self, address: usize) -> bool {
        if !P::ELIDES_MARKS {
            return self.claim::<P, N>(address);
        }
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

    /// For a walk in which only the first node can come twice, provided that two keys are equal just if they
    /// have one node. That is tested: the key is an integer, its `index`, and the nodes lie as in an array.
    #[inline(always)]
    pub fn claim_by_index<P: Pass, N>(&mut self, address: usize, index: Option<u64>) -> bool {
        let (true, Some(index)) = (P::ELIDES_MARKS, index) else { return self.claim::<P, N>(address) };
        if self.count == 0 {
            (self.watched, self.stride) = (address, size_of::<N>() as u32 | (size_of::<N>() as u32 == 0) as u32);
            self.base = (address as u64).wrapping_sub(index.wrapping_mul(self.stride as u64));
        } else if address == self.watched || self.predict(index) != address as u64 && !self.widen(address, index) {
            return false;
        }
        self.count += 1;
        // Beyond this the product could wrap, and give two indices one address.
        index <= u32::MAX as u64
    }

    /// Where the node with this index would lie.
    #[inline(always)]
    pub fn predict(&self, index: u64) -> u64 {
        self.base.wrapping_add(index.wrapping_mul(self.stride as u64))
    }

    /// Takes the stride from the second node, since nodes may lie in larger slots. False if that cannot be.
    #[inline(always)]
    fn widen(&mut self, address: usize, index: u64) -> bool {
        rarely();
        let first = (self.watched as u64).wrapping_sub(self.base) / self.stride as u64;
        let stride = (address.abs_diff(self.watched) as u64).checked_div(index.abs_diff(first));
        let Some(Ok(stride @ 1..)) = stride.map(u32::try_from) else { return false };
        (self.base, self.stride) = ((self.watched as u64).wrapping_sub(first * stride as u64), stride);
        self.count == 1 && self.predict(index) == address as u64
    }
}

/// The nodes that `all` lists. They are compared with links that may point anywhere, even into a node.
pub struct Listed(Option<AddressSet>);

impl Listed {
    /// No nodes.
    #[inline(always)]
    pub fn none() -> Listed {
        Listed(None)
    }

    /// Adds a node.
    #[inline]
    pub fn insert<N>(&mut self, address: usize) {
        self.0.get_or_insert_default().insert(Self::number::<N>(address));
    }

    /// Whether a listed node starts at this address.
    #[inline]
    pub fn contains<N>(&self, address: usize) -> bool {
        self.0.as_ref().is_some_and(|nodes| nodes.contains(Self::number::<N>(address)))
    }

    /// Aligned addresses get numbers that lie close together, and no two addresses get the same.
    #[inline(always)]
    fn number<N>(address: usize) -> usize {
        address.rotate_right(const { align_of::<N>().ilog2() })
    }

    /// The number of nodes.
    #[inline]
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(0, AddressSet::len)
    }
}
