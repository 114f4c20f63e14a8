//! Links that cannot change while they are borrowed.

use super::{Access, Hold, Inside, Link};
use crate::typed::keeper::Keeper;
use alloc::{boxed::Box, rc::Rc, sync::Arc};
use core::{cell::OnceCell, mem::ManuallyDrop, pin::Pin, ptr};

/// Links that lead wherever the link inside them does.
macro_rules! wrappers {
    ($(
        $(#[$attribute:meta])*
        $type:ty {
            $(const $constant:ident: $kind:ty = $value:expr;)*
            type Loan<$s:lifetime> = $loan:ty;
            |$outer:ident| $inner:expr, lasts: $lasts:tt
            $(, vacant: $vacant:expr)?
        }
    )*) => {$(
        $(#[$attribute])*
        #[diagnostic::do_not_recommend]
        // SAFETY: the inner link lasts as long as the outer one, or as what that points to.
        unsafe impl<N, P, A, L: Link<N, P, A>> Link<N, Inside<P>, A> for $type {
            $(const $constant: $kind = $value;)*
            const GUARDS: bool = L::GUARDS;
            type Loan<$s> = $loan;

            $(
                const HAS_NULL: bool = true;

                #[inline(always)]
                fn vacant() -> Option<Self> {
                    Some($vacant)
                }
            )?

            #[inline(always)]
            unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                let $outer = self;
                // SAFETY: the caller's promise.
                unsafe { L::address($inner, keeper) }
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
                let $outer = self;
                // SAFETY: the caller's promise.
                unsafe { L::open::<$lasts>($inner, keeper) }
            }
        }
    )*};
}

wrappers! {
    &L {
        const HOLD: Hold = Hold::Shared;
        const HOLD_OF_REFERENT: Hold = L::HOLD;
        const DETACHES: bool = true;
        type Loan<'s> = ();
        |link| *link, lasts: true
    }
    &mut L {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = false;
        type Loan<'s> = &'s ();
        |link| &**link, lasts: true
    }
    Box<L> {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = false;
        type Loan<'s> = &'s ();
        |link| &**link, lasts: true
    }
    Option<L> {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
        |link| match link { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: None
    }
    // It is how unsafe code keeps a second copy of a box.
    ManuallyDrop<L> {
        const IS_NODE: bool = L::IS_NODE;
        const HOLD: Hold = if L::IS_NODE { Hold::Sole } else { Hold::Shared };
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
        |link| &**link, lasts: LASTS
    }
    // A `Pin<L>` has the layout of `L`, and what it points to is only read.
    Pin<L> {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
        |link| &*ptr::from_ref(link).cast::<L>(), lasts: LASTS
    }
    OnceCell<L> {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
        |link| match link.get() { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: OnceCell::new()
    }
    #[cfg(feature = "std")]
    std::sync::OnceLock<L> {
        const HOLD: Hold = L::HOLD;
        const DETACHES: bool = L::DETACHES;
        type Loan<'s> = L::Loan<'s>;
        |link| match link.get() { Some(inner) => inner, None => return ptr::null() }, lasts: LASTS, vacant: Self::new()
    }
}

macro_rules! counted_pointers {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        // SAFETY: the target lasts as long as this pointer, or as the clone that is kept.
        unsafe impl<N, P, A: Access, L: Link<N, P, A>> Link<N, Inside<P>, A> for $type {
            const HOLD: Hold = if let Hold::Shared = L::HOLD { Hold::Shared } else { Hold::Counted };
            const DETACHES: bool = A::KEEPS;
            const GUARDS: bool = L::GUARDS;
            type Loan<'s> = A::Loan<'s>;

            #[inline(always)]
            unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                // SAFETY: the caller's promise.
                unsafe { L::address(self, keeper) }
            }

            #[inline(always)]
            unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
                keeper.has_met_sharing |= Self::strong_count(self) > 1;
                // SAFETY: the caller's promise. Where nothing may be kept, the loan is for the whole pass.
                unsafe {
                    let lasting = if LASTS || !A::KEEPS { self } else { &*keeper.keep(self.clone()) };
                    L::open::<true>(lasting, keeper)
                }
            }
        }
    )*};
}

counted_pointers!(Rc<L>, Arc<L>);
