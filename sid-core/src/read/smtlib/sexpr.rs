//! S-expressions.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::cursor::Parsed;
use crate::syntax::lexer::is_blank;
use sid_runtime::Span;

#[derive(Debug)]
pub(super) enum Form<'a> {
    /// Without its bars, if it was quoted.
    Symbol(&'a str),
    /// A number, a bit vector or a string.
    Literal(&'a str),
    List(Vec<Sexpr<'a>>),
}

#[derive(Debug)]
pub(super) struct Sexpr<'a> {
    pub(super) form: Form<'a>,
    pub(super) span: Span,
}

impl<'a> Sexpr<'a> {
    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }

    pub(super) fn as_symbol(&self) -> Option<&'a str> {
        if let Form::Symbol(symbol) = self.form { Some(symbol) } else { None }
    }

    pub(super) fn symbol(&self, what: &str) -> Parsed<&'a str> {
        self.as_symbol().ok_or_else(|| self.error(format!("expected {what}")))
    }

    pub(super) fn list(&self, what: &str) -> Parsed<&[Sexpr<'a>]> {
        if let Form::List(items) = &self.form {
            Ok(items)
        } else {
            Err(self.error(format!("expected {what} in parentheses")))
        }
    }

    /// A symbol and what it is applied to, which for a bare symbol is nothing.
    pub(super) fn application(&self) -> Option<(&'a str, &[Sexpr<'a>])> {
        match &self.form {
            Form::Symbol(symbol) => Some((symbol, &[])),
            Form::List(items) => items.split_first().and_then(|(head, rest)| Some((head.as_symbol()?, rest))),
            Form::Literal(_) => None,
        }
    }
}

/// The top-level expressions of a text, one at a time.
pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) source: u32,
    pub(super) at: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn next(&mut self) -> Parsed<Option<Sexpr<'a>>> {
        let mut open: Vec<(Span, Vec<Sexpr<'a>>)> = Vec::new();
        loop {
            let rest = self.text[self.at..].trim_start_matches(is_blank);
            let start = self.text.len() - rest.len();
            let span = |length: usize| Span { source: self.source, start: start as u32, end: (start + length) as u32 };
            let closed = |quote: char, what: &str| {
                rest[1..]
                    .find(quote)
                    .map(|end| end + 2)
                    .ok_or_else(|| Diagnostic::error(span(1), format!("this {what} is never closed")))
            };
            let length = match rest.chars().next() {
                None => {
                    return open.pop().map_or(Ok(None), |(span, _)| {
                        Err(Diagnostic::error(span, "this parenthesis is never closed"))
                    });
                }
                Some(';') => rest.find('\n').unwrap_or(rest.len()),
                Some('(' | ')') => 1,
                Some('|') => closed('|', "quoted symbol")?,
                Some('"') => closed('"', "string")?,
                Some(_) => rest.find(|c| is_blank(c) || "();|\"".contains(c)).unwrap_or(rest.len()),
            };
            let (token, mut span) = (&rest[..length], span(length));
            self.at = start + length;
            let form = match token.as_bytes()[0] {
                b';' => continue,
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
                b'|' => Form::Symbol(&token[1..length - 1]),
                b'"' | b'#' | b'0'..=b'9' => Form::Literal(token),
                _ => Form::Symbol(token),
            };
            match open.last_mut() {
                Some((_, items)) => items.push(Sexpr { form, span }),
                None => return Ok(Some(Sexpr { form, span })),
            }
        }
    }
}
