//! What a link is.

use crate::typed::{guards::Guards, ownership::Bytes};
use core::marker::PhantomData;

/// For a link that is the node itself.
pub struct Here;
/// For a link that wraps another.
pub struct Inside<Via>(PhantomData<Via>);
/// For a link that is never read through.
pub struct Opaque;

/// What is left to do between the address of a node and reading it, such as to borrow the `RefCell` around it.
/// It gives the node, or null if that is gone or the guards meet an obstacle.
pub type Gate = unsafe fn(*const (), &mut Guards<'_, '_>) -> *const ();

/// Something that leads to an `N`, or is null.
///
/// # Safety
/// The constants are true of the type, and the functions run no code of the user's unless it [says so](Self::RUNS_CODE).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link to `{N}`",
    label = "a link is needed here",
    note = "a link is the node inside `&`, `Box`, `Rc`, `Arc`, `Weak`, `Pin`, `Option`, `ManuallyDrop`, a cell, or a lock with the feature `std`",
    note = "raw pointers need `unsafe location`, indices need `location Name(key: Type)`, and a newtype needs a pattern such as `Name(link)`",
    note = "a pointer type of your own that has `Deref` needs `impl sid::DerefLink for Name {{}}`",
    note = "data needs no `exists`; a method that returns a reference cannot go through cells, locks or weak pointers"
)]
pub unsafe trait Link<N, Via, A>: Sized {
    /// Whether the node lies at a fixed place in the link's own bytes, so that its address needs no read.
    const IS_IN_PLACE: bool = false;
    /// Whether its address is found without a borrow, a lock, a move or a read through a raw pointer.
    const IS_PLAIN: bool;
    /// Whether nothing else keeps the node alive, provided that the counted pointers in it have no clones.
    const OWNS: bool;
    /// Whether it has such pointers.
    const IS_COUNTED: bool;
    /// Whether the node can be kept alive without this link.
    const DETACHES: bool;
    /// Whether reading it calls a `Deref` of the user's.
    const RUNS_CODE: bool;
    /// Whether [`vacant`](Self::vacant) gives a link.
    const HAS_NULL: bool = false;
    /// The gate for the address that [`open`](Self::open) gives.
    const GATE: Option<Gate>;

    /// What must outlive the pass if the link is borrowed for `'s`.
    type Loan<'s>;

    /// A null link, if the type has one.
    #[inline(always)]
    fn vacant() -> Option<Self> {
        None
    }

    /// Where the node lies in a link that [has it in place](Self::IS_IN_PLACE).
    #[inline(always)]
    fn offset() -> usize {
        0
    }

    /// The bytes of the link that [owns](Self::OWNS) the node: this one, or the one that it refers to.
    #[inline(always)]
    fn slot(&self) -> Bytes {
        if Self::OWNS { Bytes::of(self) } else { Bytes::NONE }
    }

    /// The node's address, which is good only for comparing.
    ///
    /// # Safety
    /// Each raw pointer in it is valid, unless what it points to has its node in place.
    unsafe fn address(&self, guards: &mut Guards<'_, '_>) -> *const N;

    /// The same address, with all held that is needed for the node behind the [gate](Self::GATE) to last
    /// as long as the guards.
    ///
    /// # Safety
    /// As for [`address`](Self::address). The type outlives the guards. So does the borrow of `self`, unless `LASTS`
    /// is false and the link [detaches](Self::DETACHES).
    unsafe fn open<const LASTS: bool>(&self, guards: &mut Guards<'_, '_>) -> *const N;
}

/// Passes a gate, if there is one.
///
/// # Safety
/// `node` is what a link with this gate has been opened to.
#[inline(always)]
pub unsafe fn through(gate: Option<Gate>, node: *const (), guards: &mut Guards<'_, '_>) -> *const () {
    match gate {
        // SAFETY: the caller's promise.
        Some(gate) => unsafe { gate(node, guards) },
        None => node,
    }
}

/// The offset of the contents in a container of `L`, from a `probe` that holds `[L; 0]`. A container that may
/// be unsized has its contents last, so their offset depends on their alignment alone.
#[inline(always)]
pub(super) fn offset_in<C, L>(mut probe: C, contents: fn(&mut C) -> &mut [L; 0]) -> usize {
    contents(&mut probe) as *mut [L; 0] as usize - &raw const probe as usize
}

// SAFETY: a node that is borrowed for the whole pass lasts that long.
#[diagnostic::do_not_recommend]
unsafe impl<N, A> Link<N, Here, A> for N {
    const IS_IN_PLACE: bool = true;
    const IS_PLAIN: bool = true;
    const OWNS: bool = true;
    const IS_COUNTED: bool = false;
    const DETACHES: bool = false;
    const RUNS_CODE: bool = false;
    const GATE: Option<Gate> = None;
    type Loan<'s> = &'s ();

    #[inline(always)]
    unsafe fn address(&self, _: &mut Guards<'_, '_>) -> *const N {
        self
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, _: &mut Guards<'_, '_>) -> *const N {
        self
    }
}
