//! A generated checker's run over a [`Heap`].

use super::{Found, Pattern, Unfinished, Walk, conclude, footprint::Footprint, scope::Scope};
use crate::heap::{Fields, Heap};
use crate::logic::system::kinds_match;
use crate::search::Deferred;
use crate::support::intern::Numbering;
use crate::tables::specification::Entry;
use crate::violation::Violation;
use alloc::vec::Vec;

/// The marks of one run. With `LISTS`, it also lists the cells, for a footprint.
pub struct HeapWalk<'a, H: Heap, const LISTS: bool> {
    scope: Scope<'a, H>,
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
        let scope = Scope::new(heap, !LISTS);
        let cells = if LISTS { 0 } else { scope.size() };
        let (slots, listed, deferred) = (Vec::new(), Vec::new(), Vec::new());
        HeapWalk { scope, cells, slots, others: Numbering::default(), claimed: 0, listed, deferred }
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
        let mut rest = self.scope.memory(arguments);
        (rest.is_claimed, rest.claimed) = (&is_claimed, self.claimed);
        let unfinished = match (held && !self.deferred.is_empty(), self.claimed) {
            (false, _) => Unfinished::Refuted,
            (true, 0) => Unfinished::Open,
            (true, _) => Unfinished::Rest(&rest, &self.deferred),
        };
        conclude(&self.scope.memory(arguments), entry, arguments, !LISTS, self.scope.heap.budget(), unfinished)
            .map_err(|violation| self.scope.explained(violation))
    }
}

impl<H: Heap> HeapWalk<'_, H, false> {
    /// The verdict on the whole heap, given whether the generated checker got through.
    #[inline]
    pub fn verdict(self, held: bool, entry: Entry, arguments: &[H::Value]) -> Result<(), Violation<H::Value>> {
        self.scope.refusal(|| entry.definition().head())?;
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
        let (cell, slot) = self.scope.cell(at)?;
        if cell.count() != pattern.count || !kinds_match(pattern.kind, cell.kind()) {
            return None;
        }
        let (mut fields, mut next) = ([H::NULL; K], 0);
        while next < K {
            fields[next] = cell.field(pattern.wanted[next]);
            next += 1;
        }
        Some(((at, slot), fields))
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
