//! The explicit stack of a typed checker.
//!
//! It starts in a buffer on the machine's stack, so that a small check allocates nothing. It is written
//! with raw pointers because checks mostly run unoptimised, where `Vec::push` and `Vec::pop` are chains of
//! calls that cost more than the rest of a node's check.
#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit, needs_drop};
use core::{ptr, slice};

/// Where a stack starts. Its size does not depend on that of the items, which may be the user's.
pub type Buffer<const BYTES: usize> = MaybeUninit<Aligned<BYTES>>;

/// The bytes of a buffer.
#[repr(align(16))]
pub struct Aligned<const BYTES: usize>(#[allow(dead_code, reason = "it is read as the items")] [u8; BYTES]);

/// A stack. Items of size zero take no memory, however many there are.
pub struct Stack<'b, T, const BYTES: usize> {
    /// The buffer or, if `capacity` is above `INLINE`, the allocation of a `Vec`. The first `len`
    /// items are initialised.
    items: *mut T,
    len: usize,
    capacity: usize,
    buffer: PhantomData<&'b mut Buffer<BYTES>>,
}

impl<'b, T, const BYTES: usize> Stack<'b, T, BYTES> {
    const FITS: bool = align_of::<T>() <= align_of::<Buffer<BYTES>>();
    /// How many items the buffer holds.
    const INLINE: usize = if Self::FITS && !Self::IS_ZERO_SIZED { BYTES / size_of::<T>() } else { 0 };
    const IS_ZERO_SIZED: bool = size_of::<T>() == 0;
    const NEEDS_DROP: bool = needs_drop::<T>();

    /// An empty stack.
    #[inline(always)]
    pub fn new(buffer: &'b mut Buffer<BYTES>) -> Self {
        let items = if Self::FITS { buffer as *mut Buffer<BYTES> as *mut T } else { ptr::dangling_mut() };
        Stack { items, len: 0, capacity: Self::INLINE, buffer: PhantomData }
    }

    /// The number of items.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.len
    }

    /// Whether it has items or an allocation.
    #[inline(always)]
    pub fn owns_anything(&self) -> bool {
        self.len > 0 || self.capacity > Self::INLINE
    }

    /// Puts `item` on top.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if Self::IS_ZERO_SIZED {
            let _stored = ManuallyDrop::new(item);
            self.len += 1;
            return;
        }
        if self.len == self.capacity {
            // SAFETY: these are the stack's own parts, and it is full.
            (self.items, self.capacity) = unsafe { Self::grown(self.items, self.capacity) };
        }
        // SAFETY: there is room for the item.
        unsafe { ptr::write(self.items.add(self.len), item) };
        self.len += 1;
    }

    /// Larger storage with the same items. It does not take `self`, whose fields can then stay in
    /// registers throughout a loop.
    ///
    /// # Safety
    /// The arguments are those of a full stack, which takes the result in their place.
    #[cold]
    #[inline(never)]
    unsafe fn grown(items: *mut T, capacity: usize) -> (*mut T, usize) {
        let mut storage;
        if capacity == Self::INLINE {
            storage = ManuallyDrop::new(Vec::with_capacity(8 * Self::INLINE + 1));
            // SAFETY: the buffer holds that many items, and the new storage has room for them.
            unsafe { ptr::copy_nonoverlapping(items, storage.as_mut_ptr(), Self::INLINE) };
        } else {
            // SAFETY: the parts are those of a `Vec`, and the stack stays their owner if this panics.
            storage = ManuallyDrop::new(unsafe { Vec::from_raw_parts(items, capacity, capacity) });
            storage.reserve(1);
        }
        (storage.as_mut_ptr(), storage.capacity())
    }

    /// Takes the top off. There must be one: an `Option` is slow without optimisation.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        assert!(self.len > 0);
        self.len -= 1;
        let item = if Self::IS_ZERO_SIZED { self.items } else { self.items.wrapping_add(self.len) };
        // SAFETY: the item is initialised, and no longer counts.
        unsafe { ptr::read(item) }
    }

    /// The items from `height` up.
    #[inline(always)]
    pub fn above(&self, height: usize) -> &[T] {
        assert!(height <= self.len);
        // SAFETY: these items are initialised.
        unsafe { slice::from_raw_parts(self.items.add(height), self.len - height) }
    }

    /// Drops the items from `height` up.
    #[inline(always)]
    pub fn truncate(&mut self, height: usize) {
        if Self::NEEDS_DROP {
            while self.len > height {
                drop(self.pop());
            }
        } else if self.len > height {
            self.len = height;
        }
    }

    /// Takes the items from `height` up, in their order.
    pub fn split_off(&mut self, height: usize) -> Vec<T> {
        let mut items: Vec<T> = (height..self.len).map(|_| self.pop()).collect();
        items.reverse();
        items
    }
}

impl<T, const BYTES: usize> Drop for Stack<'_, T, BYTES> {
    #[inline(always)]
    fn drop(&mut self) {
        let len = if Self::NEEDS_DROP { self.len } else { 0 };
        if self.capacity > Self::INLINE {
            // SAFETY: the parts are those of a `Vec`, whose first items are initialised.
            drop(unsafe { Vec::from_raw_parts(self.items, len, self.capacity) });
        } else if Self::NEEDS_DROP {
            // SAFETY: these items are initialised, and nothing reads them again.
            unsafe { ptr::drop_in_place(ptr::slice_from_raw_parts_mut(self.items, len)) };
        }
    }
}

#[test]
fn it_agrees_with_a_vector_and_drops_each_item_once() {
    let (owner, mut buffer) = (alloc::rc::Rc::new(()), Buffer::<{ 32 * size_of::<[usize; 2]>() }>::uninit());
    for size in [5, 32, 33, 1000] {
        let (mut stack, mut vector) = (Stack::new(&mut buffer), Vec::new());
        for number in 0..size {
            stack.push((number, owner.clone()));
            vector.push((number, owner.clone()));
        }
        assert_eq!(stack.above(2), &vector[2..]);
        assert_eq!((Some(stack.pop()), stack.split_off(size - 3)), (vector.pop(), vector.split_off(size - 3)));
        stack.truncate(1);
        assert_eq!(stack.above(0), &vector[..1]);
        drop((stack, vector));
        assert_eq!(alloc::rc::Rc::strong_count(&owner), 1);
    }
}
