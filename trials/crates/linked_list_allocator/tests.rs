use super::{Heap, Hole};
use core::{alloc::Layout, ptr::NonNull};
use std::vec::Vec;
use trial::{explored, record, rejected};

const CAPACITY: usize = 2048;

#[repr(align(64))]
struct Memory([u8; CAPACITY]);

#[test]
fn all() {
    // Holes are known by their addresses, so every replay gets the same memory.
    let mut memory = Memory([0; CAPACITY]);
    let start = memory.0.as_mut_ptr();
    explored("all", || {
        sid::explore! {
            #![limit(steps = 100_000)]
            // SAFETY: the memory outlives the heap, and no other heap is in use.
            let mut heap = unsafe { Heap::new(start.add(pick!([0, 1, 8])), pick!([64, 100, 1000])) };
            let mut blocks: Vec<(NonNull<u8>, Layout)> = Vec::new();
            invariant heap.valid();
            observe (heap.bottom(), heap.top());
            step {
                let layout = Layout::from_size_align(pick!([1, 17, 24, 32, 75]), pick!([1, 16, 32, 64])).unwrap();
                blocks.extend(heap.allocate_first_fit(layout).map(|block| (block, layout)))
            }
            step {
                let (block, layout) = blocks.remove(pick!(0..blocks.len()));
                // SAFETY: the heap gave this block, with this layout.
                unsafe { heap.deallocate(block, layout) }
            }
            // SAFETY: the memory goes on that far.
            step if heap.size() < CAPACITY - 128 { unsafe { heap.extend(pick!([1, 8, 16, 63])) } }
        }
    });
}

/// Checks a heap of three holes, after `change` to the first two. They have 32 bytes, and 32 between them.
fn damaged(change: impl FnOnce(&mut Hole, &mut Hole)) -> Result<(), impl core::fmt::Display> {
    let (mut memory, layout) = (Memory([0; CAPACITY]), Layout::from_size_align(32, 8).unwrap());
    // SAFETY: the memory outlives the heap, the blocks are the heap's, and the two holes differ.
    unsafe {
        let mut heap = Heap::new(memory.0.as_mut_ptr(), 256);
        let blocks = [(); 4].map(|()| heap.allocate_first_fit(layout).unwrap());
        heap.deallocate(blocks[2], layout);
        heap.deallocate(blocks[0], layout);
        let first = heap.holes.first.next.unwrap().as_mut();
        let second = first.next.unwrap().as_mut();
        change(first, second);
        heap.valid()
    }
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
