//! The cells of a [`Heap`] that one check speaks of, and the search's view of them.
//!
//! A [`Keyed`](crate::Keyed) heap lists its keys with one closure and finds nodes with another, and the
//! two may disagree. A check of the whole heap then goes by the list, and a check of a part by the nodes.

use crate::heap::{Fields, Heap, Names};
use crate::search::{Memory, shown};
use crate::support::intern::Numbering;
use crate::violation::{Cause, Violation};
use alloc::{format, string::String, vec::Vec};
use core::cell::OnceCell;

/// A heap, as one check sees it.
pub struct Scope<'a, H: Heap> {
    pub(super) heap: &'a H,
    /// The only locations that count, if the heap may have cells that it does not list.
    listed: Option<Numbering<H::Value>>,
    /// A location that is listed twice.
    repeated: Option<H::Value>,
}

impl<'a, H: Heap> Scope<'a, H> {
    /// The scope of a check of the `whole` heap, or else of a part.
    #[inline]
    pub fn new(heap: &'a H, whole: bool) -> Self {
        let mut scope = Scope { heap, listed: None, repeated: None };
        if H::MAY_MISLIST && whole {
            let listed = scope.listed.insert(Numbering::default());
            for at in heap.locations() {
                if !listed.insert(at).1 {
                    scope.repeated.get_or_insert(at);
                }
            }
        }
        scope
    }

    #[inline]
    fn listed(&self) -> Option<&Numbering<H::Value>> {
        if H::MAY_MISLIST { self.listed.as_ref() } else { None }
    }

    /// The number of cells that a check of the whole heap must use.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.listed().map_or_else(|| self.heap.len(), |listed| listed.keys().len())
    }

    /// The cell at `at`, and its slot.
    #[inline(always)]
    pub(super) fn cell(&self, at: H::Value) -> Option<(impl Fields<H::Value>, Option<usize>)> {
        let cell = self.heap.cell(at)?;
        let slot = match self.listed() {
            Some(listed) => Some(listed.find(&at)?),
            None => cell.slot().or_else(|| self.heap.slot(at)),
        };
        Some((cell, slot))
    }

    /// The violation of a heap that no predicate holds of, because it lists a location twice.
    #[inline]
    pub fn refusal(&self, checked: impl FnOnce() -> String) -> Result<(), Violation<H::Value>> {
        let Some(repeated) = self.repeated.filter(|_| H::MAY_MISLIST) else { return Ok(()) };
        let detail = format!("the heap lists the key {} twice", shown(&repeated));
        let mut violation = Violation::new(checked(), Cause::UsedTwice, detail);
        violation.0.found = Some(repeated);
        Err(violation)
    }

    /// Adds what the heap itself has to do with a violation.
    pub fn explained(&self, mut violation: Violation<H::Value>) -> Violation<H::Value> {
        let is_unlisted = |&at: &H::Value| at != H::NULL && self.cell(at).is_none() && self.heap.cell(at).is_some();
        let remark = match violation.found().filter(is_unlisted) {
            Some(key) => Some(format!("`get` has a node for {}, but the list of keys lacks it", shown(&key))),
            None => self.heap.caveat(),
        };
        if let Some(remark) = remark {
            violation.0.report.detail += &format!("; {remark}");
        }
        violation
    }

    /// All cells, for a search that starts at `roots`.
    pub fn memory<'s>(&'s self, roots: &'s [H::Value]) -> Remainder<'s, H> {
        Remainder { scope: self, roots, is_claimed: &|_, _| false, claimed: 0, reached: OnceCell::new() }
    }
}

/// The cells in scope that a checker has not claimed, as the search sees them.
pub struct Remainder<'a, H: Heap> {
    scope: &'a Scope<'a, H>,
    roots: &'a [H::Value],
    pub(super) is_claimed: &'a dyn Fn(H::Value, Option<usize>) -> bool,
    pub(super) claimed: usize,
    reached: OnceCell<Vec<H::Value>>,
}

impl<H: Heap> Remainder<'_, H> {
    /// The locations of all cells, where the heap's own list cannot be trusted. For a part of the
    /// heap, these are the listed cells and all that they or the roots lead to.
    fn locations(&self) -> Option<&[H::Value]> {
        let reach = || {
            let mut pending: Vec<H::Value> = self.scope.heap.locations().chain(self.roots.iter().copied()).collect();
            let (mut seen, mut next) = (Numbering::default(), 0);
            while let Some(&at) = pending.get(next) {
                next += 1;
                if let Some(cell) = self.scope.heap.cell(at).filter(|_| seen.insert(at).1) {
                    pending.extend((0..cell.count()).map(|index| cell.field(index)));
                }
            }
            seen.keys().to_vec()
        };
        match self.scope.listed() {
            Some(listed) => Some(listed.keys()),
            None => H::MAY_MISLIST.then(|| self.reached.get_or_init(reach).as_slice()),
        }
    }
}

impl<H: Heap> Memory for Remainder<'_, H> {
    type Value = H::Value;
    type Shown = H::Value;
    const NULL: H::Value = H::NULL;
    const IS_LISTED: bool = true;

    fn read(&self, at: H::Value, field: &mut dyn FnMut(H::Value)) -> Option<u64> {
        let (cell, slot) = self.scope.cell(at)?;
        if self.claimed > 0 && (self.is_claimed)(at, slot) {
            return None;
        }
        (0..cell.count()).for_each(|index| field(cell.field(index)));
        Some(cell.kind())
    }

    fn slot(&self, at: H::Value) -> Option<usize> {
        self.scope.cell(at)?.1
    }

    fn names(&self, at: H::Value) -> Option<Names> {
        self.scope.heap.cell(at)?.names()
    }

    fn count(&self) -> usize {
        self.locations().map_or_else(|| self.scope.heap.len(), <[_]>::len).saturating_sub(self.claimed)
    }

    fn seeds(&self, seed: &mut dyn FnMut(H::Value)) {
        match self.locations() {
            Some(locations) => locations.iter().copied().for_each(seed),
            None => self.scope.heap.locations().for_each(seed),
        }
    }

    fn show(value: H::Value) -> H::Value {
        value
    }
}
