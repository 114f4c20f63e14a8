//! The procedural macros of `sid-logic`, which documents and
//! re-exports them. Depend on that crate, not on this one.
//!
//! Each macro runs in stages: `parse` reads the tokens, `validate` runs the checks, `report` turns
//! findings into compiler messages, and `expand` writes the code. Code is written even after errors,
//! so that they cause no others.

mod expand;
#[cfg(feature = "explore")]
mod explore;
mod invariant;
mod outline;
mod parse;
mod report;
mod specification;
#[cfg(test)]
mod tests;
mod typed;
mod validate;

use parse::{groups::keeping, tokens::Input};
use proc_macro::TokenStream;

/// The body of `sid!`, after the path of the `sid` crate in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn specification(input: TokenStream) -> TokenStream {
    keeping(input, |input| specification::compile(input, cfg!(feature = "explore")))
}

/// The body of `explore!`, after the path of the `sid` crate in brackets.
#[cfg(feature = "explore")]
#[doc(hidden)]
#[proc_macro]
pub fn exploration(input: TokenStream) -> TokenStream {
    keeping(input, explore::compile)
}

/// The body of `outline!`, after the path of the `sid` crate in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn outline(input: TokenStream) -> TokenStream {
    keeping(input, |input| outline::compile(input).unwrap_or_else(report::rust_errors))
}

/// The body of `formula!`, after the path of the `sid` crate in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn formula(input: TokenStream) -> TokenStream {
    let input = Input::new(input.into());
    match parse::formula::parse(&input) {
        Ok(formula) => expand::formula::expand(&input, &formula).into(),
        Err(errors) => expand::formula::placeholder(&input, &report::report(&input, &[], &errors)).into(),
    }
}

#[allow(missing_docs, reason = "`sid` documents it")]
#[proc_macro_derive(Node, attributes(sid))]
pub fn derive_node(input: TokenStream) -> TokenStream {
    syn::parse(input).map_or_else(report::rust_errors, |node| expand::derive::expand(&node)).into()
}

#[allow(missing_docs, reason = "`sid` documents it")]
#[proc_macro_attribute]
pub fn invariant(arguments: TokenStream, item: TokenStream) -> TokenStream {
    keeping(item, |item| invariant::compile(arguments.into(), item))
}
