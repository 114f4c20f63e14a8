//! What a pass holds so that no node changes or goes away under it: borrows, locks and owners.
#![allow(unsafe_code)]

use crate::support::intern::Numbering;
use crate::support::stack::{Buffer, Stack};
use alloc::{boxed::Box, vec::Vec};
use core::cell::Ref;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, transmute};

/// Why a link cannot be read.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// A `RefCell` is borrowed mutably.
    Borrowed,
    /// A `Mutex` or an `RwLock` is locked.
    Locked,
}

/// A value of any type, on the heap.
struct Kept {
    value: *mut (),
    release: unsafe fn(*mut ()),
    /// How many borrows were held before it. It may refer to what they guard, and own the cells of later ones.
    borrows: usize,
}

impl Drop for Kept {
    fn drop(&mut self) {
        // SAFETY: `release` is the function for this value's type, and runs once.
        unsafe { (self.release)(self.value) }
    }
}

/// What few passes need.
#[derive(Default)]
struct Holdings {
    /// Each may borrow from those before it.
    kept: Vec<Kept>,
    /// The cells and locks that cannot be opened twice, by address and size, and what is in each.
    opened: Numbering<(usize, usize)>,
    contents: Vec<*const ()>,
}

type Borrows<'b> = Stack<'b, Ref<'static, ()>>;

/// Lets go of values and borrows from the last to the first, even if dropping a value panics.
struct Unwinding<'a, 'b>(&'a mut Vec<Kept>, &'a mut Borrows<'b>);

impl Drop for Unwinding<'_, '_> {
    fn drop(&mut self) {
        while let Some(kept) = self.0.pop() {
            self.1.truncate(kept.borrows);
            let rest = Unwinding(self.0, self.1);
            drop(kept);
            core::mem::forget(rest);
        }
    }
}

/// All that one pass holds. It lets go when it is dropped.
pub struct Keeper<'b> {
    borrows: ManuallyDrop<Borrows<'b>>,
    holdings: ManuallyDrop<Option<Box<Holdings>>>,
    /// Set once a link could not be read. It was taken for null, so the pass must fail.
    pub obstacle: Option<Obstacle>,
    /// Set once an `Rc` or `Arc` that has a clone was opened.
    pub(super) has_met_sharing: bool,
}

/// Written out so that a keeper which has held nothing goes without a call, which is much of a small check.
impl Drop for Keeper<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release((mut borrows, holdings): (Borrows<'_>, Option<Box<Holdings>>)) {
            if let Some(mut holdings) = holdings {
                drop(Unwinding(&mut holdings.kept, &mut borrows));
            }
        }
        if self.borrows.owns_anything() || self.holdings.is_some() {
            // SAFETY: they are taken once.
            release(unsafe { (ManuallyDrop::take(&mut self.borrows), ManuallyDrop::take(&mut self.holdings)) });
        }
    }
}

impl<'b> Keeper<'b> {
    /// A keeper that holds nothing.
    ///
    /// # Safety
    /// Only a method's own pass may make one: the functions that take a keeper trust their other arguments.
    #[inline(always)]
    pub unsafe fn new(buffer: &'b mut Buffer<Ref<'static, ()>>) -> Self {
        Keeper {
            borrows: ManuallyDrop::new(Stack::new(buffer)),
            holdings: ManuallyDrop::new(None),
            obstacle: None,
            has_met_sharing: false,
        }
    }

    /// Notes an obstacle, and gives the null that stands for the link behind it.
    #[inline(always)]
    pub(super) fn obstructed<N>(&mut self, obstacle: Obstacle) -> *const N {
        crate::support::rarely();
        self.obstacle = Some(obstacle);
        core::ptr::null()
    }

    /// Holds a borrow.
    ///
    /// # Safety
    /// Its cell outlives the keeper, or is kept alive by it.
    #[inline(always)]
    pub(super) unsafe fn keep_borrow<T: ?Sized>(&mut self, borrow: Ref<'_, T>) {
        // SAFETY: only the lifetime changes, and the caller answers for it.
        self.borrows.push(unsafe { transmute::<Ref<'_, ()>, Ref<'static, ()>>(Ref::map(borrow, |_| &())) });
    }

    /// The contents of a cell that the user's code has borrowed, for the rest of the pass.
    ///
    /// # Safety
    /// `'k` outlives the keeper, and the result is not used once the borrow has been ended.
    #[inline(always)]
    pub unsafe fn prolong<'k, T: ?Sized>(
        &mut self,
        borrow: Ref<'k, T>,
        _pass: PhantomData<fn(&'k ()) -> &'k ()>,
    ) -> &'k T {
        let contents: *const T = &*borrow;
        // SAFETY: the caller's promise.
        unsafe {
            self.keep_borrow(borrow);
            &*contents
        }
    }

    /// How many borrows it holds.
    #[inline(always)]
    pub(super) fn borrows(&self) -> usize {
        self.borrows.height()
    }

    /// Ends the borrows after the first `count`, unless it holds something else, which may depend on them.
    ///
    /// # Safety
    /// Nothing that was reached through those cells is used again.
    #[inline(always)]
    pub(super) unsafe fn end_borrows(&mut self, count: usize) {
        if self.holdings.is_none() {
            self.borrows.truncate(count);
        }
    }

    /// Holds `value`, and gives the place where it stays.
    ///
    /// # Safety
    /// All that the value borrows outlives the keeper, or is kept alive by it.
    pub(super) unsafe fn keep<T>(&mut self, value: T) -> *const T {
        /// # Safety
        /// `value` is a `Box<T>` that nothing else owns.
        unsafe fn release<T>(value: *mut ()) {
            // SAFETY: the caller's promise.
            drop(unsafe { Box::from_raw(value.cast::<T>()) });
        }
        let value = Box::into_raw(Box::new(value));
        let kept = Kept { value: value.cast(), release: release::<T>, borrows: self.borrows() };
        self.holdings.get_or_insert_default().kept.push(kept);
        value
    }

    /// Notes where the `contents` of a container that is now held can be read.
    pub(super) fn note_opened<C, T>(&mut self, container: &C, contents: *const T) {
        let holdings = self.holdings.get_or_insert_default();
        if holdings.opened.insert(identity(container)).1 {
            holdings.contents.push(contents.cast());
        }
    }

    /// The contents of a container, if it is held.
    pub(super) fn opened<C, T>(&self, container: &C) -> Option<*const T> {
        let holdings = self.holdings.as_ref()?;
        Some(holdings.contents[holdings.opened.find(&identity(container))?].cast())
    }
}

/// Two containers at one address are a lock and something smaller inside it.
fn identity<C>(container: &C) -> (usize, usize) {
    (core::ptr::from_ref(container).addr(), size_of::<C>())
}
