//! Rust tokens as the flat stream that `sid-core` parses. Its spans are ranges of token numbers.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use sid_core::Span;
use sid_core::internal::syntax::{Cursor, Kind, OPERATORS, Token};
use syn::Lit;

struct Flat {
    kind: Kind,
    text: String,
    /// What it was made from. An opening bracket has its whole group, and a closing one nothing.
    trees: Vec<TokenTree>,
    span: proc_macro2::Span,
    /// For an opening bracket, the number of the closing one.
    close: Option<usize>,
}

#[derive(Default)]
pub struct Input {
    /// The path of the `sid` crate.
    pub krate: TokenStream,
    tokens: Vec<Flat>,
}

impl Input {
    pub fn new(input: TokenStream) -> Input {
        let mut trees = input.into_iter();
        let krate = if let Some(TokenTree::Group(group)) = trees.next() { group.stream() } else { TokenStream::new() };
        let mut this = Input { krate, tokens: Vec::new() };
        this.flatten(trees);
        this
    }

    fn flatten(&mut self, mut trees: proc_macro2::token_stream::IntoIter) {
        let mut open = Vec::new();
        loop {
            match trees.next() {
                Some(TokenTree::Group(group)) => {
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(["(", ")"]),
                        Delimiter::Bracket => Some(["[", "]"]),
                        Delimiter::Brace => Some(["{", "}"]),
                        Delimiter::None => None,
                    };
                    let closer = brackets.map(|[_, close]| (self.tokens.len(), close, group.span_close()));
                    open.push((std::mem::replace(&mut trees, group.stream().into_iter()), closer));
                    if let Some([text, _]) = brackets {
                        self.push(Kind::Symbol, text.into(), group.span_open(), Some(group.into()));
                    }
                }
                Some(leaf) => self.push_leaf(leaf),
                None => {
                    let Some((outer, closer)) = open.pop() else { return };
                    trees = outer;
                    if let Some((opener, text, span)) = closer {
                        self.tokens[opener].close = Some(self.tokens.len());
                        self.push(Kind::Symbol, text.into(), span, None);
                    }
                }
            }
        }
    }

    fn push(&mut self, kind: Kind, text: String, span: proc_macro2::Span, tree: Option<TokenTree>) {
        self.tokens.push(Flat { kind, text, trees: tree.into_iter().collect(), span, close: None });
    }

    fn push_leaf(&mut self, leaf: TokenTree) {
        let text = leaf.to_string();
        let (kind, text) = match &leaf {
            TokenTree::Ident(_) => (Kind::Word, text.strip_prefix("r#").map(str::to_owned).unwrap_or(text)),
            TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                Lit::Int(number) => (Kind::Number, number.base10_digits().into()),
                Lit::Str(string) => (Kind::Text, string.value()),
                _ => (Kind::Symbol, text),
            },
            _ => {
                if let Some(last) = self.tokens.last_mut()
                    && matches!(last.trees.last(), Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
                    && OPERATORS.contains(&format!("{}{text}", last.text).as_str())
                {
                    last.text += &text;
                    return last.trees.push(leaf);
                }
                (Kind::Symbol, text)
            }
        };
        self.push(kind, text, leaf.span(), Some(leaf));
    }

    /// Adds tokens, and gives a cursor at the first of them.
    pub fn append(&mut self, tokens: TokenStream) -> Cursor<'_> {
        let start = self.tokens.len();
        self.flatten(tokens.into_iter());
        self.cursor_at(start)
    }

    /// Adds the place of some tokens, and gives the span that stands for it.
    pub fn register(&mut self, tokens: impl ToTokens) -> Span {
        let (start, trees) = (self.tokens.len() as u32, Vec::from_iter(tokens.into_token_stream()));
        for end in [trees.first(), trees.last()] {
            self.push(
                Kind::Symbol,
                String::new(),
                end.map_or_else(proc_macro2::Span::call_site, TokenTree::span),
                None,
            );
        }
        Span { source: 0, start, end: start + 2 }
    }

    pub fn cursor(&self) -> Cursor<'_> {
        self.cursor_at(0)
    }

    fn cursor_at(&self, start: usize) -> Cursor<'_> {
        let tokens = self.tokens[start..].iter().zip(start as u32..);
        let tokens = tokens.map(|(token, start)| Token {
            kind: token.kind,
            text: &token.text,
            span: Span { source: 0, start, end: start + 1 },
        });
        Cursor::over(tokens.collect())
    }

    /// The Rust spans of the first and the last token of a span.
    pub fn ends(&self, span: Span) -> [proc_macro2::Span; 2] {
        let [first, last] =
            [span.start, span.end.saturating_sub(1).max(span.start)].map(|at| self.tokens.get(at as usize));
        let end = |token: &Flat| if let [_, .., operator] = &token.trees[..] { operator.span() } else { token.span };
        [first.map(|token| token.span), last.map(end)].map(|span| span.unwrap_or_else(proc_macro2::Span::call_site))
    }

    /// The user's own tokens in a span.
    pub fn original(&self, span: Span) -> TokenStream {
        let (mut stream, mut next) = (TokenStream::new(), span.start as usize);
        while let Some(token) = self.tokens.get(next).filter(|_| next < span.end as usize) {
            stream.extend(token.trees.iter().cloned());
            next = token.close.unwrap_or(next) + 1;
        }
        stream
    }
}
