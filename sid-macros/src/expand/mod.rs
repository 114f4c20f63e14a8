//! The generated code.
//!
//! It allows no lint of the compiler's, because a crate that forbids one would refuse that. It needs
//! none: the compiler does not lint what has a macro's span. Of Clippy's, it allows just those that fire.

pub mod derive;
pub mod formula;
pub mod untyped;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote_spanned;

/// The user's name for an item that the macro defines. Errors point at it, and lints leave it alone.
pub fn unlinted(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site().located_at(name.span()));
    name
}

/// An item that makes the lint `unsafe_code` see the user's `unsafe`, which is at `place`.
pub fn promise(place: Span) -> TokenStream {
    let name = Ident::new("_promise", Span::call_site());
    quote_spanned!(place=> const unsafe fn #name() {})
}

/// A literal that takes whatever type its place asks for.
pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
