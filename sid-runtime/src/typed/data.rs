//! Data in a fingerprint: all that is `Hash`, and plain values whose type the code knows only as a parameter.
//!
//! `(&&&Probe(&value)).__sid_feed(fingerprint)` finds the first of [`Data`], [`Part`] and [`Plain`] that applies.
#![allow(unsafe_code)]

use super::fingerprint::{Feed, Fingerprint};
use super::plain::{self, Attempt};
use crate::support::probe::Probe;
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::{any::TypeId, cell::Cell, hash::Hash};

/// Finds how to add a value of the type with this id, if it is plain, alone or in references and an `Option`.
struct Feeding(TypeId);

impl Attempt for Feeding {
    type Answer = Feed;

    fn with<T: Hash + 'static>(&self) -> Option<Feed> {
        fn try_as<T: Hash + 'static>(id: TypeId) -> Option<Feed> {
            // SAFETY: the caller of a feed has a value of the type with this id. No reference in it is kept, so
            // it does not matter that its lifetimes may be shorter.
            (id == TypeId::of::<T>()).then_some(|value, fingerprint| unsafe { (*value.cast::<T>()).hash(fingerprint) })
        }
        fn try_around<T: Hash + 'static>(id: TypeId) -> Option<Feed> {
            try_as::<T>(id).or(try_as::<&T>(id)).or(try_as::<&&T>(id))
        }
        try_around::<T>(self.0).or(try_around::<Option<T>>(self.0)).or(try_around::<Option<&T>>(self.0))
    }
}

fn find_feed(id: TypeId) -> Option<Feed> {
    plain::first(&Feeding(id))
}

/// Adds a value if its type is in fact plain.
#[inline]
fn feed<T: ?Sized>(value: &T, fingerprint: &mut Fingerprint) {
    let id = typeid::of::<T>();
    let known = fingerprint.feeds.iter().find(|(other, _)| *other == id).map(|&(_, feed)| feed);
    let feed = known.unwrap_or_else(|| {
        fingerprint.feeds.push((id, find_feed(id)));
        find_feed(id)
    });
    if let Some(feed) = feed {
        // SAFETY: it is the feed for this type.
        unsafe { feed(core::ptr::from_ref(value).cast(), fingerprint) };
    }
}

/// For values that are `Hash`.
pub trait Data {
    /// Adds the value.
    fn __sid_feed(&self, fingerprint: &mut Fingerprint);
}

impl<T: Hash + ?Sized> Data for &&Probe<'_, T> {
    #[inline(always)]
    fn __sid_feed(&self, fingerprint: &mut Fingerprint) {
        self.0.hash(fingerprint);
    }
}

/// For collections, pairs and cells, whose parts may be plain.
pub trait Part {
    /// Adds the parts that are.
    fn __sid_feed(&self, fingerprint: &mut Fingerprint);
}

macro_rules! parts {
    ($([$($generics:tt)*] $type:ty, |$value:ident, $fingerprint:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Part for &Probe<'_, $type> {
            fn __sid_feed(&self, $fingerprint: &mut Fingerprint) {
                let $value = self.0;
                $body;
            }
        }

        impl<$($generics)*> Part for &Probe<'_, &$type> {
            fn __sid_feed(&self, fingerprint: &mut Fingerprint) {
                Part::__sid_feed(&&Probe(*self.0), fingerprint);
            }
        }
    )*};
}

fn feed_all<'a, T: 'a>(items: impl ExactSizeIterator<Item = &'a T>, fingerprint: &mut Fingerprint) {
    fingerprint.word(items.len() as u64);
    items.for_each(|item| feed(item, fingerprint));
}

parts! {
    [T] [T], |items, fingerprint| feed_all(items.iter(), fingerprint);
    [T, const N: usize] [T; N], |items, fingerprint| feed_all(items.iter(), fingerprint);
    [T] Vec<T>, |items, fingerprint| feed_all(items.iter(), fingerprint);
    [T] VecDeque<T>, |items, fingerprint| feed_all(items.iter(), fingerprint);
    [T] Box<[T]>, |items, fingerprint| feed_all(items.iter(), fingerprint);
    [A, B] (A, B), |pair, fingerprint| (feed(&pair.0, fingerprint), feed(&pair.1, fingerprint));
    [T: Copy] Cell<T>, |cell, fingerprint| feed(&cell.get(), fingerprint);
}

/// For all others.
pub trait Plain {
    /// Adds the value if it is in fact plain.
    fn __sid_feed(&self, fingerprint: &mut Fingerprint);
}

impl<T: ?Sized> Plain for Probe<'_, T> {
    #[inline(always)]
    fn __sid_feed(&self, fingerprint: &mut Fingerprint) {
        feed(self.0, fingerprint);
    }
}
