//! A generated checker's run over a [`Heap`].

use super::{Found, Pattern, Unfinished, Walk, conclude, footprint::Footprint};
use crate::heap::{Fields, Heap, Names};
use crate::logic::system::kinds_match;
use crate::search::{Deferred, Memory};
use crate::support::intern::Numbering;
use crate::tables::specification::Entry;
use crate::violation::Violation;
use alloc::vec::Vec;

/// The marks of one run. With `LISTS`, it also lists the cells, for a footprint.
pub struct HeapWalk<'a, H: Heap, const LISTS: bool> {
    heap: &'a H,
    /// The size of the heap; unused for a footprint.
    cells: usize,
    slots: Vec<bool>,
    others: Numbering<H::Value>,
    claimed: usize,
    listed: Vec<H::Value>,
    deferred: Deferred<H::Value>,
}

impl<'a, H: Heap, const LISTS: bool> HeapWalk<'a, H, LISTS> {
    /// A run that has marked nothing.
    #[inline]
    pub fn new(heap: &'a H) -> Self {
        let cells = if LISTS { 0 } else { heap.len() };
        let (slots, listed, deferred) = (Vec::new(), Vec::new(), Vec::new());
        HeapWalk { heap, cells, slots, others: Numbering::default(), claimed: 0, listed, deferred }
    }

    /// The marks, with room for `slot`, and that marked.
    #[cold]
    #[inline(never)]
    fn grown(mut slots: Vec<bool>, slot: usize, cells: usize) -> Vec<bool> {
        slots.resize((slot + 1).max(cells).max(2 * slots.len()), false);
        slots[slot] = true;
        slots
    }

    fn is_claimed(&self, at: H::Value, slot: Option<usize>) -> bool {
        slot.map_or_else(|| self.others.find(&at).is_some(), |slot| self.slots.get(slot) == Some(&true))
    }

    #[cold]
    fn conclude(
        &self,
        held: bool,
        entry: Entry,
        arguments: &[H::Value],
    ) -> Result<Found<H::Value>, Violation<H::Value>> {
        let is_claimed = |at, slot| self.is_claimed(at, slot);
        let rest = Remainder { heap: self.heap, is_claimed: &is_claimed, claimed: self.claimed };
        let unfinished = match (held && !self.deferred.is_empty(), self.claimed) {
            (false, _) => Unfinished::Refuted,
            (true, 0) => Unfinished::Open,
            (true, _) => Unfinished::Rest(&rest, &self.deferred),
        };
        conclude(&Remainder::all(self.heap), entry, arguments, !LISTS, self.heap.budget(), unfinished)
    }
}

impl<H: Heap> HeapWalk<'_, H, false> {
    /// The verdict on the whole heap, given whether the generated checker got through.
    #[inline]
    pub fn verdict(self, held: bool, entry: Entry, arguments: &[H::Value]) -> Result<(), Violation<H::Value>> {
        if held && self.deferred.is_empty() && self.claimed == self.cells {
            return Ok(());
        }
        self.conclude(held, entry, arguments).map(drop)
    }
}

impl<H: Heap> HeapWalk<'_, H, true> {
    /// The footprint, given whether the generated checker got through.
    pub fn footprint(
        mut self,
        held: bool,
        entry: Entry,
        arguments: &[H::Value],
    ) -> Result<Footprint<H::Value>, Violation<H::Value>> {
        if !held || !self.deferred.is_empty() {
            match self.conclude(held, entry, arguments)? {
                Found::All(cells) => self.listed = cells,
                Found::Rest(cells) => self.listed.extend(cells),
            }
        }
        Ok(Footprint(self.listed))
    }
}

impl<H: Heap, const LISTS: bool> Walk for HeapWalk<'_, H, LISTS> {
    type Value = H::Value;
    type Place = (H::Value, Option<usize>);
    const NULL: H::Value = H::NULL;

    #[inline(always)]
    fn read<const K: usize>(&self, at: H::Value, pattern: Pattern<K>) -> Option<(Self::Place, [H::Value; K])> {
        if at == H::NULL {
            return None;
        }
        let cell = self.heap.cell(at)?;
        if cell.count() != pattern.count || !kinds_match(pattern.kind, cell.kind()) {
            return None;
        }
        let (mut fields, mut next) = ([H::NULL; K], 0);
        while next < K {
            fields[next] = cell.field(pattern.wanted[next]);
            next += 1;
        }
        Some(((at, cell.slot().or_else(|| self.heap.slot(at))), fields))
    }

    #[inline(always)]
    fn claim(&mut self, (at, slot): Self::Place) -> Option<()> {
        match slot {
            Some(slot) => match self.slots.get_mut(slot) {
                Some(true) => return None,
                Some(mark) => *mark = true,
                None => self.slots = Self::grown(core::mem::take(&mut self.slots), slot, self.cells),
            },
            None => self.others.insert(at).1.then_some(())?,
        }
        self.claimed += 1;
        self.list(at);
        Some(())
    }

    fn defer(&mut self, predicate: usize, arguments: &[Option<H::Value>]) {
        self.deferred.push((predicate, arguments.to_vec()));
    }

    #[inline(always)]
    fn size(&self) -> Option<usize> {
        (!LISTS).then_some(self.cells)
    }

    #[inline(always)]
    fn list(&mut self, at: H::Value) {
        if LISTS {
            self.listed.push(at);
        }
    }

    #[inline(always)]
    fn add_unmarked(&mut self, cells: usize) {
        self.claimed += cells;
    }
}

/// A heap without the cells that a checker has claimed, as the search sees it.
pub struct Remainder<'a, H: Heap> {
    heap: &'a H,
    is_claimed: &'a dyn Fn(H::Value, Option<usize>) -> bool,
    claimed: usize,
}

impl<'a, H: Heap> Remainder<'a, H> {
    /// All of `heap`.
    pub fn all(heap: &'a H) -> Self {
        Remainder { heap, is_claimed: &|_, _| false, claimed: 0 }
    }

    fn cell(&self, at: H::Value) -> Option<impl Fields<H::Value>> {
        let cell = self.heap.cell(at)?;
        let claimed = self.claimed > 0 && (self.is_claimed)(at, cell.slot().or_else(|| self.heap.slot(at)));
        (!claimed).then_some(cell)
    }
}

impl<H: Heap> Memory for Remainder<'_, H> {
    type Value = H::Value;
    type Shown = H::Value;
    const NULL: H::Value = H::NULL;
    const IS_LISTED: bool = true;

    fn read(&self, at: H::Value, field: &mut dyn FnMut(H::Value)) -> Option<u64> {
        let cell = self.cell(at)?;
        (0..cell.count()).for_each(|index| field(cell.field(index)));
        Some(cell.kind())
    }

    fn slot(&self, at: H::Value) -> Option<usize> {
        self.heap.cell(at)?.slot().or_else(|| self.heap.slot(at))
    }

    fn names(&self, at: H::Value) -> Option<Names> {
        self.heap.cell(at)?.names()
    }

    fn count(&self) -> usize {
        self.heap.len() - self.claimed
    }

    fn seeds(&self, seed: &mut dyn FnMut(H::Value)) {
        self.heap.locations().for_each(seed);
    }

    fn show(value: H::Value) -> H::Value {
        value
    }
}
