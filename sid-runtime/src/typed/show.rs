//! Values as text, where their types are `Debug`, with no bound on those that are not.
//!
//! `(&Show(&value)).text()` finds [`ShowDebug`] if it applies, and else [`ShowNothing`], whose receiver
//! takes one more reference.

use alloc::string::String;
use core::fmt::{self, Debug, Write};

/// The most bytes of a value that a message has.
const LONGEST: usize = 120;

/// A value to show.
pub struct Show<'a, T: ?Sized>(pub &'a T);

/// For values that are `Debug`.
pub trait ShowDebug {
    /// The text.
    fn text(&self) -> Option<String>;
}

/// For all others.
pub trait ShowNothing {
    /// `None`.
    fn text(&self) -> Option<String> {
        None
    }
}

impl<T: Debug + ?Sized> ShowDebug for Show<'_, T> {
    fn text(&self) -> Option<String> {
        Some(bounded(&self.0))
    }
}

impl<T: ?Sized> ShowNothing for &Show<'_, T> {}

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
    /// A key, with its text if it has one.
    Key(Option<String>),
}

impl Shown {
    /// A pointer or null.
    pub fn pointer<N>(pointer: *const N) -> Shown {
        if pointer.is_null() { Shown::Null } else { Shown::Address(pointer.addr()) }
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shown::Null => out.write_str("null"),
            Shown::Address(super::link::GONE) => out.write_str("a weak pointer to a node that has been dropped"),
            Shown::Address(address) => write!(out, "{address:#x}"),
            Shown::Key(text) => out.write_str(text.as_deref().unwrap_or("a key")),
        }
    }
}
