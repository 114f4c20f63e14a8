//! A position in a stream of tokens, with the steps that all parsers take.

use super::lexer::{Kind, Lexer, Token};
use crate::diagnostic::Diagnostic;
use sid_runtime::{Name, Span};

/// What a parser returns.
pub type Parsed<T> = Result<T, Diagnostic>;

enum Tokens<'a> {
    /// A text may be huge, so it is split as it is read.
    Text(Lexer<'a>),
    Listed(std::vec::IntoIter<Token<'a>>),
}

/// Three tokens of lookahead over a stream.
pub struct Cursor<'a> {
    tokens: Tokens<'a>,
    window: [Token<'a>; 3],
    /// The place of the token last taken.
    pub previous: Span,
    /// The number of brackets open.
    pub depth: isize,
}

impl<'a> Cursor<'a> {
    /// A cursor at the start of a text.
    pub fn new(lexer: Lexer<'a>) -> Self {
        Cursor::start(Tokens::Text(lexer))
    }

    /// A cursor at the first of `tokens`.
    pub fn over(tokens: Vec<Token<'a>>) -> Self {
        Cursor::start(Tokens::Listed(tokens.into_iter()))
    }

    fn start(tokens: Tokens<'a>) -> Self {
        let end = Token { kind: Kind::End, text: "", span: Span::default() };
        let mut cursor = Cursor { tokens, window: [end; 3], previous: end.span, depth: 0 };
        for _ in 0..3 {
            cursor.advance();
        }
        cursor
    }

    /// The token `ahead` places on, which is at most 2.
    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.window[ahead]
    }

    /// Takes the next token.
    pub fn advance(&mut self) -> Token<'a> {
        let [token, second, third] = self.window;
        let next = match &mut self.tokens {
            Tokens::Text(lexer) => lexer.next(),
            Tokens::Listed(tokens) => tokens.next(),
        };
        self.window = [second, third, next.unwrap_or(Token { kind: Kind::End, text: "", span: third.span })];
        self.previous = token.span;
        if token.kind == Kind::Symbol {
            self.depth +=
                isize::from(matches!(token.text, "(" | "[" | "{")) - isize::from(matches!(token.text, ")" | "]" | "}"));
        }
        token
    }

    /// Whether the input is used up.
    pub fn at_end(&self) -> bool {
        self.window[0].kind == Kind::End
    }

    /// Whether the token `ahead` places on is this word or symbol.
    pub fn sees(&self, ahead: usize, text: &str) -> bool {
        self.window[ahead].text == text && self.window[ahead].kind != Kind::Text
    }

    /// Whether the next token is this word or symbol.
    pub fn at(&self, text: &str) -> bool {
        self.sees(0, text)
    }

    /// Takes the next token if it is this word or symbol.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    /// An error at the next token, which is not what was `expected`.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let Token { kind, text, span } = self.window[0];
        let found = match (kind, text) {
            (Kind::End, _) => "the end of the input".into(),
            (Kind::Text, _) => "a string".into(),
            (_, "/*" | "(*") => "a comment that is never closed".into(),
            _ => format!(
                "`{}`",
                text.chars()
                    .take(40)
                    .map(|c| if c == '\'' { c.into() } else { c.escape_debug().to_string() })
                    .collect::<String>()
            ),
        };
        Diagnostic::error(span, format!("expected {expected}, found {found}"))
    }

    /// Takes this word or symbol.
    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Requires the end of the input.
    pub fn finish(&self, expected: &str) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// Takes a name; `what` describes it for the error.
    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.window[0].kind != Kind::Word {
            return Err(self.unexpected(what));
        }
        let Token { text, span, .. } = self.advance();
        Ok(Name::new(text, span))
    }

    /// Takes a decimal or hexadecimal number.
    pub fn number(&mut self, what: &str) -> Parsed<u64> {
        if self.window[0].kind != Kind::Number {
            return Err(self.unexpected(what));
        }
        let Token { text, span, .. } = self.advance();
        let (digits, radix) =
            text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).map_or((text, 10), |digits| (digits, 16));
        u64::from_str_radix(digits, radix)
            .or_else(|_| u64::from_str_radix(&digits.replace('_', ""), radix))
            .map_err(|_| Diagnostic::error(span, format!("expected {what}, a number below 2^64")))
    }

    /// Takes items up to and including `close`, with a `separator` after each but perhaps the last.
    pub fn list<T>(
        &mut self,
        separator: &str,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(separator) && !self.at(close) {
                return Err(self.unexpected(&format!("`{separator}` or `{close}`")));
            }
        }
        Ok(items)
    }
}
