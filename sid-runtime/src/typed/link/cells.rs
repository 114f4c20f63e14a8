//! Links that can change while they are borrowed. The keeper stops that, or makes it harmless.

use super::{Derefs, Hold, Inside, Keeps, Link};
use crate::typed::keeper::{Keeper, Obstacle};
use core::cell::{Cell, RefCell, UnsafeCell};

/// The offset of the contents in a container of `L`, from a `probe` that holds `[L; 0]`. A container that may
/// be unsized has its contents last, so their offset depends on their alignment alone.
#[inline(always)]
fn offset_in<C, L>(mut probe: C, contents: fn(&mut C) -> &mut [L; 0]) -> usize {
    contents(&mut probe).as_ptr().addr() - (&raw const probe).addr()
}

// SAFETY: the contents stay borrowed until the keeper goes.
#[diagnostic::do_not_recommend]
unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for RefCell<L> {
    const HOLD: Hold = L::HOLD;
    const DETACHES: bool = false;
    const GUARDS: bool = true;
    type Loan<'s> = &'s ();

    #[inline(always)]
    fn offset_of_node() -> Option<usize> {
        Some(L::offset_of_node()? + offset_in::<_, L>(RefCell::new([]), RefCell::get_mut))
    }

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
    use super::{Hold, Inside, Keeper, Keeps, Link, Obstacle, offset_in};
    use std::sync::{Mutex, PoisonError, RwLock, TryLockError, TryLockResult};

    /// Dropped after a guard, it undoes the poisoning by a condition's panic: the check has only read.
    struct Antidote<'a, Lock>(&'a Lock, fn(&Lock));

    impl<Lock> Drop for Antidote<'_, Lock> {
        fn drop(&mut self) {
            if std::thread::panicking() {
                self.1(self.0);
            }
        }
    }

    /// A poisoned lock is read like any other: what the panic left behind is what a check is for.
    fn acquired<Guard>(attempt: TryLockResult<Guard>) -> Option<Guard> {
        match attempt {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    macro_rules! locks {
        ($($lock:ident, $try_lock:ident, can_poison: $can_poison:literal;)*) => {$(
            #[diagnostic::do_not_recommend]
            // SAFETY: the lock is held until the keeper goes.
            unsafe impl<N, P, A: Keeps, L: Link<N, P, A>> Link<N, Inside<P>, A> for $lock<L> {
                const HOLD: Hold = L::HOLD;
                const DETACHES: bool = false;
                const GUARDS: bool = true;
                type Loan<'s> = &'s ();

                fn offset_of_node() -> Option<usize> {
                    let contents: fn(&mut $lock<[L; 0]>) -> &mut [L; 0] =
                        |probe| probe.get_mut().unwrap_or_else(PoisonError::into_inner);
                    Some(L::offset_of_node()? + offset_in($lock::new([]), contents))
                }

                unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N {
                    if let Some(offset) = <Self as Link<N, Inside<P>, A>>::offset_of_node() {
                        return core::ptr::from_ref(self).wrapping_byte_add(offset).cast();
                    }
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
                        let antidote = ($can_poison && !self.is_poisoned()).then(|| Antidote(self, Self::clear_poison));
                        let inner: &L = &(*keeper.keep((guard, antidote))).0;
                        keeper.note_opened(self, inner);
                        L::open::<true>(inner, keeper)
                    }
                }
            }
        )*};
    }

    locks! {
        Mutex, try_lock, can_poison: true;
        RwLock, try_read, can_poison: false;
    }
}
