//! Links that can change while they are borrowed. The keeper stops that, or makes it harmless.

use super::{Derefs, Hold, Inside, Keeps, Link};
use crate::typed::keeper::{Keeper, Obstacle};
use core::cell::{Cell, RefCell, UnsafeCell};

// SAFETY: the contents stay borrowed until the keeper goes.
#[diagnostic::do_not_recommend]
unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for RefCell<L> {
    const HOLD: Hold = L::HOLD;
    const DETACHES: bool = false;
    const GUARDS: bool = true;
    type Loan<'s> = &'s ();

    #[inline(always)]
    unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
        if L::IS_NODE {
            return self.as_ptr() as *const N;
        }
        match self.try_borrow() {
            // SAFETY: the caller's promise.
            Ok(inner) => unsafe { L::address(&inner, keeper) },
            Err(_) => keeper.obstructed(Obstacle::Borrowed),
        }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
        let Ok(borrow) = self.try_borrow() else { return keeper.obstructed(Obstacle::Borrowed) };
        // SAFETY: the caller's promise, which covers the cell and so the contents while they are borrowed.
        unsafe {
            keeper.keep_borrow(borrow);
            L::open::<true>(&*self.as_ptr(), keeper)
        }
    }
}

/// A value that has been taken out of its cell, and goes back when this is dropped.
pub(in crate::typed) struct Taken<'a, T> {
    cell: &'a Cell<T>,
    pub(in crate::typed) value: Cell<T>,
}

impl<'a, T> Taken<'a, T> {
    #[inline(always)]
    pub(in crate::typed) fn new(cell: &'a Cell<T>, vacant: T) -> Self {
        Taken { cell, value: Cell::new(cell.replace(vacant)) }
    }
}

impl<T> Drop for Taken<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.cell.swap(&self.value);
    }
}

// SAFETY: a `Cell` cannot be borrowed, so its contents are only glanced at while no code of the user's
// runs. A link that owns its node is moved to the keeper, and the cell is null until the keeper goes.
#[diagnostic::do_not_recommend]
unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for Cell<L> {
    const HOLD: Hold = L::HOLD;
    const DETACHES: bool = L::DETACHES;
    const GUARDS: bool = true;
    type Loan<'s> = L::Loan<'s>;

    #[inline(always)]
    unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
        let moved = if L::DETACHES { None } else { keeper.opened(self) };
        let inner = match moved {
            Some(inner) => inner,
            None => self.as_ptr() as *const L,
        };
        // SAFETY: the caller's promise.
        unsafe { L::address(&*inner, keeper) }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
        const {
            assert!(
                L::DETACHES || L::HAS_NULL,
                "a `Cell` that owns its node cannot be read safely, unless it holds an `Option`"
            );
        }
        // SAFETY: the caller's promise. If the link does not detach, it covers the cell.
        unsafe {
            if L::DETACHES {
                return L::open::<false>(&*self.as_ptr(), keeper);
            }
            let inner = keeper.opened(self).unwrap_or_else(|| {
                let taken = Taken::new(self, L::vacant().expect("the link has a null"));
                let inner = (*keeper.keep(taken)).value.as_ptr().cast_const();
                keeper.note_opened(self, inner);
                inner
            });
            L::open::<true>(&*inner, keeper)
        }
    }
}

// SAFETY: the user has vouched that nothing writes to the contents during the check.
#[diagnostic::do_not_recommend]
unsafe impl<N, P, A: Derefs, L: Link<N, P, A>> Link<N, Inside<P>, A> for UnsafeCell<L> {
    const IS_NODE: bool = L::IS_NODE;
    const HOLD: Hold = L::HOLD;
    const DETACHES: bool = L::DETACHES;
    const GUARDS: bool = L::GUARDS;
    type Loan<'s> = L::Loan<'s>;

    #[inline(always)]
    unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
        // SAFETY: the caller's promise.
        unsafe { L::address(&*self.get(), keeper) }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
        // SAFETY: the caller's promise.
        unsafe { L::open::<LASTS>(&*self.get(), keeper) }
    }
}

#[cfg(feature = "std")]
mod locks {
    use super::{Hold, Inside, Keeper, Keeps, Link, Obstacle};
    use std::sync::{Mutex, RwLock, TryLockError, TryLockResult};

    /// A poisoned lock is read like any other: what the panic left behind is what a check is for.
    fn acquired<Guard>(attempt: TryLockResult<Guard>) -> Option<Guard> {
        match attempt {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    macro_rules! locks {
        ($($type:ty, $try_lock:ident;)*) => {$(
            #[diagnostic::do_not_recommend]
            // SAFETY: the lock is held until the keeper goes.
            unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for $type {
                const HOLD: Hold = L::HOLD;
                const DETACHES: bool = false;
                const GUARDS: bool = true;
                type Loan<'s> = &'s ();

                unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                    if let Some(inner) = keeper.opened(self) {
                        // SAFETY: the caller's promise.
                        return unsafe { L::address(&*inner, keeper) };
                    }
                    match acquired(self.$try_lock()) {
                        // SAFETY: the caller's promise.
                        Some(guard) => unsafe { L::address(&guard, keeper) },
                        None => keeper.obstructed(Obstacle::Locked),
                    }
                }

                unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N {
                    // SAFETY: the caller's promise, which covers the lock and so the contents while it is held.
                    unsafe {
                        if let Some(inner) = keeper.opened(self) {
                            return L::open::<true>(&*inner, keeper);
                        }
                        let Some(guard) = acquired(self.$try_lock()) else { return keeper.obstructed(Obstacle::Locked) };
                        let inner: &L = &*keeper.keep(guard);
                        keeper.note_opened(self, inner);
                        L::open::<true>(inner, keeper)
                    }
                }
            }
        )*};
    }

    locks! {
        Mutex<L>, try_lock;
        RwLock<L>, try_read;
    }
}
