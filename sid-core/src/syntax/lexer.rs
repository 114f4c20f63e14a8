//! Tokens, and the lexer for all text formats but SMT-LIB.

use super::literals;
use sid_runtime::Span;

/// The operators of more than one character, longest first.
pub const OPERATORS: [&str; 11] = ["|->", "->", "<=", "=>", "!=", "==", "|=", "&&", "||", "..", "::"];

/// The operators of questions, which no invocation of the macro has.
const SEQUENT_OPERATORS: [&str; 2] = ["|-", "\\/"];

/// What a mathematical symbol stands for in a file. Harrsh prints formulas with these.
fn in_ascii(symbol: &str) -> Option<(Kind, &'static str)> {
    let operator = match symbol {
        "∃" => return Some((Kind::Word, "exists")),
        "↦" => "->",
        "≈" => "=",
        "≉" | "≠" => "!=",
        "∗" => "*",
        "⇐" => "<=",
        "⇒" => "=>",
        "∨" => "\\/",
        "⊨" | "⊢" => "|=",
        _ => return None,
    };
    Some((Kind::Symbol, operator))
}

/// The class of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or keyword.
    Word,
    /// Something that begins with a digit.
    Number,
    /// A string; the token's text is its value.
    Text,
    /// An operator, a bracket, or any other character.
    Symbol,
    /// The end of the input.
    End,
}

/// A token of a text or of a macro invocation.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// Its class.
    pub kind: Kind,
    /// Its text.
    pub text: &'a str,
    /// Its place.
    pub span: Span,
}

/// The tokens of a text, then [`Kind::End`] for ever.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    source: u32,
    at: usize,
    /// In Rust, `#` begins an attribute and not a comment.
    is_rust: bool,
}

/// Whether a character separates tokens. Some editors leave the invisible ones.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn starts_word(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

impl<'a> Lexer<'a> {
    /// A lexer for Harrsh's or Cyclist's syntax.
    pub fn new(text: &'a str, source: u32) -> Self {
        Lexer { text, source, at: 0, is_rust: false }
    }

    /// A lexer for the macro's syntax.
    pub fn rust(text: &'a str, source: u32) -> Self {
        Lexer { is_rust: true, ..Lexer::new(text, source) }
    }

    /// The same lexer from this byte on.
    #[must_use]
    pub fn starting_at(self, at: usize) -> Self {
        Lexer { at, ..self }
    }

    /// The length of the comment that `rest` begins with, if it is one and is closed.
    fn comment(&self, rest: &str) -> Option<usize> {
        match rest.as_bytes() {
            [b'#', ..] if self.is_rust => None,
            [b'#', ..] | [b'/', b'/', ..] => Some(rest.find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] => rest[2..].find("*/").map(|end| end + 4),
            [b'(', b'*', ..] if !self.is_rust => rest[2..].find("*)").map(|end| end + 4),
            _ => None,
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let (previous_end, mut rest) = (self.at, self.text[self.at..].trim_start_matches(is_blank));
        while let Some(length) = self.comment(rest) {
            rest = rest[length..].trim_start_matches(is_blank);
        }
        if self.is_rust {
            rest = rest.strip_prefix("r#").filter(|name| name.starts_with(starts_word)).unwrap_or(rest);
        }
        let word =
            |rest: &str| rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'')).unwrap_or(rest.len());
        let literal = if self.is_rust { literals::other(rest).unwrap_or(0) } else { 0 };
        let (kind, length) = match rest.chars().next() {
            None => {
                let end = previous_end as u32;
                return Some(Token { kind: Kind::End, text: "", span: Span { source: self.source, start: end, end } });
            }
            Some(_) if literal > 0 => (Kind::Symbol, literal),
            Some('"') if self.is_rust => {
                literals::string(rest).map_or((Kind::Symbol, rest.len()), |length| (Kind::Text, length))
            }
            Some('0'..='9') => (Kind::Number, word(rest)),
            Some(first) if starts_word(first) => (Kind::Word, word(rest)),
            Some('"') if rest[1..].contains('"') => (Kind::Text, rest[1..].find('"').unwrap_or(0) + 2),
            // An unclosed comment is the last token, so that no later one searches for its end again.
            Some(_) if rest.starts_with("/*") || rest.starts_with("(*") && !self.is_rust => (Kind::Symbol, 2),
            Some(first) => (
                Kind::Symbol,
                OPERATORS
                    .iter()
                    .chain(&SEQUENT_OPERATORS)
                    .find(|&operator| rest.starts_with(operator))
                    .map_or(first.len_utf8(), |operator| operator.len()),
            ),
        };
        let start = self.text.len() - rest.len();
        let text = if kind == Kind::Text { &rest[1..length - 1] } else { &rest[..length] };
        self.at = if kind == Kind::Symbol && matches!(text, "/*" | "(*") { self.text.len() } else { start + length };
        let is_mathematical = kind == Kind::Symbol && !self.is_rust && !text.is_ascii();
        let (kind, text) = if is_mathematical { in_ascii(text).unwrap_or((kind, text)) } else { (kind, text) };
        Some(Token {
            kind,
            text,
            span: Span { source: self.source, start: start as u32, end: (start + length) as u32 },
        })
    }
}
