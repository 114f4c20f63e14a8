//! A check that misses a cycle may never end. These make that a failure, before it takes the machine's memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// Refuses a block that only a stack or a log without end asks for.
struct Capped;

// SAFETY: it passes each request on, or fails it.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if layout.size() > 128 << 20 { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Capped = Capped;

/// Returns when no more seeds will come, and panics if one takes a hundred times as long as usual.
pub fn watch(seeds: &Receiver<u64>) {
    let mut latest = 0;
    loop {
        match seeds.recv_timeout(Duration::from_secs(60)) {
            Ok(seed) => latest = seed,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => panic!("SID_TYPED_SEED={latest} SID_TYPED_SPECS=1: a check does not end"),
        }
    }
}
