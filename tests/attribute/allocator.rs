//! `#[sid::invariant]` on the global allocator, which must not call itself without end.
#![allow(unsafe_code, reason = "an allocator needs it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Counting(AtomicUsize);

sid::sid! {
    impl Counting {
        fn valid() <= emp : { vec![self.0.fetch_add(1, Relaxed)] != [usize::MAX] };
    }
}

#[sid::invariant(valid, sampled, also(alloc))]
// SAFETY: it is the system's.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting(AtomicUsize::new(0));

#[test]
fn a_check_may_allocate() {
    let before = ALLOCATOR.0.load(Relaxed);
    std::thread::spawn(|| drop(std::hint::black_box(Box::new(1)))).join().unwrap();
    assert!(ALLOCATOR.0.load(Relaxed) >= before + 2);
}
