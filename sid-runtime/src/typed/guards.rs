//! What a pass holds so that no node changes or goes away under it: borrows, locks and owners.
#![allow(unsafe_code)]

use crate::support::stack::{Buffer, Stack};
use alloc::{boxed::Box, vec::Vec};
use core::any::TypeId;
use core::cell::Ref;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, transmute};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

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

/// An owner that is leaked if its test says that it is the last.
struct Leaky<T>(ManuallyDrop<T>, fn(&T) -> bool);

impl<T> Drop for Leaky<T> {
    fn drop(&mut self) {
        if !self.1(&self.0) {
            // SAFETY: nothing uses it again.
            unsafe { ManuallyDrop::drop(&mut self.0) };
        }
    }
}

/// Something that the guards remember a pointer for. A value and its first field have one address, so types count too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Note {
    /// The contents of a cell or a lock that cannot be opened twice.
    Held(usize, TypeId),
    /// The place to which, and that from which, a node has been moved.
    MovedTo(usize, TypeId),
    MovedFrom(usize, TypeId),
    /// The address of a weak pointer's node that has been dropped.
    Gone(usize),
}

impl Note {
    pub(super) fn held<C>(container: &C) -> Note {
        Note::Held(core::ptr::from_ref(container).addr(), typeid::of::<C>())
    }
}

/// What few passes need.
#[derive(Default)]
struct Holdings {
    /// Each may borrow from those before it.
    kept: Vec<Kept>,
    notes: HashMap<Note, *const (), FxBuildHasher>,
}

/// The bytes of borrows that a pass holds without allocating.
const FEW: usize = 512;

type Borrows<'b> = Stack<'b, Ref<'static, ()>, FEW>;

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

/// All that one pass holds. It lets go when it is dropped, and no sooner.
pub struct Guards<'b, 'check> {
    borrows: ManuallyDrop<Borrows<'b>>,
    holdings: ManuallyDrop<Option<Box<Holdings>>>,
    /// Why a link could not be read. That ends the pass.
    pub obstacle: Option<Obstacle>,
    /// Whether a node that only the guards own is leaked, since it may refer to what they have let go.
    pub leaks: bool,
    /// Set when an `Rc` or `Arc` that has a clone is opened. While it is set, no count is read, which may be a cache miss.
    pub(super) has_met_clone: bool,
    /// Set when a node is moved out of a `Cell`.
    pub(super) has_moved: bool,
    /// The raw pointer that is not to be read through, or `None` for the next one, whichever it is.
    stop: Option<usize>,
    check: PhantomData<fn(&'check ()) -> &'check ()>,
}

/// Written out so that guards which have held nothing go without a call, which is much of a small check.
impl Drop for Guards<'_, '_> {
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

impl<'b, 'check> Guards<'b, 'check> {
    /// Guards that hold nothing. `leaks` says that a node behind a pointer needs dropping, and may have
    /// `'check` in its type.
    ///
    /// # Safety
    /// They are those of a pass that keeps to [the argument](super#safety).
    #[inline(always)]
    pub unsafe fn new(buffer: &'b mut Buffer<FEW>, leaks: bool) -> Self {
        let (borrows, holdings) = (ManuallyDrop::new(Stack::new(buffer)), ManuallyDrop::new(None));
        Guards {
            borrows,
            holdings,
            obstacle: None,
            leaks,
            has_met_clone: true,
            has_moved: false,
            stop: None,
            check: PhantomData,
        }
    }

    /// The contents of a cell that the user's code has borrowed, for the rest of the pass.
    #[inline(always)]
    pub fn prolong<T: ?Sized>(&mut self, borrow: Ref<'check, T>) -> &'check T {
        let contents: *const T = &*borrow;
        // SAFETY: the cell is borrowed for `'check`, and the result is not used once the guards are gone.
        unsafe {
            self.keep_borrow(borrow);
            &*contents
        }
    }

    /// Notes an obstacle, and gives the null that stands for the link behind it.
    #[inline(always)]
    pub(super) fn obstructed<N>(&mut self, obstacle: Obstacle) -> *const N {
        crate::support::rarely();
        self.obstacle = Some(obstacle);
        core::ptr::null()
    }

    /// Has the next link end as null at this raw pointer, or with `None` at the first that it would read through.
    #[inline(always)]
    pub(super) fn stop_at(&mut self, raw: Option<usize>) {
        self.stop = raw;
    }

    /// Whether the link in hand ends at this raw pointer.
    #[inline(always)]
    pub(super) fn stops_at(&mut self, raw: usize) -> bool {
        *self.stop.get_or_insert(raw) == raw
    }

    /// The first raw pointer that a link would have read through, or else 0.
    #[inline(always)]
    pub(super) fn stopped_at(&self) -> usize {
        self.stop.unwrap_or(0)
    }

    /// Holds a borrow.
    ///
    /// # Safety
    /// Its cell outlives the guards, or is kept alive by them.
    #[inline(always)]
    pub(super) unsafe fn keep_borrow<T: ?Sized>(&mut self, borrow: Ref<'_, T>) {
        // SAFETY: only the lifetime changes, and the caller answers for it.
        self.borrows.push(unsafe { transmute::<Ref<'_, ()>, Ref<'static, ()>>(Ref::map(borrow, |_| &())) });
    }

    /// Holds `value`, and gives the place where it stays.
    ///
    /// # Safety
    /// All that dropping the value reads outlives the guards, or is held by them already.
    pub(super) unsafe fn keep<T>(&mut self, value: T) -> *const T {
        /// # Safety
        /// `value` is a `Box<T>` that nothing else owns.
        unsafe fn release<T>(value: *mut ()) {
            // SAFETY: the caller's promise.
            drop(unsafe { Box::from_raw(value.cast::<T>()) });
        }
        let value = Box::into_raw(Box::new(value));
        let kept = Kept { value: value.cast(), release: release::<T>, borrows: self.borrows.height() };
        self.holdings.get_or_insert_default().kept.push(kept);
        value
    }

    /// Holds a counted pointer to a link.
    ///
    /// # Safety
    /// Its type outlives `'check`.
    pub(super) unsafe fn keep_owner<T>(&mut self, owner: T, is_last: fn(&T) -> bool) {
        // SAFETY: only the last owner drops a node, and that has `'check` in its type only if `leaks` is set.
        unsafe { self.keep(Leaky(ManuallyDrop::new(owner), if self.leaks { is_last } else { |_| false })) };
    }

    pub(super) fn note<T>(&mut self, note: Note, pointer: *const T) {
        self.holdings.get_or_insert_default().notes.insert(note, pointer.cast());
    }

    #[inline]
    pub(super) fn noted<T>(&self, note: Note) -> Option<*const T> {
        Some(self.holdings.as_ref()?.notes.get(&note)?.cast())
    }

    pub(super) fn note_move<N>(&mut self, from: *const N, to: *const N) {
        self.has_moved = true;
        self.note(Note::MovedTo(from.addr(), typeid::of::<N>()), to);
        self.note(Note::MovedFrom(to.addr(), typeid::of::<N>()), from);
    }

    /// The place of a node after all its moves in one `direction`. A cell may lie in another.
    #[cold]
    pub(super) fn trace<N>(&self, mut node: *const N, direction: fn(usize, TypeId) -> Note) -> *const N {
        while let Some(next) = self.noted(direction(node.addr(), typeid::of::<N>())) {
            node = next;
        }
        node
    }

    /// Whether an address is that of a weak pointer which has been opened, and whose node has been dropped.
    #[inline]
    pub(super) fn is_gone(&self, address: usize) -> bool {
        self.noted::<()>(Note::Gone(address)).is_some()
    }
}
