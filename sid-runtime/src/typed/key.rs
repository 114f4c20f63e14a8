//! Locations that are keys: finding the key in a link, and the node that `at` gives for it.
#![allow(unsafe_code)]

use super::guards::Guards;
use super::link::{Here, Inside, Keeps, Opaque, Taken};
use crate::heap::live::Null;
use crate::support::intern::Numbering;
use core::{cell::Cell, hash::Hash, marker::PhantomData};

/// Something that holds a key of type `K`, or none.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link with a key of type `{K}`",
    label = "a link is needed here",
    note = "a link is the key itself, or the key inside `&`, `Option` or `Cell`; a newtype needs a pattern such as `Name(link)`",
    note = "the key's type must be `Clone + PartialEq`"
)]
pub trait Key<K, Via> {
    /// The key.
    fn key(&self) -> Option<K>;
}

macro_rules! keys {
    ($([$($generics:tt)*] $type:ty, $via:ty, |$link:pat_param| $key:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Key<K, $via> for $type {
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
    [K, Via, L: Key<K, Via>] &L, Inside<Via>, |link| L::key(link);
    [K, Via, L: Key<K, Via>] Option<L>, Inside<Via>, |link| match link { Some(inner) => L::key(inner), None => None };
    [K: Copy] Cell<K>, Opaque, |link| Some(link.get());
    [K, Via, L: Key<K, Via>] Cell<&L>, Inside<Via>, |link| L::key(link.get());
    // Cloning a key runs the user's code, which must not see it in the cell.
    [K, Via, L: Key<K, Via>] Cell<Option<L>>, Inside<Via>, |link| Taken::new(link, None, false).value.get_mut().key();
}

/// A copy of a location. `Option`'s own `clone` and `==` are calls in unoptimised code.
#[inline(always)]
#[allow(clippy::manual_map, reason = "so is `map`")]
pub fn copy_key<K: Clone>(location: &Option<K>) -> Option<K> {
    match location {
        Some(key) => Some(key.clone()),
        None => None,
    }
}

/// Whether two locations are equal.
#[inline(always)]
pub fn are_equal<K: PartialEq>(left: &Option<K>, right: &Option<K>) -> bool {
    match (left, right) {
        (Some(left), Some(right)) => *left == *right,
        (None, None) => true,
        _ => false,
    }
}

/// The keys of the views that a pass has met. A view has no address, so its key's number stands in.
pub struct Views<K>(Option<alloc::boxed::Box<Numbering<K>>>);

impl<K> Views<K> {
    /// No keys.
    pub const NONE: Self = Views(None);
}

/// Asks that the type of a view outlives `'long`, which is longer than the pass unless the view can take in no reference.
pub struct Outlives<'long>(pub PhantomData<fn(&'long ()) -> &'long ()>);

/// What `at` gives for a key: a reference to the node, or a view that was made on the spot.
#[diagnostic::on_unimplemented(
    message = "`at` gives `Option<{Self}>`, where `Option<&{N}>` is needed",
    label = "this must find the node",
    note = "it may also give `Option<{N}>`, a view made on the spot, if the key is `Hash + Eq` and the method returns no reference"
)]
pub trait Found<N, K, Via, A> {
    /// What the guards take over.
    type Kept;

    /// A number that only this node has.
    fn address(&self, key: &K, views: &mut Views<K>) -> usize;

    /// The node, while this is borrowed.
    fn node(&self) -> &N;

    /// The node, for the rest of the pass.
    fn read<'long, 'check>(self, guards: &mut Guards<'_, 'check>, _: Outlives<'long>) -> &'check N
    where
        Self: 'check,
        Self::Kept: 'long;
}

#[diagnostic::do_not_recommend]
impl<N, K, A> Found<N, K, Inside<Here>, A> for &N {
    type Kept = ();

    #[inline(always)]
    fn address(&self, _: &K, _: &mut Views<K>) -> usize {
        *self as *const N as usize
    }

    fn node(&self) -> &N {
        self
    }

    #[inline(always)]
    fn read<'long, 'check>(self, _: &mut Guards<'_, 'check>, _: Outlives<'long>) -> &'check N
    where
        Self: 'check,
        Self::Kept: 'long,
    {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<N, K: Clone + Hash + Eq, A: Keeps> Found<N, K, Here, A> for N {
    type Kept = N;

    fn address(&self, key: &K, views: &mut Views<K>) -> usize {
        (1 + views.0.get_or_insert_default().insert(key.clone()).0) * size_of::<N>()
    }

    fn node(&self) -> &N {
        self
    }

    fn read<'long, 'check>(self, guards: &mut Guards<'_, 'check>, _: Outlives<'long>) -> &'check N
    where
        Self: 'check,
        Self::Kept: 'long,
    {
        // SAFETY: by the bound, dropping the view reads nothing that is held after it. The result is
        // not used once the guards are gone.
        unsafe { &*guards.keep(self) }
    }
}
