//! An allocator that counts, for each thread. A program opts in with `#[global_allocator]`.
#![allow(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a piece of code has asked of the allocator.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The number of allocations and reallocations.
    pub allocations: usize,
    /// The most bytes that it held at once.
    pub peak: isize,
    held: isize,
}

const NOTHING: Usage = Usage { allocations: 0, peak: 0, held: 0 };

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(NOTHING) });

/// What `run` asks of [`Counting`].
pub fn usage(run: impl FnOnce()) -> Usage {
    USAGE.set(NOTHING);
    run();
    USAGE.get()
}

fn record(old: usize, new: usize) {
    let Usage { allocations, peak, held } = USAGE.get();
    let held = held + new as isize - old as isize;
    USAGE.set(Usage { allocations: allocations + usize::from(new > 0), peak: peak.max(held), held });
}

/// The system's allocator, with counters.
#[derive(Debug)]
pub struct Counting;

// SAFETY: every method passes its arguments on to `System`, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        // SAFETY: the caller's promise.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        // SAFETY: the caller's promise.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}
