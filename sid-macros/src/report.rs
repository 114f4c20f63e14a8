//! Diagnostics as compiler messages.

use crate::parse::tokens::Input;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use sid_core::internal::Source;
use sid_core::{Diagnostic, Span};

/// The most characters of an included line that a message quotes on either side of the place.
const CONTEXT: usize = 60;

/// The place in an included file, in rustc's layout.
fn excerpt(source: &Source, span: Span) -> String {
    let (line, column, text) = source.locate(span.start);
    let skipped = (column - 1).saturating_sub(CONTEXT);
    let text: String =
        text.chars().skip(skipped).take(2 * CONTEXT).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let indent = column - 1 - skipped;
    let width = source.text.get(span.start as usize..span.end as usize).map_or(1, |marked| marked.chars().count());
    let carets = "^".repeat(width.min(text.chars().count().saturating_sub(indent)).max(1));
    format!("\nat {}:{line}:{column}\n  | {text}\n  | {:indent$}{carets}", source.name, "")
}

/// An error that the compiler shows from the first span to the last.
pub fn compile_error([first, last]: [proc_macro2::Span; 2], text: &str) -> TokenStream {
    // With the user's span, `::core` would be a module of their crate on edition 2015.
    let (start, end) = (quote_spanned!(first=> compile_error!), quote_spanned!(last=> { #text }));
    quote!(#start #end)
}

/// A warning. Stable Rust gives macros no way to raise one but to use something deprecated.
pub fn warning(name: &str, at: proc_macro2::Span, text: &str) -> TokenStream {
    let used = Ident::new(name, at);
    quote!(const _: () = { #[deprecated(note = #text)] const fn #used() {} #used() };)
}

/// The messages for errors at Rust tokens.
pub fn rust_errors(errors: syn::Error) -> TokenStream {
    let report = |error: syn::Error| {
        let spans: Vec<_> = error.to_compile_error().into_iter().map(|token| token.span()).collect();
        compile_error([spans[0], spans[spans.len() - 1]], &error.to_string())
    };
    errors.into_iter().map(report).collect()
}

pub fn report(input: &Input, includes: &[(Source, Span)], diagnostics: &[Diagnostic]) -> TokenStream {
    let file = |diagnostic: &Diagnostic| includes.get((diagnostic.span.source as usize).wrapping_sub(1));
    let place =
        |diagnostic: &Diagnostic| (file(diagnostic).map_or(diagnostic.span, |(_, path)| *path), diagnostic.span);
    let mut in_order = diagnostics.to_vec();
    in_order.sort_by_key(place);
    let report = |mut diagnostic: Diagnostic| {
        if let Some((source, path)) = file(&diagnostic) {
            diagnostic.message += &excerpt(source, diagnostic.span);
            diagnostic.span = *path;
        }
        let ([first, last], text) = (input.ends(diagnostic.span), diagnostic.to_string());
        if diagnostic.is_warning { warning("dead_rule", first, &text) } else { compile_error([first, last], &text) }
    };
    in_order.into_iter().map(report).collect()
}
