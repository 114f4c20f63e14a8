//! Links that cannot change while they are borrowed.

use super::access::{Access, Derefs};
use super::traits::{Gate, Inside, Link};
use crate::typed::{guards::Guards, ownership::Bytes};
use alloc::{boxed::Box, rc::Rc, sync::Arc};
use core::cell::{OnceCell, UnsafeCell};
use core::{mem::ManuallyDrop, pin::Pin, ptr};

/// Links that lead wherever the link inside them does.
macro_rules! wrappers {
    ($(
        $(#[$attribute:meta])*
        $type:ty $(where A: $access:ident)? {
            |$outer:ident| $inner:expr, lasts: $lasts:tt $(, vacant: $vacant:expr)?;
            $($item:item)*
        }
    )*) => {$(
        $(#[$attribute])*
        #[diagnostic::do_not_recommend]
        // SAFETY: the inner link lasts as long as the outer one, or as what that points to.
        unsafe impl<N, Via, A $(: $access)?, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $type {
            const IS_PLAIN: bool = L::IS_PLAIN;
            const IS_COUNTED: bool = L::IS_COUNTED;
            const RUNS_CODE: bool = L::RUNS_CODE;
            const GATE: Option<Gate> = L::GATE;
            $($item)*

            $(
                const HAS_NULL: bool = true;

                #[inline(always)]
                fn vacant() -> Option<Self> {
                    Some($vacant)
                }
            )?

            #[inline(always)]
            fn offset() -> usize {
                L::offset()
            }

            #[inline(always)]
            unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
                let $outer = self;
                // SAFETY: the caller's promise.
                unsafe { L::address($inner, guards) }
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
                let $outer = self;
                // SAFETY: the caller's promise.
                unsafe { L::open::<$lasts>($inner, guards) }
            }
        }
    )*};
}

wrappers! {
    &L {
        |link| *link, lasts: true;
        const OWNS: bool = false;
        const DETACHES: bool = true;
        type Loan<'s> = ();

        #[inline(always)]
        fn slot(&self) -> Bytes {
            L::slot(self)
        }
    }
    &mut L {
        |link| &**link, lasts: true;
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = false;
        type Loan<'s> = &'s ();
    }
    Box<L> {
        |link| &**link, lasts: true;
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = false;
        type Loan<'s> = &'s ();
    }
    Option<L> {
        |link| match link { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: None;
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
    // It is how unsafe code keeps a second copy of a box.
    ManuallyDrop<L> {
        |link| &**link, lasts: LASTS;
        const IS_IN_PLACE: bool = L::IS_IN_PLACE;
        const OWNS: bool = L::IS_IN_PLACE && L::OWNS;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
    // The user has vouched that nothing writes to the contents during the check.
    UnsafeCell<L> where A: Derefs {
        |link| &*link.get(), lasts: LASTS;
        const IS_IN_PLACE: bool = L::IS_IN_PLACE;
        const OWNS: bool = false;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
    // A `Pin<L>` has the layout of `L`, and what it points to is only read.
    Pin<L> {
        |link| &*ptr::from_ref(link).cast::<L>(), lasts: LASTS;
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
    OnceCell<L> {
        |link| match link.get() { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: Self::new();
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
    #[cfg(feature = "std")]
    std::sync::OnceLock<L> {
        |link| match link.get() { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: Self::new();
        const OWNS: bool = L::OWNS;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
    }
}

macro_rules! counted_pointers {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the target lasts as long as this pointer, or as the clone that is kept.
        unsafe impl<N, Via, A: Access, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $type {
            const IS_PLAIN: bool = L::IS_PLAIN;
            const OWNS: bool = L::OWNS;
            const IS_COUNTED: bool = true;
            const DETACHES: bool = A::KEEPS;
            const RUNS_CODE: bool = L::RUNS_CODE;
            const GATE: Option<Gate> = L::GATE;
            type Loan<'s> = A::Loan<'s>;

            #[inline(always)]
            unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise.
                unsafe { L::address(self, guards) }
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise. Where nothing may be kept, the loan is for the whole pass.
                unsafe {
                    guards.has_met_clone = guards.has_met_clone || Self::strong_count(self) > 1;
                    if !LASTS && A::KEEPS {
                        guards.keep_owner(self.clone(), |owner| Self::strong_count(owner) == 1);
                    }
                    L::open::<true>(self, guards)
                }
            }
        }
    )*};
}

counted_pointers!(Rc<L>, Arc<L>);
