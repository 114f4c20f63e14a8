//! Data in a fingerprint: all that is `Hash`, and plain values whose type the code knows only as a parameter.
//!
//! `(&&&Probe(&value)).__sid_feed(fingerprint)` finds the first of [`Data`], [`Part`] and [`Plain`] that applies.
#![allow(unsafe_code)]

use super::fingerprint::{Feed, Fingerprint};
use super::plain::{self, Attempt};
use crate::support::probe::Probe;
use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::cell::{Cell, RefCell};
use core::{any::TypeId, hash::Hash};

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

/// Iterators are slow without optimisation, and this runs for each key.
#[inline(always)]
fn feed_for(id: TypeId, fingerprint: &mut Fingerprint) -> Option<Feed> {
    let mut known = fingerprint.feeds.as_slice();
    while let [(other, feed), rest @ ..] = known {
        if *other == id {
            return *feed;
        }
        known = rest;
    }
    learn_feed(id, fingerprint)
}

#[cold]
fn learn_feed(id: TypeId, fingerprint: &mut Fingerprint) -> Option<Feed> {
    let feed = plain::first(&Feeding(id));
    fingerprint.feeds.push((id, feed));
    feed
}

/// Adds a value if its type is in fact plain.
#[inline]
fn feed<T: ?Sized>(value: &T, fingerprint: &mut Fingerprint) {
    if let Some(feed) = feed_for(typeid::of::<T>(), fingerprint) {
        // SAFETY: it is the feed for this type.
        unsafe { feed(value as *const T as *const (), fingerprint) };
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

/// A probe that is tried straight after [`Data`], and one for what that leaves.
type Special<'a, T> = &'a &'a &'a Probe<'a, T>;
type General<'a, T> = &'a Probe<'a, T>;

macro_rules! parts {
    ($probe:ident: $([$($generics:tt)*] $type:ty, |$value:ident, $fingerprint:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Part for $probe<'_, $type> {
            fn __sid_feed(&self, $fingerprint: &mut Fingerprint) {
                let $value: &$type = self.0;
                $body;
            }
        }

        impl<$($generics)*> Part for $probe<'_, &$type> {
            fn __sid_feed(&self, $fingerprint: &mut Fingerprint) {
                let $value: &$type = self.0;
                $body;
            }
        }
    )*};
}

fn feed_all<'a, T: 'a>(items: impl ExactSizeIterator<Item = &'a T>, fingerprint: &mut Fingerprint) {
    fingerprint.word(items.len() as u64);
    if let Some(feed) = feed_for(typeid::of::<T>(), fingerprint) {
        // SAFETY: it is the feed for this type.
        items.for_each(|item| unsafe { feed(core::ptr::from_ref(item).cast(), fingerprint) });
    }
}

fn feed_pairs<'a, A: 'a, B: 'a>(pairs: impl ExactSizeIterator<Item = &'a (A, B)>, fingerprint: &mut Fingerprint) {
    fingerprint.word(pairs.len() as u64);
    pairs.for_each(|(first, second)| _ = (feed(first, fingerprint), feed(second, fingerprint)));
}

parts! {
    Special:
    [T: Copy + Hash] Cell<T>, |cell, fingerprint| cell.get().hash(fingerprint);
    [T: Hash] RefCell<T>, |cell, fingerprint| cell.try_borrow().ok().as_deref().hash(fingerprint);
    [A, B] [(A, B)], |pairs, fingerprint| feed_pairs(pairs.iter(), fingerprint);
    [A, B] Vec<(A, B)>, |pairs, fingerprint| feed_pairs(pairs.iter(), fingerprint);
    [A, B] Option<(A, B)>, |pair, fingerprint| feed_pairs(pair.iter(), fingerprint);
}

parts! {
    General:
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
