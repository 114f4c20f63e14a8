//! Values as text, where their types are `Debug`, with no bound on those that are not.

use super::probe::Probe;
use alloc::string::String;
use core::fmt::{self, Debug, Write};

/// The most bytes of a value that a message has.
const LONGEST: usize = 120;

/// Values that a message may have.
pub trait Show {
    /// The text, if the type is `Debug`.
    fn __sid_text(&self) -> Option<String>;
}

impl<T: Debug + ?Sized> Show for Probe<'_, T> {
    fn __sid_text(&self) -> Option<String> {
        Some(bounded(&self.0))
    }
}

impl<T: ?Sized> Show for &Probe<'_, T> {
    fn __sid_text(&self) -> Option<String> {
        None
    }
}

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
    /// A key or null.
    pub fn key<K>(key: &Option<K>, text: impl FnOnce(&K) -> Option<String>) -> Shown {
        key.as_ref().map_or(Shown::Null, |key| Shown::Key(text(key)))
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
