//! Nodes that may be used any number of times.
//!
//! Their records lie in the order of their addresses, in small pages. Only the pages are in a hash table, which so
//! stays in the cache when the nodes do not.

use super::prefetch::{PREFETCHES, prefetch};
use alloc::vec::Vec;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// The records of a page.
const PAGE: usize = 64;

/// A shared node that a pass has met.
#[derive(Clone, Copy)]
pub struct Slot {
    /// The position of its record.
    record: usize,
    /// How many nodes the pass had met before.
    pub(super) number: u32,
    /// Whether it is no node at all, or one whose own call is running.
    pub(super) is_barred: bool,
}

/// How a shared node is taken into use.
pub enum Use {
    /// For the first time.
    First,
    /// Once more.
    Again,
    /// From inside its own call.
    Cycle,
}

const VACANT: u16 = 0;
const MET: u16 = 1;
/// Each call that is running for the node adds one to this.
const USED: u16 = 2;

#[derive(Clone, Copy)]
struct Record {
    number: u32,
    state: u16,
    /// The bits of the address that its position leaves out. They differ only for nodes that overlap.
    low: u16,
}

/// The nodes of one shared location type.
pub struct Shared {
    /// How many have been used.
    pub count: usize,
    met: u32,
    records: Vec<Record>,
    /// Where the records of each page start, and the page that was last asked for.
    pages: HashMap<usize, usize, FxBuildHasher>,
    latest: (usize, usize),
    /// By address, the records of nodes that overlap another.
    overlapping: HashMap<usize, usize, FxBuildHasher>,
}

/// Adds so many vacant records, and gives the position of the first.
fn extend(records: &mut Vec<Record>, count: usize) -> usize {
    records.resize(records.len() + count, Record { number: 0, state: VACANT, low: 0 });
    records.len() - count
}

impl Shared {
    /// No nodes of type `N`.
    #[inline(always)]
    pub fn none<N>() -> Shared {
        const { assert!(size_of::<N>() > 0, "a node needs an address of its own, so it cannot be zero-sized") };
        let (pages, overlapping) = Default::default();
        Shared { count: 0, met: 0, records: Vec::new(), pages, latest: (usize::MAX, 0), overlapping }
    }

    /// The slot of the `N` at this address.
    #[inline(always)]
    pub fn slot<N>(&mut self, address: usize) -> Slot {
        if address == 0 {
            return Slot { record: 0, number: 0, is_barred: true };
        }
        if PREFETCHES {
            prefetch::<N>(address);
        }
        let position = address >> const { if size_of::<N>() < 1 << 16 { (size_of::<N>() | 1).ilog2() } else { 16 } };
        if position / PAGE != self.latest.0 {
            let start = self.pages.entry(position / PAGE).or_insert_with(|| extend(&mut self.records, PAGE));
            self.latest = (position / PAGE, *start);
        }
        let mut at = self.latest.1 + position % PAGE;
        let Record { state, low, .. } = self.records.as_slice()[at];
        if state != VACANT && low != address as u16 {
            at = *self.overlapping.entry(address).or_insert_with(|| extend(&mut self.records, 1));
        }
        let record = &mut self.records.as_mut_slice()[at];
        if record.state == VACANT {
            *record = Record { number: self.met, state: MET, low: address as u16 };
            self.met = self.met.checked_add(1).expect("there are over four billion shared nodes");
        }
        Slot { record: at, number: record.number, is_barred: record.state > USED }
    }

    /// Takes a node into use.
    #[inline]
    pub fn claim(&mut self, slot: Slot) -> Use {
        match &mut self.records.as_mut_slice()[slot.record].state {
            state @ &mut MET => {
                (*state, self.count) = (USED, self.count + 1);
                Use::First
            }
            &mut USED => Use::Again,
            _ => Use::Cycle,
        }
    }

    /// The same once the walk is over. It says whether the node was left over.
    pub fn claim_leftover<N>(&mut self, address: usize) -> bool {
        let slot = self.slot::<N>(address);
        matches!(self.claim(slot), Use::First)
    }

    /// What follows is inside the call for a node that is in use.
    #[inline(always)]
    pub fn open(&mut self, slot: Slot) {
        self.records.as_mut_slice()[slot.record].state += 1;
    }

    /// It no longer is.
    #[inline(always)]
    pub fn close(&mut self, slot: Slot) {
        self.records.as_mut_slice()[slot.record].state -= 1;
    }
}
