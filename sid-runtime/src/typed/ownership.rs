//! What a pass that relies on ownership checks of the parts of a node, besides their links.

use alloc::{boxed::Box, vec::Vec};

/// Whether `part` is in the node itself. A nested pattern may also have gone through a reference.
#[inline(always)]
pub fn lies_within<N, T: ?Sized>(node: &N, part: &T) -> bool {
    (part as *const T).addr().wrapping_sub((node as *const N).addr()) < size_of::<N>()
}

/// A collection to ask about: `(&Collection(children)).owns_items()` finds [`Owning`] if it applies,
/// and else [`Sharing`], whose receiver takes one more reference.
pub struct Collection<'a, T: ?Sized>(pub &'a T);

/// For collections whose items are theirs alone, and that give each out once.
pub trait Owning {
    /// True.
    #[inline(always)]
    fn owns_items(&self) -> bool {
        true
    }
}

impl<T> Owning for Collection<'_, Vec<T>> {}
impl<T> Owning for Collection<'_, Box<[T]>> {}
impl<T, const N: usize> Owning for Collection<'_, [T; N]> {}
impl<T, const N: usize> Owning for Collection<'_, Box<[T; N]>> {}

/// For all others.
pub trait Sharing {
    /// False.
    #[inline(always)]
    fn owns_items(&self) -> bool {
        false
    }
}

impl<T: ?Sized> Sharing for &Collection<'_, T> {}
