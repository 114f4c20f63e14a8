//! Links that do not keep their target alive: weak and raw pointers, and null.

use super::{Compared, Derefs, GONE, Hold, Inside, Keeps, Link, Opaque};
use crate::heap::live::Null;
use crate::typed::keeper::Keeper;
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicPtr, Ordering};

macro_rules! weak_pointers {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the target is read through a strong pointer, which is kept if the node is wanted.
        unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for $type {
            const HOLD: Hold = Hold::Shared;
            const DETACHES: bool = true;
            const GUARDS: bool = true;
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                match self.upgrade() {
                    // SAFETY: the caller's promise.
                    Some(strong) => unsafe { L::address(&strong, keeper) },
                    None if self.ptr_eq(&Self::new()) => ptr::null(),
                    None => self.as_ptr().cast(),
                }
            }

            #[inline]
            unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
                match self.upgrade() {
                    // SAFETY: the caller's promise.
                    Some(strong) => unsafe { L::open::<true>(&*keeper.keep(strong), keeper) },
                    None if self.ptr_eq(&Self::new()) => ptr::null(),
                    None => ptr::without_provenance(GONE),
                }
            }
        }
    )*};
}

weak_pointers!(alloc::rc::Weak<L>, alloc::sync::Weak<L>);

/// Links that are an address, which is not read through.
macro_rules! opaque {
    ([$($generics:tt)*] $type:ty, $access:ty, |$link:pat_param| $address:expr) => {
        #[diagnostic::do_not_recommend]
        // SAFETY: it is null, or its access never opens links.
        unsafe impl<$($generics)*> Link<N, Opaque, $access> for $type {
            const HOLD: Hold = Hold::Shared;
            const DETACHES: bool = true;
            const GUARDS: bool = false;
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(&self, _: &mut Keeper<'_>) -> *const N {
                let $link = self;
                $address
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, _: &mut Keeper<'_>) -> *const N {
                let $link = self;
                $address
            }
        }
    };
}

opaque!([N, A] Null, A, |_| ptr::null());

macro_rules! raw_pointers {
    ($($type:ty, $direct:ty, |$link:ident| $target:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the user has vouched for the pointer. One to the node, or to a cell or lock around it,
        // is not read through for the address.
        unsafe impl<N, P, A: Derefs, L: Link<N, P, A>> Link<N, Inside<P>, A> for $type {
            const HOLD: Hold = Hold::Shared;
            const DETACHES: bool = true;
            const GUARDS: bool = L::GUARDS;
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                let $link = self;
                let target: *const L = $target;
                if L::IS_NODE || target.is_null() {
                    return target as *const N;
                }
                match L::offset_of_node() {
                    Some(offset) => target.wrapping_byte_add(offset).cast(),
                    // SAFETY: the caller's promise.
                    None => unsafe { L::address(&*target, keeper) },
                }
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
                let $link = self;
                let target: *const L = $target;
                // SAFETY: the caller's promise.
                if L::IS_NODE || target.is_null() { target as *const N } else { unsafe { L::open::<true>(&*target, keeper) } }
            }
        }

        opaque!([N] $direct, Compared, |$link| $target);
    )*};
}

raw_pointers! {
    *const L, *const N, |link| *link;
    *mut L, *mut N, |link| *link;
    NonNull<L>, NonNull<N>, |link| link.as_ptr();
    AtomicPtr<L>, AtomicPtr<N>, |link| link.load(Ordering::Acquire);
}
