//! A run without marks, for a checker whose cells each point back to the one from which it came.
//!
//! Such a checker keeps the children of a cell apart itself. That leaves the first cell to watch for.

use super::{Pattern, Walk};
use crate::support::rarely;

/// The run.
pub struct Rooted<'w, W: Walk> {
    walk: &'w mut W,
    count: usize,
    first: W::Value,
}

/// Runs `checker` by back links, and tells `walk` how many cells it used.
#[inline(always)]
pub fn by_back_links<'w, W: Walk, T>(
    walk: &'w mut W,
    checker: impl FnOnce(&mut Rooted<'w, W>) -> Option<T>,
) -> Option<T> {
    let mut rooted = Rooted { walk, count: 0, first: W::NULL };
    let results = checker(&mut rooted)?;
    rooted.walk.add_unmarked(rooted.count);
    Some(results)
}

impl<W: Walk> Walk for Rooted<'_, W> {
    type Value = W::Value;
    type Place = W::Value;
    const NULL: W::Value = W::NULL;

    #[inline(always)]
    fn read<const K: usize>(&self, at: W::Value, pattern: Pattern<K>) -> Option<(W::Value, [W::Value; K])> {
        Some((at, self.walk.read(at, pattern)?.1))
    }

    #[inline(always)]
    fn claim(&mut self, at: W::Value) -> Option<()> {
        if self.count == 0 {
            rarely();
            self.first = at;
        } else if at == self.first {
            rarely();
            return None;
        }
        self.count += 1;
        self.walk.list(at);
        Some(())
    }

    fn defer(&mut self, _: usize, _: &[Option<W::Value>]) {
        unreachable!("a checker that leaves calls to the search keeps its marks");
    }

    fn add_unmarked(&mut self, cells: usize) {
        self.count += cells;
    }
}
