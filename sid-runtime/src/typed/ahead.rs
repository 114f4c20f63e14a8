//! Asking for nodes before they are needed. On a large heap a walk mostly waits for memory, and the
//! processor can wait for a dozen nodes at once as fast as for one.
#![allow(unsafe_code)]

use alloc::{boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};
use core::hint::select_unpredictable;

/// Whether it pays. Unoptimised code is slower than memory.
pub const LOOKS_AHEAD: bool = !cfg!(any(debug_assertions, miri));

/// Null, and the pointers of empty collections, lie below this.
const PAGE: usize = 4096;

/// Asks for the memory at `address`, which may be anything.
#[inline(always)]
fn prefetch(address: usize) {
    // SAFETY: a prefetch reads nothing, and cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(core::ptr::without_provenance(address));
    }
    // SAFETY: the same.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Asks for the node at `address`, which may be anything. It may reach into a second cache line.
#[inline(always)]
pub fn prefetch_node<N>(address: usize) {
    // Asking for null walks the page tables in vain. The stack is at hand, and choosing it takes no branch.
    let address = select_unpredictable(address < PAGE, (&raw const address).addr(), address);
    prefetch(address);
    if size_of::<N>() > 16 {
        prefetch(address.wrapping_add(size_of::<N>().min(64) - 1));
    }
}

/// What is asked for on behalf of a call.
#[derive(Clone, Copy)]
pub enum Stage {
    /// Its node.
    Node,
    /// Later, what the fields of that node point to.
    Parts,
}

/// A field to ask about: `(&Part(field)).prefetch()` finds [`Indirect`] if it applies, and else [`Flat`],
/// whose receiver takes one more reference.
pub struct Part<'a, T: ?Sized>(pub &'a T);

/// For fields whose contents lie elsewhere, and are likely to be read with their node.
pub trait Indirect {
    /// Asks for the contents.
    fn prefetch(&self);
}

macro_rules! indirect {
    ($([$($generics:tt)*] $type:ty => $start:ty, |$field:ident| $address:expr;)*) => {$(
        impl<$($generics)*> Indirect for Part<'_, $type> {
            #[inline(always)]
            fn prefetch(&self) {
                let $field = self.0;
                prefetch_node::<$start>($address);
            }
        }
    )*};
}

/// What a counted pointer points to. If that is a cell, it is touched as soon as the link is read.
type Counted<T> = ([usize; 2], T);

#[inline(always)]
fn counts<T>(contents: *const T) -> usize {
    contents.addr().wrapping_sub(size_of::<[usize; 2]>())
}

indirect! {
    [] String => u8, |text| text.as_ptr().addr();
    [T] Vec<T> => u8, |items| items.as_ptr().addr();
    [T] Box<[T]> => u8, |items| items.as_ptr().addr();
    [T] Rc<T> => Counted<T>, |pointer| counts(Rc::as_ptr(pointer));
    [T] Arc<T> => Counted<T>, |pointer| counts(Arc::as_ptr(pointer));
    [T] Option<Rc<T>> => Counted<T>, |link| link.as_ref().map_or(0, |pointer| counts(Rc::as_ptr(pointer)));
    [T] Option<Arc<T>> => Counted<T>, |link| link.as_ref().map_or(0, |pointer| counts(Arc::as_ptr(pointer)));
}

/// For all others.
pub trait Flat {
    /// Does nothing.
    #[inline(always)]
    fn prefetch(&self) {}
}

impl<T: ?Sized> Flat for &Part<'_, T> {}
