//! The premises of the proof by ownership, which the fast pass tests: each link that it follows owns its
//! node, lies in memory that the node before owns, and is not followed twice.

use crate::support::probe::Probe;
use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

/// A stretch of memory.
#[derive(Clone, Copy)]
pub struct Bytes {
    start: usize,
    end: usize,
}

impl Bytes {
    /// None at all.
    pub(super) const NONE: Bytes = Bytes { start: 0, end: 0 };

    /// Those of a value.
    #[inline(always)]
    pub fn of<T: ?Sized>(value: &T) -> Bytes {
        let start = value as *const T as *const u8 as usize;
        Bytes { start, end: start + size_of_val(value) }
    }

    #[inline(always)]
    fn contains(self, part: Bytes) -> bool {
        self.start <= part.start && part.end <= self.end
    }

    /// Whether the `parts` lie in these bytes, and apart. A nested pattern may have gone through a reference.
    #[inline(always)]
    pub fn has_parts<const COUNT: usize>(self, parts: [Bytes; COUNT]) -> bool {
        let is_apart = |this: &Bytes, that: &Bytes| this.end <= that.start || that.end <= this.start;
        (0..COUNT).all(|at| self.contains(parts[at]) && parts[..at].iter().all(|other| is_apart(&parts[at], other)))
    }
}

/// What a link must be owned by.
pub trait Owner {
    /// Whether there is any such demand.
    const IS_DEMANDED: bool = true;

    /// Whether a link to `node` meets it. `is_sole` says that the link itself owns the node, and `slot`
    /// is where the one that does lies.
    fn owns(self, is_sole: bool, slot: impl Fn() -> Bytes, node: usize) -> bool;
}

/// No owner is needed.
impl Owner for () {
    const IS_DEMANDED: bool = false;

    fn owns(self, _: bool, _: impl Fn() -> Bytes, _: usize) -> bool {
        true
    }
}

/// The link is a field of the node before, which the plan follows once.
pub struct Field;

impl Owner for Field {
    #[inline(always)]
    fn owns(self, is_sole: bool, _: impl Fn() -> Bytes, _: usize) -> bool {
        is_sole
    }
}

/// The items of a field that a `for` has yet to follow. Whatever it ranges over, each link must lie among
/// them, and takes those on one side of it away.
pub struct Items {
    rest: Bytes,
    node: usize,
}

impl Items {
    /// Those in these `bytes` of a field of `node`.
    #[inline(always)]
    pub fn new(node: usize, bytes: Bytes) -> Items {
        Items { rest: bytes, node }
    }
}

impl Owner for &mut Items {
    #[inline(always)]
    fn owns(self, _: bool, slot: impl Fn() -> Bytes, node: usize) -> bool {
        let slot = slot();
        // A field may fill its node, which is then no item of it.
        let is_item = self.rest.contains(slot) && slot.start != 0 && node != self.node;
        if slot.end == self.rest.end {
            self.rest.end = slot.start;
        } else {
            self.rest.start = slot.end;
        }
        is_item
    }
}

/// Where the items of a field lie.
pub trait Collection {
    /// On the heap, for a [`Probe`] of a collection that owns them there, and else in the field itself.
    fn __sid_items(&self) -> Bytes;
}

impl<T> Collection for Probe<'_, Vec<T>> {
    #[inline(always)]
    fn __sid_items(&self) -> Bytes {
        Bytes::of(self.0.as_slice())
    }
}

impl<T: ?Sized> Collection for Probe<'_, Box<T>> {
    #[inline(always)]
    fn __sid_items(&self) -> Bytes {
        Bytes::of::<T>(self.0)
    }
}

impl<T: ?Sized> Collection for &Probe<'_, T> {
    #[inline(always)]
    fn __sid_items(&self) -> Bytes {
        Bytes::of(self.0)
    }
}

/// Whether a node type is a reference. A pattern goes through that, to fields which the node does not own.
pub trait Reference {
    /// The answer for a [`Probe`] of the type's `PhantomData`.
    #[inline(always)]
    fn __sid_is_reference(&self) -> bool {
        true
    }
}

impl<T: ?Sized> Reference for Probe<'_, PhantomData<&T>> {}
impl<T: ?Sized> Reference for Probe<'_, PhantomData<&mut T>> {}

impl<T> Reference for &Probe<'_, PhantomData<T>> {
    #[inline(always)]
    fn __sid_is_reference(&self) -> bool {
        false
    }
}
