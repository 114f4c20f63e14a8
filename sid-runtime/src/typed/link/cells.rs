//! Links that can change while they are borrowed. The guards stop that, or make it harmless.

use super::access::Keeps;
use super::traits::{Gate, Inside, Link, offset_in, through};
use crate::typed::guards::{Guards, Note, Obstacle};
use core::cell::{Cell, RefCell};
use core::mem::ManuallyDrop;

/// Borrows a cell for the rest of the pass, and says whether it could.
///
/// # Safety
/// The cell outlives the guards, or is kept alive by them.
#[inline(always)]
unsafe fn borrow<L>(cell: &RefCell<L>, guards: &mut Guards<'_, '_>) -> bool {
    let Ok(borrow) = cell.try_borrow() else { return false };
    // SAFETY: the caller's promise.
    unsafe { guards.keep_borrow(borrow) };
    true
}

// SAFETY: the contents stay borrowed until the guards go: from the gate on if the node is in place, and else
// from the opening.
#[diagnostic::do_not_recommend]
unsafe impl<N, Via, A: Keeps, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for RefCell<L> {
    const IS_IN_PLACE: bool = L::IS_IN_PLACE;
    const IS_PLAIN: bool = L::IS_IN_PLACE;
    const OWNS: bool = L::OWNS;
    const IS_COUNTED: bool = L::IS_COUNTED;
    const DETACHES: bool = false;
    const RUNS_CODE: bool = L::RUNS_CODE;
    const GATE: Option<Gate> = match L::IS_IN_PLACE {
        // SAFETY: the node lies at this offset in a cell that has been opened.
        true => Some(|node, guards| unsafe {
            let cell = node.wrapping_byte_sub(<Self as Link<N, Inside<Via>, A>>::offset()) as *const Self;
            if borrow(&*cell, guards) { through(L::GATE, node, guards) } else { guards.obstructed(Obstacle::Borrowed) }
        }),
        false => L::GATE,
    };
    type Loan<'s> = &'s ();

    #[inline(always)]
    fn offset() -> usize {
        L::offset() + offset_in::<_, L>(RefCell::new([]), RefCell::get_mut)
    }

    #[inline(always)]
    unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
        if L::IS_IN_PLACE {
            return (self as *const Self as *const u8).wrapping_add(<Self as Link<N, Inside<Via>, A>>::offset())
                as *const N;
        }
        match self.try_borrow() {
            // SAFETY: the caller's promise.
            Ok(inner) => unsafe { L::address(&*inner, guards) },
            Err(_) => guards.obstructed(Obstacle::Borrowed),
        }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
        // SAFETY: the caller's promise, which covers the cell and so the contents while they are borrowed.
        unsafe {
            if L::IS_IN_PLACE {
                <Self as Link<N, Inside<Via>, A>>::address(self, guards)
            } else if borrow(self, guards) {
                L::open::<true>(&*self.as_ptr(), guards)
            } else {
                guards.obstructed(Obstacle::Borrowed)
            }
        }
    }
}

/// A value that has been taken out of its cell, and goes back when this is dropped.
pub(in crate::typed) struct Taken<'a, T> {
    cell: &'a Cell<T>,
    pub(in crate::typed) value: ManuallyDrop<Cell<T>>,
    /// Whether what is in the cell by then is leaked.
    leaks: bool,
}

impl<'a, T> Taken<'a, T> {
    #[inline(always)]
    pub(in crate::typed) fn new(cell: &'a Cell<T>, vacant: T, leaks: bool) -> Self {
        Taken { cell, value: ManuallyDrop::new(Cell::new(cell.replace(vacant))), leaks }
    }
}

impl<T> Drop for Taken<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.cell.swap(&self.value);
        if !self.leaks {
            // SAFETY: nothing uses it again.
            unsafe { ManuallyDrop::drop(&mut self.value) };
        }
    }
}

/// If `node` lies in the bytes of the link at `from`, the same place in the link at `to`.
#[inline(always)]
fn moved<L, N>(node: *const N, from: *const L, to: *const L) -> Option<*const N> {
    let offset = node.addr().wrapping_sub(from.addr());
    (offset < size_of::<L>()).then(|| to.wrapping_byte_add(offset).cast())
}

const RUNS_CODE: &str = "a `DerefLink` in a `Cell` cannot be read safely, since its `deref` could empty the cell";

// SAFETY: a `Cell` cannot be borrowed, so its contents are only glanced at while no code of the user's
// runs. A link that owns its node is moved to the guards, and the cell is null until they go. If the node
// moves with it, they note that, since its location is still the address in the cell.
#[diagnostic::do_not_recommend]
unsafe impl<N, Via, A: Keeps, L: Link<N, Via, A>> Link<N, Inside<Via>, A> for Cell<L> {
    const IS_IN_PLACE: bool = L::IS_IN_PLACE;
    const IS_PLAIN: bool = L::IS_PLAIN && (L::DETACHES || L::IS_IN_PLACE);
    const OWNS: bool = L::OWNS;
    const IS_COUNTED: bool = L::IS_COUNTED;
    const DETACHES: bool = L::DETACHES;
    const RUNS_CODE: bool = L::RUNS_CODE;
    const GATE: Option<Gate> = L::GATE;
    type Loan<'s> = L::Loan<'s>;

    #[inline(always)]
    fn offset() -> usize {
        L::offset()
    }

    #[inline(always)]
    unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N {
        const { assert!(!L::RUNS_CODE, "{}", RUNS_CODE) };
        let home = self.as_ptr() as *const L;
        let taken = if L::DETACHES || L::IS_IN_PLACE { None } else { guards.noted(Note::held(self)) };
        // SAFETY: the caller's promise.
        unsafe {
            let Some(inner) = taken else { return L::address(&*home, guards) };
            let node = L::address(&*inner, guards);
            moved(node, inner, home).unwrap_or(node)
        }
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N {
        const {
            assert!(!L::RUNS_CODE, "{}", RUNS_CODE);
            assert!(
                L::DETACHES || L::HAS_NULL,
                "a `Cell` that owns its node cannot be read safely, unless it holds an `Option`"
            );
        }
        let home = self.as_ptr() as *const L;
        // SAFETY: the caller's promise. If the link does not detach, it covers the cell.
        unsafe {
            if L::DETACHES {
                return L::open::<false>(&*home, guards);
            }
            let inner = match guards.noted(Note::held(self)) {
                Some(inner) => inner,
                // Raw pointers may lead to the node, so it stays. Writing to the cell would be writing to it.
                None if A::IS_VOUCHED && moved(L::address(&*home, guards), home, home).is_some() => home,
                None => {
                    let taken = Taken::new(self, L::vacant().expect("the link has a null"), guards.leaks);
                    let inner = (*guards.keep(taken)).value.as_ptr().cast_const();
                    guards.note(Note::held(self), inner);
                    inner
                }
            };
            let node = L::open::<true>(&*inner, guards);
            if let Some(from) = moved(node, inner, home).filter(|_| inner != home) {
                guards.note_move(from, node);
            }
            node
        }
    }
}
