//! Finding the node in a link, with no derive.
//!
//! `N` is a link to `N` via [`Here`], and a wrapper is one via [`Inside`] that of what it wraps. These
//! keep the implementations apart, and the compiler infers them.
#![allow(unsafe_code)]

mod access;
mod cells;
mod deref;
#[cfg(feature = "std")]
mod locks;
mod pointers;
mod traits;
mod wrappers;

pub use access::{Access, Compared, Keeps, Raw, Reads, Safe, Unguarded};
pub(super) use cells::Taken;
pub use deref::DerefLink;
pub(super) use traits::through;
pub use traits::{Gate, Here, Inside, Link, Opaque};
