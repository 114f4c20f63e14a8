//! Links behind a lock, which the guards take once and hold.

use super::access::Keeps;
use super::traits::{Gate, Inside, Link, offset_in, through};
use crate::typed::guards::{Guards, Note, Obstacle};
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
    ($($lock:ident, $try_lock:ident, $hold:ident, can_poison: $can_poison:literal;)*) => {$(
        /// The contents of a lock, which is held for the rest of the pass, unless something else holds it.
        ///
        /// # Safety
        /// The lock outlives the guards, or is kept alive by them.
        unsafe fn $hold<L>(lock: &$lock<L>, guards: &mut Guards<'_, '_>) -> Option<*const L> {
            guards.noted(Note::held(lock)).or_else(|| {
                let was_poisoned = lock.is_poisoned();
                let guard = acquired(lock.$try_lock())?;
                let antidote = ($can_poison && !was_poisoned).then(|| Antidote(lock, $lock::clear_poison));
                // SAFETY: the caller's promise.
                let contents: *const L = unsafe { &*(*guards.keep((guard, antidote))).0 };
                guards.note(Note::held(lock), contents);
                Some(contents)
            })
        }

        #[diagnostic::do_not_recommend]
        // SAFETY: the lock is held until the guards go: from the gate on if the node is in place, and else
        // from the opening.
        unsafe impl<N, Via, A: Keeps, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for $lock<L> {
            const IS_IN_PLACE: bool = L::IS_IN_PLACE;
            const IS_PLAIN: bool = L::IS_IN_PLACE;
            const OWNS: bool = L::OWNS;
            const IS_COUNTED: bool = L::IS_COUNTED;
            const DETACHES: bool = false;
            const RUNS_CODE: bool = L::RUNS_CODE;
            const GATE: Option<Gate> = match L::IS_IN_PLACE {
                // SAFETY: the node lies at this offset in a lock that has been opened.
                true => Some(|node, guards| unsafe {
                    let lock = node.wrapping_byte_sub(<Self as Link<N, Inside<Via>, A>>::offset()).cast::<Self>();
                    match $hold(&*lock, guards) {
                        Some(_) => through(L::GATE, node, guards),
                        None => guards.obstructed(Obstacle::Locked),
                    }
                }),
                false => L::GATE,
            };
            type Loan<'s> = &'s ();

            fn offset() -> usize {
                let contents: fn(&mut $lock<[L; 0]>) -> &mut [L; 0] =
                    |probe| probe.get_mut().unwrap_or_else(PoisonError::into_inner);
                L::offset() + offset_in($lock::new([]), contents)
            }

            unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
                if L::IS_IN_PLACE {
                    return core::ptr::from_ref(self).wrapping_byte_add(<Self as Link<N, Inside<Via>, A>>::offset()).cast();
                }
                // SAFETY: the caller's promise.
                unsafe {
                    if let Some(contents) = guards.noted(Note::held(self)) {
                        return L::address(&*contents, guards);
                    }
                    match acquired(self.$try_lock()) {
                        Some(guard) => L::address(&*guard, guards),
                        None => guards.obstructed(Obstacle::Locked),
                    }
                }
            }

            unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
                // SAFETY: the caller's promise, which covers the lock and so the contents while it is held.
                unsafe {
                    if L::IS_IN_PLACE {
                        return <Self as Link<N, Inside<Via>, A>>::address(self, guards);
                    }
                    match $hold(self, guards) {
                        Some(contents) => L::open::<true>(&*contents, guards),
                        None => guards.obstructed(Obstacle::Locked),
                    }
                }
            }
        }
    )*};
}

locks! {
    Mutex, try_lock, hold_mutex, can_poison: true;
    RwLock, try_read, hold_rw_lock, can_poison: false;
}
