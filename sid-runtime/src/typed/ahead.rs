//! Asking for nodes before they are needed. On a large heap a walk mostly waits for memory, and the
//! processor can wait for a dozen nodes at once as fast as for one.
#![allow(unsafe_code)]

use alloc::{boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};

/// Whether it pays. Unoptimised code is slower than memory.
pub const LOOKS_AHEAD: bool = !cfg!(any(debug_assertions, miri));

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

/// Asks for the start of `bytes` bytes, which may reach into a second cache line.
#[inline(always)]
fn prefetch_span(address: usize, bytes: usize) {
    // Asking for null walks the page tables in vain. The stack is at hand, and choosing it takes no branch.
    let address = if address == 0 { (&raw const bytes).addr() } else { address };
    prefetch(address);
    if bytes > 16 {
        prefetch(address.wrapping_add(bytes.min(64) - 1));
    }
}

/// Asks for the node at `address`, which may be anything.
#[inline(always)]
pub fn prefetch_node<N>(address: usize) {
    prefetch_span(address, size_of::<N>());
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
    ($([$($generics:tt)*] $type:ty, |$field:ident| $contents:expr;)*) => {$(
        impl<$($generics)*> Indirect for Part<'_, $type> {
            #[inline(always)]
            fn prefetch(&self) {
                let $field = self.0;
                let contents = $contents.filter(|contents| size_of_val(*contents) > 0);
                prefetch_span(contents.map_or(0, |contents| core::ptr::from_ref(contents).addr()), contents.map_or(0, size_of_val));
            }
        }
    )*};
}

// The node behind a counted pointer is touched as soon as its link is read, if it is in a cell.
indirect! {
    [] String, |text| Some(text.as_str());
    [T] Vec<T>, |items| Some(items.as_slice());
    [T] Box<[T]>, |items| Some(&**items);
    [T] Rc<T>, |pointer| Some(&**pointer);
    [T] Arc<T>, |pointer| Some(&**pointer);
    [T] Option<Rc<T>>, |link| link.as_deref();
    [T] Option<Arc<T>>, |link| link.as_deref();
}

/// For all others.
pub trait Flat {
    /// Does nothing.
    #[inline(always)]
    fn prefetch(&self) {}
}

impl<T: ?Sized> Flat for &Part<'_, T> {}
