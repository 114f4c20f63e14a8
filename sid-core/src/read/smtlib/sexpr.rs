//! S-expressions. They nest no deeper than a limit, so that their users can recurse, but for the body of
//! a `let`: printers name each shared term with a `let` of its own, and so make chains of any length.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::room::Room;
use crate::syntax::cursor::Parsed;
use crate::syntax::lexer::is_blank;
use sid_runtime::Span;
use std::fmt;

/// What an expression may yet take: a copy in its list, and its value.
const BYTES_FOR_AN_EXPRESSION: usize = 96;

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

    /// The text of a string.
    pub fn as_string(&self) -> Option<String> {
        let Form::Literal(literal) = self.form else { return None };
        Some(literal.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
    }

    pub fn as_list(&self) -> Option<&[Sexpr<'a>]> {
        if let Form::List(items) = &self.form { Some(items) } else { None }
    }

    /// Whether it begins like the list of pairs that a binder takes, and so is no term.
    pub(super) fn is_bindings(&self) -> bool {
        self.as_list().is_some_and(|pairs| pairs.first().is_none_or(|pair| pair.as_list().is_some()))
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

/// Whether `items` begin a list as `let` and its bindings do.
fn precedes_a_body(items: &[Sexpr<'_>]) -> bool {
    matches!(items, [head, pairs] if head.as_word() == Some("let") && pairs.is_bindings())
}

/// Takes a chain of `let` apart in a loop.
impl Drop for Sexpr<'_> {
    fn drop(&mut self) {
        while let Form::List(items) = &mut self.form
            && let [_, _, Sexpr { form: body @ Form::List(_), .. }, ..] = &mut items[..]
        {
            self.form = std::mem::replace(body, Form::Word(""));
        }
    }
}

/// On one line, without comments.
impl fmt::Display for Sexpr<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut open, mut next) = (Vec::new(), Some(self));
        loop {
            match next.map(|item| &item.form) {
                Some(Form::Word(text) | Form::Literal(text)) => out.write_str(text)?,
                Some(Form::Quoted(symbol)) => write!(out, "|{symbol}|")?,
                Some(Form::List(items)) => {
                    open.push(items.iter().enumerate());
                    out.write_str("(")?;
                }
                None => {
                    open.pop();
                    out.write_str(")")?;
                }
            }
            let Some(items) = open.last_mut() else { return Ok(()) };
            let item = items.next();
            if let Some((1.., _)) = item {
                out.write_str(" ")?;
            }
            next = item.map(|(_, item)| item);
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

/// A list whose closing parenthesis is still to come.
struct Open {
    span: Span,
    /// Where its items begin, among those of all open lists.
    first: usize,
    depth: usize,
}

/// The top-level expressions of a text, one at a time.
pub struct Reader<'a> {
    text: &'a str,
    source: u32,
    /// Where the text begins in its source.
    offset: usize,
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, source: u32, offset: usize) -> Self {
        Reader { text, source, offset, at: 0 }
    }

    /// The bytes that have been read.
    pub fn position(&self) -> usize {
        self.at
    }

    /// Passes over blanks and comments, and gives the text that is left.
    #[inline]
    pub fn skip_blanks(&mut self) -> &'a str {
        loop {
            let mut rest = self.text[self.at..].trim_ascii_start();
            if !rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
                rest = rest.trim_start_matches(is_blank);
            }
            self.at = self.text.len() - rest.len();
            if !rest.starts_with(';') {
                return rest;
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    /// The next parenthesis or atom.
    #[inline]
    fn token(&mut self) -> Parsed<Option<(&'a str, Span)>> {
        let rest = self.skip_blanks();
        let (source, start) = (self.source, self.offset + self.at);
        let span = |length: usize| Span { source, start: start as u32, end: (start + length) as u32 };
        let unclosed = |what: &str| Diagnostic::error(span(1), format!("this {what} is never closed"));
        let length = match rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'(' | b')') => 1,
            Some(b'|') => rest[1..].find('|').ok_or_else(|| unclosed("quoted symbol"))? + 2,
            Some(b'"') => string_length(rest).ok_or_else(|| unclosed("string"))?,
            Some(_) => word_length(rest),
        };
        self.at += length;
        Ok(Some((&rest[..length], span(length))))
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
        let (mut open, mut items) = (Vec::<Open>::new(), Vec::new());
        let (mut count, mut room) = (0, Room::default());
        loop {
            let Some((token, mut span)) = self.token()? else {
                let unclosed = |list: Open| Err(Diagnostic::error(list.span, "this parenthesis is never closed"));
                return open.pop().map_or(Ok(None), unclosed);
            };
            count += usize::from(token != ")");
            if count > limits::EXPRESSIONS {
                let message = format!("a command can have at most {} atoms and lists", limits::EXPRESSIONS);
                return Err(Diagnostic::error(span, message));
            }
            room.require(count * BYTES_FOR_AN_EXPRESSION, span)?;
            let form = match token.as_bytes()[0] {
                b'(' => {
                    let depth =
                        open.last().map_or(1, |list| list.depth + usize::from(!precedes_a_body(&items[list.first..])));
                    if depth > limits::NESTING {
                        let message = format!("parentheses are nested more than {} deep", limits::NESTING);
                        return Err(Diagnostic::error(span, message));
                    }
                    open.push(Open { span, first: items.len(), depth });
                    continue;
                }
                b')' => {
                    let list = open.pop().ok_or_else(|| Diagnostic::error(span, "this parenthesis closes nothing"))?;
                    span = list.span.to(span);
                    Form::List(items.split_off(list.first))
                }
                b'|' => Form::Quoted(&token[1..token.len() - 1]),
                b'"' | b'#' | b'0'..=b'9' => Form::Literal(token),
                _ => Form::Word(token),
            };
            if open.is_empty() {
                return Ok(Some(Sexpr { form, span }));
            }
            items.push(Sexpr { form, span });
        }
    }
}
