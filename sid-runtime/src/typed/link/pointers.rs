//! Links that do not keep their target alive: weak and raw pointers, and null.

use super::access::{Compared, Derefs, Keeps};
use super::traits::{Gate, Inside, Link, Opaque, through};
use crate::heap::live::Null;
use crate::typed::guards::{Guards, Note};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicPtr, Ordering};

macro_rules! weak_pointers {
    ($($weak:ty, $strong:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the target is read through a strong pointer, which is kept if the node is wanted. If there
        // is none, a weak one keeps the address from being that of another node, and the gate stays shut.
        unsafe impl<N, Via, A: Keeps, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $weak {
            const IS_PLAIN: bool = L::IS_PLAIN;
            const OWNS: bool = false;
            const IS_COUNTED: bool = false;
            const DETACHES: bool = true;
            const RUNS_CODE: bool = L::RUNS_CODE;
            const GATE: Option<Gate> = Some(|node, guards| {
                // SAFETY: the node is not gone, so it is what the inner link has been opened to.
                if guards.is_gone(node.addr()) { ptr::null() } else { unsafe { through(L::GATE, node, guards) } }
            });
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
                if !L::IS_IN_PLACE && let Some(strong) = self.upgrade() {
                    // SAFETY: the caller's promise.
                    return unsafe { L::address(&*strong, guards) };
                }
                let offset = if L::IS_IN_PLACE { L::offset() } else { 0 };
                if self.ptr_eq(&Self::new()) { ptr::null() } else { (self.as_ptr() as *const u8).wrapping_add(offset) as *const N }
            }

            #[inline]
            unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise.
                unsafe {
                    if let Some(strong) = self.upgrade() {
                        let target = <$strong>::as_ptr(&strong);
                        guards.keep_owner(strong, |owner| <$strong>::strong_count(owner) == 1);
                        return L::open::<true>(&*target, guards);
                    }
                    let address = <Self as Link<N, Inside<Via>, A>>::address(self, guards);
                    if !address.is_null() {
                        guards.keep(self.clone());
                        guards.note(Note::Gone(address.addr()), address);
                    }
                    address
                }
            }
        }
    )*};
}

weak_pointers! {
    alloc::rc::Weak<L>, alloc::rc::Rc<L>;
    alloc::sync::Weak<L>, alloc::sync::Arc<L>;
}

/// Links that are an address, which is not read through.
macro_rules! opaque {
    ([$($generics:tt)*] $type:ty, $access:ty, |$link:pat_param| $address:expr) => {
        #[diagnostic::do_not_recommend]
        // SAFETY: it opens to null.
        unsafe impl<$($generics)*> Link<N, Opaque, $access> for $type {
            const IS_PLAIN: bool = true;
            const OWNS: bool = false;
            const IS_COUNTED: bool = false;
            const DETACHES: bool = true;
            const RUNS_CODE: bool = false;
            const GATE: Option<Gate> = None;
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(&self, _: &mut Guards<'_, '_>) -> *const N {
                let $link = self;
                $address
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, _: &mut Guards<'_, '_>) -> *const N {
                ptr::null()
            }
        }
    };
}

opaque!([N, A] Null, A, |_| ptr::null());

macro_rules! raw_pointers {
    ($($type:ty, $direct:ty, |$link:ident| $target:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the user has vouched for the pointer. One to the node, or to a cell or lock around it,
        // is not read through before the gate.
        unsafe impl<N, Via, A: Derefs, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $type {
            const IS_PLAIN: bool = L::IS_IN_PLACE;
            const OWNS: bool = false;
            const IS_COUNTED: bool = false;
            const DETACHES: bool = true;
            const RUNS_CODE: bool = L::RUNS_CODE;
            const GATE: Option<Gate> = L::GATE;
            type Loan<'s> = ();

            raw_pointers!(@through address[] [], |$link| $target);
            raw_pointers!(@through open[<const LASTS: bool>] [::<true>], |$link| $target);
        }

        opaque!([N] $direct, Compared, |$link| $target);
    )*};
    (@through $name:ident[$($generics:tt)*] [$($arguments:tt)*], |$link:ident| $target:expr) => {
        #[inline(always)]
        unsafe fn $name $($generics)*(&self, guards: &mut Guards<'_, '_>) -> *const N {
            let $link = self;
            let target: *const L = $target;
            if const { L::IS_IN_PLACE && size_of::<L>() == size_of::<N>() } {
                target as *const N
            } else if target.is_null() || !L::IS_IN_PLACE && guards.stops_at(target.addr()) {
                ptr::null()
            } else if L::IS_IN_PLACE {
                target.wrapping_byte_add(L::offset()).cast()
            } else {
                // SAFETY: the caller's promise.
                unsafe { L::$name $($arguments)*(&*target, guards) }
            }
        }
    };
}

raw_pointers! {
    *const L, *const N, |link| *link;
    *mut L, *mut N, |link| *link;
    NonNull<L>, NonNull<N>, |link| link.as_ptr();
    AtomicPtr<L>, AtomicPtr<N>, |link| link.load(Ordering::Acquire);
}
