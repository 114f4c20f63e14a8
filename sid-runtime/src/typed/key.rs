//! Locations that are keys: finding the key in a link, and the node that `at` gives for it.
#![allow(unsafe_code)]

use super::keeper::Keeper;
use super::link::{Here, Inside, Keeps, Opaque, Taken};
use crate::heap::live::Null;
use crate::support::addresses::spacing;
use crate::support::intern::Numbering;
use core::{cell::Cell, hash::Hash};

/// Something that holds a key of type `K`, or none.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link with a key of type `{K}`",
    label = "a link is needed here",
    note = "a link is the key itself, or the key inside `&`, `Option` or `Cell`; a newtype needs a pattern such as `Name(link)`",
    note = "the key's type must be `Clone + PartialEq`"
)]
pub trait Key<K, Path> {
    /// The key.
    fn key(&self) -> Option<K>;
}

macro_rules! keys {
    ($([$($generics:tt)*] $type:ty, $path:ty, |$link:pat_param| $key:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Key<K, $path> for $type {
            #[inline(always)]
            fn key(&self) -> Option<K> {
                let $link = self;
                $key
            }
        }
    )*};
}

keys! {
    [K: Clone] K, Here, |link| Some(link.clone());
    [K] Null, Opaque, |_| None;
    [K, P, L: Key<K, P>] &L, Inside<P>, |link| L::key(link);
    [K, P, L: Key<K, P>] Option<L>, Inside<P>, |link| match link { Some(inner) => L::key(inner), None => None };
    [K: Copy] Cell<K>, Opaque, |link| Some(link.get());
    [K, P, L: Key<K, P>] Cell<&L>, Inside<P>, |link| L::key(link.get());
    // Cloning a key runs the user's code, which must not see it in the cell.
    [K, P, L: Key<K, P>] Cell<Option<L>>, Inside<P>, |link| Taken::new(link, None).value.get_mut().key();
}

/// The keys of the views that a pass has met. A view has no address, so its key's number stands in.
pub struct Views<K>(Option<alloc::boxed::Box<Numbering<K>>>);

impl<K> Views<K> {
    /// No keys.
    pub const NONE: Self = Views(None);
}

/// What `at` gives for a key: a reference to the node, or a view that was made on the spot.
#[diagnostic::on_unimplemented(
    message = "`at` gives `Option<{Self}>`, where `Option<&{N}>` is needed",
    label = "this must find the node",
    note = "it may also give `Option<{N}>`, a view made on the spot, if the key is `Hash + Eq` and the method returns no reference"
)]
pub trait Found<N, K, Path, A> {
    /// A number that only this node has.
    fn identity(&self, key: &K, views: &mut Views<K>) -> usize;

    /// Asks for the node ahead of its use.
    #[inline(always)]
    fn prefetch(&self) {}

    /// The node, for the rest of the pass.
    ///
    /// # Safety
    /// `'k` outlives the keeper, and the result is not used once the keeper is gone.
    unsafe fn node<'k>(self, keeper: &mut Keeper<'_>) -> &'k N
    where
        Self: 'k;
}

#[diagnostic::do_not_recommend]
impl<N, K, A> Found<N, K, Inside<Here>, A> for &N {
    #[inline(always)]
    fn identity(&self, _: &K, _: &mut Views<K>) -> usize {
        *self as *const N as usize
    }

    #[inline(always)]
    fn prefetch(&self) {
        super::ahead::prefetch_node::<N>(core::ptr::from_ref(*self).addr());
    }

    #[inline(always)]
    unsafe fn node<'k>(self, _: &mut Keeper<'_>) -> &'k N
    where
        Self: 'k,
    {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<N, K: Clone + Hash + Eq, A: Keeps> Found<N, K, Here, A> for N {
    fn identity(&self, key: &K, views: &mut Views<K>) -> usize {
        (1 + views.0.get_or_insert_default().insert(key.clone()).0) << spacing::<N>()
    }

    unsafe fn node<'k>(self, keeper: &mut Keeper<'_>) -> &'k N
    where
        Self: 'k,
    {
        // SAFETY: the caller's promise.
        unsafe { &*keeper.keep(self) }
    }
}
