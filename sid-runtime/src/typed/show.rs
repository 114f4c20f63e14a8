//! Values as text, where their types are `Debug` or in fact plain, with no bound on those that are neither.

use super::plain::Plain;
use crate::support::probe::Probe;
use alloc::{boxed::Box, collections::VecDeque, format, string::String, vec::Vec};
use core::cell::Cell;
use core::fmt::{self, Debug, Write};
use core::ops::{Bound, Range};

/// The most bytes of a value that a message has.
const LONGEST: usize = 120;

/// Values that a message may have. `(&&&Probe(&value)).__sid_text()` finds the first implementation that applies.
pub trait Show {
    /// The text, if there is one.
    fn __sid_text(&self) -> Option<String>;
}

impl<T: Debug + ?Sized> Show for &&Probe<'_, T> {
    fn __sid_text(&self) -> Option<String> {
        Some(bounded(&self.0))
    }
}

/// Collections and wrappers whose parts may be plain.
macro_rules! parts {
    ($([$($generics:tt)*] $type:ty, |$value:pat_param| $text:expr;)*) => {$(
        impl<$($generics)*> Show for &Probe<'_, $type> {
            fn __sid_text(&self) -> Option<String> {
                let $value = self.0;
                $text
            }
        }

        impl<$($generics)*> Show for &Probe<'_, &$type> {
            fn __sid_text(&self) -> Option<String> {
                Show::__sid_text(&&Probe(*self.0))
            }
        }
    )*};
}

parts! {
    [T] [T], |items| list(items);
    [T, const N: usize] [T; N], |items| list(items);
    [T] Vec<T>, |items| list(items);
    [T] VecDeque<T>, |items| list(items);
    [T] Box<[T]>, |items| list(items);
    [T] Box<T>, |value| plain::<T>(value);
    [T: Copy] Cell<T>, |cell| plain(&cell.get());
    [A, B] (A, B), |(first, second)| pair(plain(first), plain(second));
    [T] Range<T>, |range| Some(format!("{}..{}", plain(&range.start)?, plain(&range.end)?));
    [T] Bound<T>, |bound| match bound {
        Bound::Included(value) => Some(format!("Included({})", plain(value)?)),
        Bound::Excluded(value) => Some(format!("Excluded({})", plain(value)?)),
        Bound::Unbounded => Some("Unbounded".into()),
    };
}

impl<T: ?Sized> Show for Probe<'_, T> {
    fn __sid_text(&self) -> Option<String> {
        plain(self.0)
    }
}

fn plain<T: ?Sized>(value: &T) -> Option<String> {
    Some(bounded(&Plain::of(value)?))
}

fn list<'a, T: 'a>(items: impl IntoIterator<Item = &'a T>) -> Option<String> {
    let mut shown = Vec::new();
    for item in items.into_iter().take(LONGEST) {
        shown.push(Plain::of(item)?);
    }
    Some(bounded(&shown))
}

fn pair(first: Option<String>, second: Option<String>) -> Option<String> {
    first.as_ref().or(second.as_ref())?;
    Some(format!("({}, {})", first.as_deref().unwrap_or("_"), second.as_deref().unwrap_or("_")))
}

/// Whether an outline marks a node as going on at a field that the rules follow.
pub trait Child {
    /// False for `None`.
    fn __sid_may_lead_on(&self) -> bool {
        true
    }
}

impl<T> Child for Probe<'_, Option<T>> {
    fn __sid_may_lead_on(&self) -> bool {
        self.0.is_some()
    }
}

impl<T: ?Sized> Child for &Probe<'_, T> {}

/// Fails once it is full, which also ends the `Debug` of a cyclic structure.
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.0.len() >= LONGEST {
                return Err(fmt::Error);
            }
            self.0.push(character);
        }
        Ok(())
    }
}

fn bounded(value: &dyn Debug) -> String {
    let mut text = Bounded(String::new());
    if write!(text, "{value:?}").is_err() {
        text.0.push('…');
    }
    text.0
}

/// A location, as messages and pictures have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// Null.
    Null,
    /// A pointer.
    Address(usize),
    /// A weak pointer whose node has been dropped.
    Gone(usize),
    /// A key, with its text if it has one.
    Key(Option<String>),
}

impl Shown {
    /// A function that gives this.
    pub fn known(self) -> impl Fn() -> Shown {
        move || self.clone()
    }

    /// A pointer or null.
    pub fn pointer<N>(pointer: *const N) -> Shown {
        if pointer.is_null() { Shown::Null } else { Shown::Address(pointer.addr()) }
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shown::Null => out.write_str("null"),
            Shown::Gone(_) => out.write_str("a weak pointer to a node that has been dropped"),
            Shown::Address(address) => write!(out, "{address:#x}"),
            Shown::Key(text) => out.write_str(text.as_deref().unwrap_or("a key")),
        }
    }
}
