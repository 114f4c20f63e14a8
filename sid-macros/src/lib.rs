//! The procedural macros of `sid-logic`, which documents and
//! re-exports them. Depend on that crate, not on this one.
//!
//! `sid!` runs in stages: `tokens` hands the input to `sid-core`'s parser, `validate` runs the
//! checks, `report` turns findings into compiler messages, and `expand` writes the code. Code is
//! written even after errors, so that they cause no others.

mod derive;
mod expand;
mod formula;
mod report;
#[cfg(test)]
mod tests;
mod tokens;
mod validate;

use proc_macro::TokenStream;

/// The body of `sid!`, after the path of the `sid` crate in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn specification(input: TokenStream) -> TokenStream {
    compile(input.into()).into()
}

fn compile(input: proc_macro2::TokenStream) -> proc_macro2::TokenStream {
    let input = tokens::Input::new(input);
    let mut validated = validate::validate(&input);
    let code = expand::expand(&input, &mut validated);
    let mut output = report::report(&input, &validated.specification.includes, &validated.diagnostics);
    output.extend(code);
    output
}

/// The body of `formula!`, after the path of the `sid` crate in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn formula(input: TokenStream) -> TokenStream {
    formula::expand(&tokens::Input::new(input.into())).into()
}

#[allow(missing_docs, reason = "`sid` documents it")]
#[proc_macro_derive(Node, attributes(sid))]
pub fn derive_node(input: TokenStream) -> TokenStream {
    derive::expand(input.into()).unwrap_or_else(|error| error).into()
}
