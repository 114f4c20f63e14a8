//! The user's tokens as text and as places, for the messages of a check.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// The line and column at which a span starts, and those at which it ends. Only the compiler knows them.
fn extent(span: Span) -> Option<[(usize, usize); 2]> {
    let span = proc_macro::is_available().then(|| span.unwrap())?;
    Some([span.start(), span.end()].map(|end| (end.line(), end.column())))
}

/// `file:line`.
pub fn place(span: Span) -> String {
    if proc_macro::is_available() {
        format!("{}:{}", span.unwrap().file(), span.unwrap().line())
    } else {
        String::new()
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    previous: Option<[(usize, usize); 2]>,
    is_joined: bool,
}

impl Writer {
    /// Adds a token, after a space if the source has one there that a single line would keep.
    fn token(&mut self, text: &str, span: Span) {
        let extent = extent(span);
        let touches = self.previous.zip(extent).is_some_and(|(before, this)| before[1] == this[0] || before == this);
        let clings = matches!(text, "." | "," | ";" | ")" | "]") && !self.text.ends_with([',', '{'])
            || self.text.ends_with(['(', '['])
            || self.text.ends_with(['.', '!']) && !self.text.ends_with(" ..") && text.starts_with(char::is_alphabetic);
        if !(self.text.is_empty() || self.is_joined || touches || clings) {
            self.text.push(' ');
        }
        self.text += text;
        (self.previous, self.is_joined) = (extent, false);
    }

    fn stream(&mut self, tokens: TokenStream) {
        for token in tokens {
            let TokenTree::Group(group) = token else {
                self.token(&token.to_string(), token.span());
                self.is_joined = matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
                continue;
            };
            let [open, close] = match group.delimiter() {
                Delimiter::Parenthesis => ["(", ")"],
                Delimiter::Bracket => ["[", "]"],
                Delimiter::Brace => ["{", "}"],
                Delimiter::None => {
                    self.stream(group.stream());
                    continue;
                }
            };
            // A group that `syn` has printed again has one span, from its first bracket to its last.
            let ends = extent(group.span());
            self.token(open, group.span());
            self.previous = ends.map(|[(line, column), _]| [(line, column), (line, column + 1)]);
            self.stream(group.stream());
            if open == "{" && !self.text.ends_with('{') {
                self.text.push(' ');
            }
            self.text += close;
            (self.previous, self.is_joined) = (ends, false);
        }
    }
}

/// The tokens as the user has spaced them, on one line.
pub fn text(tokens: impl ToTokens) -> String {
    let mut writer = Writer::default();
    writer.stream(tokens.into_token_stream());
    writer.text
}

/// The name of a type without its path and arguments.
pub fn type_name(ty: &syn::Type) -> Option<&syn::Ident> {
    match ty {
        syn::Type::Path(path) => path.path.segments.last().map(|segment| &segment.ident),
        syn::Type::Group(group) => type_name(&group.elem),
        _ => None,
    }
}
