//! A run without marks, for a checker that reads each cell from one link of the cell before.
//!
//! Such a thread that repeats a cell repeats all that follow. So either it goes on for ever, which a
//! count or Brent's method detects, or its last cell is a repeat. In that case the last cell's link,
//! the *end*, was followed before, from that very cell. Watching for the end therefore finds every
//! repeat, and a null end needs no watching. A header is read first and is not on the thread, so it
//! is watched too.

use super::{Pattern, Walk};
use crate::support::rarely;

/// The run. `END` says whether the end is watched. `HEADER` is 0 if there is none, 1 if its record
/// type differs from the thread's, so that only an untyped memory needs it watched, and else 2.
pub struct Thread<'w, W: Walk, const HEADER: u8, const END: bool> {
    walk: &'w mut W,
    count: usize,
    /// The count at which the heap is used up or, if its size is not known, `saved` is renewed.
    limit: usize,
    saved: W::Value,
    header: W::Value,
    has_met_header: bool,
    end: W::Value,
    /// The cell that was read just before the end, once the end has been read.
    before_end: Option<W::Value>,
    latest: W::Value,
}

/// Runs `checker` along a thread, and tells `walk` how many cells it used.
#[inline(always)]
pub fn along_thread<'w, const HEADER: u8, const END: bool, W: Walk, T>(
    walk: &'w mut W,
    [header, end]: [W::Value; 2],
    checker: impl FnOnce(&mut Thread<'w, W, HEADER, END>) -> Option<T>,
) -> Option<T> {
    let (limit, saved, latest) = (walk.size().unwrap_or(0), W::NULL, W::NULL);
    let mut thread =
        Thread { walk, count: 0, limit, saved, header, has_met_header: false, end, before_end: None, latest };
    let results = checker(&mut thread)?;
    thread.walk.add_unmarked(thread.count);
    (thread.before_end != Some(thread.latest)).then_some(results)
}

impl<W: Walk, const HEADER: u8, const END: bool> Walk for Thread<'_, W, HEADER, END> {
    type Value = W::Value;
    type Place = W::Value;
    const NULL: W::Value = W::NULL;

    #[inline(always)]
    fn read<const K: usize>(&self, at: W::Value, pattern: Pattern<K>) -> Option<(W::Value, [W::Value; K])> {
        Some((at, self.walk.read(at, pattern)?.1))
    }

    #[inline(always)]
    fn claim(&mut self, at: W::Value) -> Option<()> {
        let is_bounded = self.walk.size().is_some();
        if !is_bounded && at == self.saved {
            rarely();
            return None;
        }
        if self.count == self.limit {
            rarely();
            if is_bounded {
                return None;
            }
            (self.saved, self.limit) = (at, 2 * self.limit + 1);
        }
        self.count += 1;
        if HEADER > W::IS_TYPED as u8 && at == self.header {
            rarely();
            (!core::mem::replace(&mut self.has_met_header, true)).then_some(())?;
        }
        if END {
            if at == self.end {
                rarely();
                self.before_end.replace(self.latest).is_none().then_some(())?;
            }
            self.latest = at;
        }
        self.walk.list(at);
        Some(())
    }

    fn defer(&mut self, _: usize, _: &[Option<W::Value>]) {
        unreachable!("a checker that leaves calls to the search has no thread");
    }

    fn add_unmarked(&mut self, cells: usize) {
        self.count += cells;
    }
}
