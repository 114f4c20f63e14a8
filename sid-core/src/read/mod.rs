//! The readers of the field's file formats: from text to drafts, and to heaps.

pub mod cyclist;
pub mod decode;
pub mod harrsh;
pub mod heaps;
mod query;
#[doc(hidden)]
pub mod smtlib;

pub use query::Query;

use crate::diagnostic::Diagnostic;
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::lexer::{Kind, Lexer, is_blank};
use crate::syntax::tree::{Body, Draft};

/// The content of a file in Harrsh's or Cyclist's format.
pub struct File {
    pub drafts: Vec<Draft>,
    /// The two sides of its query.
    pub query: Option<[Body; 2]>,
    /// Where the tool that the format comes from would read it differently.
    pub warnings: Vec<Diagnostic>,
}

/// A format for systems of inductive definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Harrsh's `.sid`, and its `.hrs` with a query.
    Harrsh,
    /// Cyclist's `.defs`.
    Cyclist,
    /// SL-COMP's SMT-LIB 2.
    SmtLib,
    /// The syntax of `sid!`, bare or inside the first invocation in the text.
    Rust,
}

impl Format {
    /// The format that a text appears to be in.
    pub fn detect(text: &str) -> Format {
        let start = text.trim_start_matches(is_blank);
        if start.starts_with(';') || start.starts_with('(') && !start.starts_with("(*") {
            return Format::SmtLib;
        }
        if invocation(text).is_some() {
            return Format::Rust;
        }
        let arrow =
            Lexer::new(text, 0).find(|token| token.kind == Kind::End || matches!(token.text, "=>" | "<=" | "|="));
        if arrow.is_some_and(|token| token.text == "=>") { Format::Cyclist } else { Format::Harrsh }
    }
}

/// A cursor just inside the first invocation of `sid!` in a text, and the bracket that will close it.
pub fn invocation(text: &str) -> Option<(Cursor<'_>, &'static str)> {
    text.find("sid!")?;
    // The other formats may mention it in a comment, but to them Rust's `(*` and `#[` begin one.
    let starts = ["use ", "pub ", "struct ", "enum ", "impl ", "impl<", "fn ", "mod ", "#[", "#!["];
    let is_rust = text.lines().any(|line| starts.iter().any(|start| line.starts_with(start)) && !line.contains("<="));
    let mut outside_comments = Cursor::new(if is_rust { Lexer::rust(text, 0) } else { Lexer::new(text, 0) });
    let closer = loop {
        if outside_comments.at("sid")
            && outside_comments.sees(1, "!")
            && let Some((_, closer)) =
                [("{", "}"), ("(", ")"), ("[", "]")].into_iter().find(|(opener, _)| outside_comments.sees(2, opener))
        {
            break closer;
        }
        if outside_comments.advance().kind == Kind::End {
            return None;
        }
    };
    let start = outside_comments.peek(2).span.start;
    let mut cursor = Cursor::new(Lexer::rust(text, 0).starting_at(start as usize));
    cursor.advance();
    Some((cursor, closer))
}

/// The definitions of a file that is not in the macro's syntax, for `include`.
pub fn drafts(text: &str, source: u32, format: Format) -> Parsed<Vec<Draft>> {
    match format {
        Format::Cyclist => cyclist::read(text, source).map(|file| file.drafts),
        Format::SmtLib => smtlib::drafts(text, source),
        _ => harrsh::read(text, source).map(|file| file.drafts),
    }
}
