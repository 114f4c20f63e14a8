//! Finding the node in a link, with no derive.
//!
//! `N` is a link to `N` by the path [`Here`], and a wrapper is one by the path [`Inside`] that of what
//! it wraps. The paths keep the implementations apart, and the compiler infers them.
#![allow(unsafe_code)]

mod cells;
mod pointers;
mod wrappers;

pub(super) use cells::Taken;

use super::keeper::Keeper;
use core::marker::PhantomData;

/// The path of a link that is the node itself.
pub struct Here;
/// The path of a link that wraps another.
pub struct Inside<Path>(PhantomData<Path>);
/// The path of a link that is never read through.
pub struct Opaque;

/// What a link to a node that has been dropped opens to. No node lies at or below this address.
pub const GONE: usize = 1;

/// What else, besides a link, can lead to its node.
#[derive(Clone, Copy)]
pub enum Hold {
    /// Nothing.
    Sole,
    /// Nothing that keeps the node alive, if the counted pointers on the way have a count of one.
    Counted,
    /// Anything.
    Shared,
}

impl Hold {
    #[inline(always)]
    fn is_sole(self, keeper: &Keeper<'_>) -> bool {
        match self {
            Hold::Sole => true,
            Hold::Counted => !keeper.has_met_sharing,
            Hold::Shared => false,
        }
    }
}

/// Which links are accepted.
pub trait Access {
    /// Whether the keeper may hold things.
    const KEEPS: bool;
    /// What must outlive the pass if a counted pointer is borrowed for `'s`.
    type Loan<'s>;
}

/// The access of a `location`.
pub struct Safe;
/// The access of an `unsafe location`.
pub struct Raw;
/// The access of a `location` to a value that is only compared. It may be a raw pointer to a node.
pub struct Compared;
/// The access of a method that returns a reference, which outlives the keeper.
pub struct Unguarded<A>(PhantomData<A>);

/// An access that reads through raw pointers.
pub trait Derefs: Access {}
/// An access that reads through cells, locks and weak pointers.
pub trait Keeps: Access {}

macro_rules! keeping {
    ($($access:ty),*) => {$(
        impl Access for $access {
            const KEEPS: bool = true;
            type Loan<'s> = ();
        }

        impl Keeps for $access {}
    )*};
}

keeping!(Safe, Raw, Compared);

impl<A> Access for Unguarded<A> {
    const KEEPS: bool = false;
    type Loan<'s> = &'s ();
}

impl Derefs for Raw {}
impl Derefs for Unguarded<Raw> {}

/// Something that leads to an `N`, or is null.
///
/// # Safety
/// The constants are true of the type, and the methods run no code of the user's.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link to `{N}`",
    label = "a link is needed here",
    note = "a link is the node inside `&`, `Box`, `Rc`, `Arc`, `Weak`, `Pin`, `Option`, `ManuallyDrop`, a cell, or a lock with the feature `std`",
    note = "raw pointers need `unsafe location`, indices need `location Name(key: Type)`, and a newtype needs a pattern such as `Name(link)`",
    note = "data needs no `exists`; a method that returns a reference cannot go through cells, locks or weak pointers"
)]
pub unsafe trait Link<N, Path, A>: Sized {
    /// Whether it is the node, at its own address.
    const IS_NODE: bool = false;
    /// What else can lead to the node.
    const HOLD: Hold;
    /// If it is a reference, the same for the link that it refers to.
    const HOLD_OF_REFERENT: Hold = Hold::Shared;
    /// Whether the node can be kept alive without this link.
    const DETACHES: bool;
    /// Whether opening it may do more than finding its address does.
    const GUARDS: bool;
    /// Whether [`vacant`](Self::vacant) gives a link.
    const HAS_NULL: bool = false;

    /// What must outlive the pass if the link is borrowed for `'s`.
    type Loan<'s>;

    /// A null link, if the type has one.
    #[inline(always)]
    fn vacant() -> Option<Self> {
        None
    }

    /// Where the node lies in the link's own bytes, if it always does. Its address then needs no read.
    #[inline(always)]
    fn offset_of_node() -> Option<usize> {
        if Self::IS_NODE { Some(0) } else { None }
    }

    /// The node's address, which is good only for comparing.
    ///
    /// # Safety
    /// Raw pointers on the way to the last one are valid.
    unsafe fn address(&self, keeper: &mut Keeper<'_>) -> *const N;

    /// Null, [`GONE`], the last raw pointer on the way, or a node that lasts as long as the keeper.
    ///
    /// # Safety
    /// As for [`address`](Self::address). The type outlives the keeper. So does the borrow of `self`,
    /// unless `LASTS` is false and the link [detaches](Self::DETACHES). `A` is not [`Compared`].
    unsafe fn open<const LASTS: bool>(&self, keeper: &mut Keeper<'_>) -> *const N;

    /// Opens a link that may be a temporary, and has the compiler check that this is enough.
    ///
    /// # Safety
    /// As for [`open`](Self::open), where `'k` outlives the keeper.
    #[inline(always)]
    unsafe fn open_passing<'s, 'k>(
        &'s self,
        keeper: &mut Keeper<'_>,
        _pass: PhantomData<fn(&'k ()) -> &'k ()>,
    ) -> *const N
    where
        Self: 'k,
        Self::Loan<'s>: 'k,
    {
        // SAFETY: the caller's promise, and the bounds.
        unsafe { self.open::<false>(keeper) }
    }

    /// Whether, as of its opening, nothing else leads to the node.
    #[inline(always)]
    fn owns(&self, keeper: &Keeper<'_>) -> bool {
        Self::HOLD.is_sole(keeper)
    }

    /// Whether it is a reference to such a link.
    #[inline(always)]
    fn refers_to_owner(&self, keeper: &Keeper<'_>) -> bool {
        Self::HOLD_OF_REFERENT.is_sole(keeper)
    }

    /// [`GUARDS`](Self::GUARDS), for code that cannot name the type.
    #[inline(always)]
    fn guards(&self) -> bool {
        Self::GUARDS
    }
}

// SAFETY: a node that is borrowed for the whole pass lasts that long.
#[diagnostic::do_not_recommend]
unsafe impl<N, A> Link<N, Here, A> for N {
    const IS_NODE: bool = true;
    const HOLD: Hold = Hold::Sole;
    const DETACHES: bool = false;
    const GUARDS: bool = false;
    type Loan<'s> = &'s ();

    #[inline(always)]
    unsafe fn address(&self, _: &mut Keeper<'_>) -> *const N {
        self
    }

    #[inline(always)]
    unsafe fn open<const LASTS: bool>(&self, _: &mut Keeper<'_>) -> *const N {
        self
    }
}
