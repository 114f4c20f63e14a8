use super::{Heap, Hole};
use core::{alloc::Layout, ptr::NonNull};
use std::{boxed::Box, vec::Vec};
use trial::{random_runs, record, rejected};

const CAPACITY: usize = 2048;

#[repr(align(64))]
struct Memory([u8; CAPACITY]);

/// A heap, what it lies in, and what it has handed out.
struct Allocator {
    heap: Heap,
    _memory: Box<Memory>,
    blocks: Vec<(NonNull<u8>, Layout)>,
}

impl Allocator {
    fn new(offset: usize, size: usize) -> Allocator {
        let mut memory = Box::new(Memory([0; CAPACITY]));
        // SAFETY: the memory lives as long as the heap, and nothing else uses it.
        let heap = unsafe { Heap::new(memory.0[offset..].as_mut_ptr(), size) };
        Allocator { heap, _memory: memory, blocks: Vec::new() }
    }

    fn allocate(&mut self, size: usize, align: usize) {
        let layout = Layout::from_size_align(size, align).unwrap();
        self.blocks.extend(self.heap.allocate_first_fit(layout).map(|block| (block, layout)));
    }

    fn free(&mut self, index: usize) {
        let (block, layout) = self.blocks.remove(index);
        // SAFETY: the heap gave this block, with this layout.
        unsafe { self.heap.deallocate(block, layout) };
    }
}

#[test]
fn healthy() {
    random_runs(
        |rng| Allocator::new(rng.usize(..16), rng.usize(64..1024)),
        |allocator, rng| match rng.u8(..20) {
            // SAFETY: the memory goes on that far.
            0 if allocator.heap.size() < CAPACITY - 128 => unsafe { allocator.heap.extend(rng.usize(..64)) },
            1..=8 if !allocator.blocks.is_empty() => allocator.free(rng.usize(..allocator.blocks.len())),
            _ => allocator.allocate(rng.usize(1..80), 1 << rng.u8(..7)),
        },
    );
}

/// Checks a heap of three holes, after `change` to the first two. They have 32 bytes, and 32 between them.
fn damaged(change: impl FnOnce(&mut Hole, &mut Hole)) -> Result<(), impl core::fmt::Display> {
    let mut allocator = Allocator::new(0, 256);
    (0..4).for_each(|_| allocator.allocate(32, 8));
    allocator.free(2);
    allocator.free(0);
    // SAFETY: these are two different holes of the heap.
    unsafe {
        let first = allocator.heap.holes.first.next.unwrap().as_mut();
        let second = first.next.unwrap().as_mut();
        change(first, second);
    }
    allocator.heap.valid()
}

#[test]
fn damage() {
    assert!(damaged(|_, _| ()).is_ok());
    let overlap = rejected(damaged(|first, _| first.size = 72), "previous_end < Some(start)");
    record("overlap", &overlap, "self.holes.first.next.next");
    rejected(damaged(|first, _| first.size = 64), "previous_end < Some(start)");
    rejected(damaged(|first, second| second.next = Some(first.into())), "previous_end < Some(start)");
    rejected(damaged(|_, second| second.next = None), "self.used + free");
    rejected(damaged(|_, second| second.size = 4096), "self.size() - start");
    // Nothing is mapped there, so reading it would crash.
    rejected(damaged(|_, second| second.next = NonNull::new((usize::MAX - 63) as *mut Hole)), "has no node");
}
