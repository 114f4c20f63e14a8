use super::{Heap, Hole, NonNull};
use core::mem::{align_of, size_of};

sid::sid! {
    impl Heap {
        // SAFETY: a hole is read only if it is aligned, and lies within the heap.
        location Ptr(hole: NonNull<Hole>) -> Hole {
            at: (hole.is_aligned() && (self.bottom()..self.holes.top.wrapping_sub(size_of::<Hole>() - 1))
                .contains(&hole.as_ptr().cast())).then(|| unsafe { hole.as_ref() }),
        }

        /// The holes ascend within the heap, neither overlap nor touch, and add up to what is not `used`.
        pub(crate) fn valid() <= holes(self.holes.first.next, None; free)
            : { self.holes.first.size == 0, self.used + free == self.size() };

        holes(x: Ptr, previous_end: Option<usize>; free: usize) <= emp : { x = null, free = 0 }
            | exists n. x -> hole @ Hole { size, next: n } * holes(n, Some(start + size); rest)
                : { start = hole as *const Hole as usize - self.bottom() as usize, previous_end < Some(start),
                    size_of::<Hole>() <= *size, *size <= self.size() - start,
                    size % align_of::<Hole>() == 0, free = size + rest };
    }
}
