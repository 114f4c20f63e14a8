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
            const GATE: Option<Gate> = Some(|node, guards| {
                // SAFETY: the node is not gone, so it is what the inner link has been opened to.
                if guards.is_gone(node.addr()) { ptr::null() } else { unsafe { through(L::GATE, node, guards) } }
            });
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(this: *const Self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise. The target is read only while it is alive.
                unsafe {
                    match if L::IS_IN_PLACE { None } else { (*this).upgrade() } {
                        Some(strong) => L::address(&*strong, guards),
                        None if (*this).ptr_eq(&Self::new()) => ptr::null(),
                        None if L::IS_IN_PLACE => L::address((*this).as_ptr(), guards),
                        None => (*this).as_ptr().cast(),
                    }
                }
            }

            #[inline]
            unsafe fn open<const LASTS: bool>(this: *const Self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise.
                unsafe {
                    if let Some(strong) = (*this).upgrade() {
                        let target = <$strong>::as_ptr(&strong);
                        guards.keep_owner(strong, |owner| <$strong>::strong_count(owner) == 1);
                        return L::open::<true>(target, guards);
                    }
                    let address = <Self as Link<N, Inside<Via>, A>>::address(this, guards);
                    if !address.is_null() {
                        guards.keep((*this).clone());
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
        // SAFETY: it is null, or its access never opens links.
        unsafe impl<$($generics)*> Link<N, Opaque, $access> for $type {
            const IS_PLAIN: bool = true;
            const OWNS: bool = false;
            const IS_COUNTED: bool = false;
            const DETACHES: bool = true;
            const GATE: Option<Gate> = None;
            type Loan<'s> = ();

            #[inline(always)]
            unsafe fn address(this: *const Self, _: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise.
                let $link = unsafe { &*this };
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
        // is not read through before the gate.
        unsafe impl<N, Via, A: Derefs, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $type {
            const IS_PLAIN: bool = L::IS_IN_PLACE;
            const OWNS: bool = false;
            const IS_COUNTED: bool = false;
            const DETACHES: bool = true;
            const GATE: Option<Gate> = L::GATE;
            type Loan<'s> = ();

            raw_pointers!(@through address[] [], |$link| $target);
            raw_pointers!(@through open[<const LASTS: bool>] [::<true>], |$link| $target);
        }

        opaque!([N] $direct, Compared, |$link| $target);
    )*};
    (@through $name:ident[$($generics:tt)*] [$($arguments:tt)*], |$link:ident| $target:expr) => {
        #[inline(always)]
        unsafe fn $name $($generics)*(this: *const Self, guards: &mut Guards<'_, '_>) -> *const N {
            // SAFETY: the caller's promise.
            unsafe {
                let $link = &*this;
                let target: *const L = $target;
                if target as usize == 0 || !L::IS_IN_PLACE && guards.stops_at(target.addr()) {
                    return ptr::null();
                }
                L::$name $($arguments)*(target, guards)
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
