//! S-expressions.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::cursor::Parsed;
use crate::syntax::lexer::is_blank;
use sid_runtime::Span;
use sid_runtime::internal::support::joined;
use std::fmt;

#[derive(Debug)]
pub enum Form<'a> {
    /// A simple symbol, a reserved word or a keyword.
    Word(&'a str),
    /// A symbol between bars, without them. It is the same symbol as a word of that spelling, but
    /// never a reserved word or a keyword.
    Quoted(&'a str),
    /// A number, a bit vector or a string.
    Literal(&'a str),
    List(Vec<Sexpr<'a>>),
}

#[derive(Debug)]
pub struct Sexpr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

impl<'a> Sexpr<'a> {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }

    pub fn as_symbol(&self) -> Option<&'a str> {
        if let Form::Word(symbol) | Form::Quoted(symbol) = self.form { Some(symbol) } else { None }
    }

    pub fn as_word(&self) -> Option<&'a str> {
        if let Form::Word(word) = self.form { Some(word) } else { None }
    }

    pub fn as_numeral(&self) -> Option<&'a str> {
        match self.form {
            Form::Literal(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => Some(digits),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Sexpr<'a>]> {
        if let Form::List(items) = &self.form { Some(items) } else { None }
    }

    pub fn symbol(&self, what: &str) -> Parsed<&'a str> {
        self.as_symbol().ok_or_else(|| self.error(format!("expected {what}")))
    }

    pub fn list(&self, what: &str) -> Parsed<&[Sexpr<'a>]> {
        self.as_list().ok_or_else(|| self.error(format!("expected {what} in parentheses")))
    }

    /// The name and the arguments of a command.
    pub fn command(&self) -> Parsed<(&'a str, &[Sexpr<'a>])> {
        self.as_list().and(self.application()).ok_or_else(|| self.error("expected a command in parentheses"))
    }

    /// A symbol and what it is applied to, which for a bare symbol is nothing.
    pub fn application(&self) -> Option<(&'a str, &[Sexpr<'a>])> {
        match &self.form {
            Form::Word(symbol) | Form::Quoted(symbol) => Some((symbol, &[])),
            Form::List(items) => items.split_first().and_then(|(head, rest)| Some((head.as_symbol()?, rest))),
            Form::Literal(_) => None,
        }
    }
}

/// On one line, without comments.
impl fmt::Display for Sexpr<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Word(text) | Form::Literal(text) => out.write_str(text),
            Form::Quoted(symbol) => write!(out, "|{symbol}|"),
            Form::List(items) => write!(out, "({})", joined(items.iter().map(Sexpr::to_string), " ")),
        }
    }
}

/// The length of the string that `text` starts with, in which `""` stands for a quotation mark.
fn string_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += text[length + 1..].find('"')? + 2;
    }
    Some(length)
}

/// Whether a character ends a word and begins something else.
fn is_mark(character: char) -> bool {
    matches!(character, '(' | ')' | ';' | '|' | '"')
}

/// The length of the word with which `text` starts. Most are ASCII, and need no decoding.
fn word_length(text: &str) -> usize {
    let plain = text.bytes().take_while(|&byte| byte.is_ascii_graphic() && !is_mark(byte.into())).count();
    match text.as_bytes().get(plain) {
        None | Some(b' ' | b')') => plain,
        Some(_) => text.find(|character| is_mark(character) || is_blank(character)).unwrap_or(text.len()),
    }
}

/// The top-level expressions of a text, one at a time.
pub struct Reader<'a> {
    pub text: &'a str,
    pub source: u32,
    pub at: usize,
}

impl<'a> Reader<'a> {
    /// The next parenthesis or atom.
    #[inline]
    fn token(&mut self) -> Parsed<Option<(&'a str, Span)>> {
        loop {
            let mut rest = self.text[self.at..].trim_ascii_start();
            if !rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
                rest = rest.trim_start_matches(is_blank);
            }
            let start = self.text.len() - rest.len();
            let span = |length: usize| Span { source: self.source, start: start as u32, end: (start + length) as u32 };
            let unclosed = |what: &str| Diagnostic::error(span(1), format!("this {what} is never closed"));
            let length = match rest.as_bytes().first() {
                None => return Ok(None),
                Some(b';') => {
                    self.at = start + rest.find('\n').unwrap_or(rest.len());
                    continue;
                }
                Some(b'(' | b')') => 1,
                Some(b'|') => rest[1..].find('|').ok_or_else(|| unclosed("quoted symbol"))? + 2,
                Some(b'"') => string_length(rest).ok_or_else(|| unclosed("string"))?,
                Some(_) => word_length(rest),
            };
            self.at = start + length;
            return Ok(Some((&rest[..length], span(length))));
        }
    }

    /// Passes over the next command without building it, and gives its name and where it starts.
    /// `None` means the end of the text, or a fault that [`read`](Self::read) reports.
    pub fn skim(&mut self) -> Option<(&'a str, u32)> {
        let mut next = || self.token().ok().flatten();
        let (_, opening) = next().filter(|&(token, _)| token == "(")?;
        let (name, _) = next().filter(|&(token, _)| token != "(" && token != ")")?;
        let mut depth = 1_usize;
        while depth > 0 {
            self.at += self.text[self.at..].bytes().position(|byte| is_mark(byte.into()))?;
            match self.token().ok()??.0 {
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
        }
        Some((name.trim_matches('|'), opening.start))
    }

    pub fn read(&mut self) -> Parsed<Option<Sexpr<'a>>> {
        let mut open: Vec<(Span, Vec<Sexpr<'a>>)> = Vec::new();
        loop {
            let Some((token, mut span)) = self.token()? else {
                let unclosed = |(span, _)| Err(Diagnostic::error(span, "this parenthesis is never closed"));
                return open.pop().map_or(Ok(None), unclosed);
            };
            let form = match token.as_bytes()[0] {
                b'(' if open.len() == limits::NESTING => {
                    return Err(Diagnostic::error(
                        span,
                        format!("parentheses are nested more than {} deep", limits::NESTING),
                    ));
                }
                b'(' => {
                    open.push((span, Vec::new()));
                    continue;
                }
                b')' => {
                    let (start, items) =
                        open.pop().ok_or_else(|| Diagnostic::error(span, "this parenthesis closes nothing"))?;
                    span = start.to(span);
                    Form::List(items)
                }
                b'|' => Form::Quoted(&token[1..token.len() - 1]),
                b'"' | b'#' | b'0'..=b'9' => Form::Literal(token),
                _ => Form::Word(token),
            };
            match open.last_mut() {
                Some((_, items)) => items.push(Sexpr { form, span }),
                None => return Ok(Some(Sexpr { form, span })),
            }
        }
    }
}
