//! Errors and warnings, for a reader (with the source line and a caret) and as JSON.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};
use sid_core::internal::{Source, locate};
use sid_core::{Diagnostic, Span};
use std::ops::Range;

/// The characters of a line that are shown before a fault, and from its start on.
const CONTEXT: usize = 60;

/// A line and a column, both from 1.
#[derive(Clone, Copy)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// Where a text that begins here has its own `line` and `column`.
    fn at(self, line: usize, column: usize) -> Position {
        Position { line: self.line + line - 1, column: if line == 1 { self.column + column - 1 } else { column } }
    }

    /// Where a text that begins here ends.
    pub fn after(self, text: &str) -> Position {
        let (line, column, _) = locate(text, u32::MAX);
        self.at(line, column)
    }
}

struct Place {
    file: String,
    line: usize,
    column: usize,
    /// The line, clipped: a generated file may be one line of many megabytes.
    excerpt: String,
    marked: Range<usize>,
}

impl Place {
    fn of(file: &str, origin: Position, text: &str, span: Span) -> Place {
        let (line, column, text) = locate(text, span.start);
        let skipped = if column > 2 * CONTEXT { column - 1 - CONTEXT } else { 0 };
        let mut characters = text.chars().skip(skipped);
        let mut excerpt = String::from(if skipped > 0 { "..." } else { "" });
        excerpt.extend(characters.by_ref().take(column - 1 - skipped));
        let start = excerpt.len();
        excerpt.extend(characters.by_ref().take(2 * CONTEXT));
        let marked = start..excerpt.len().min(start + span.end.saturating_sub(span.start) as usize);
        excerpt.extend(characters.next().map(|_| "..."));
        let Position { line, column } = origin.at(line, column);
        Place { file: file.into(), line, column, excerpt, marked }
    }
}

/// A diagnostic that no longer needs its source.
pub struct Message {
    diagnostic: Box<Diagnostic>,
    place: Option<Box<Place>>,
}

impl Message {
    pub fn error(text: impl Into<String>) -> Message {
        Message { diagnostic: Box::new(Diagnostic::error(Span::default(), text)), place: None }
    }

    pub fn warning(text: impl Into<String>) -> Message {
        let mut message = Message::error(text);
        message.diagnostic.is_warning = true;
        message
    }

    pub fn at(source: &Source, diagnostic: Diagnostic) -> Message {
        Message::within(&source.name, Position::START, &source.text, diagnostic)
    }

    /// A diagnostic whose span is one of `text`, which stands at `origin` in `file`.
    pub fn within(file: &str, origin: Position, text: &str, diagnostic: Diagnostic) -> Message {
        let place = Place::of(file, origin, text, diagnostic.span);
        Message { place: Some(Box::new(place)), diagnostic: Box::new(diagnostic) }
    }

    pub fn help(mut self, help: impl Into<String>) -> Message {
        self.diagnostic.help = Some(help.into());
        self
    }

    /// The text, with colours that the stream strips unless it is a terminal.
    pub fn render(&self) -> String {
        let Diagnostic { message, notes, help, is_warning, .. } = &*self.diagnostic;
        let level = if *is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(message));
        if let Some(place) = &self.place {
            let snippet = Snippet::source(&place.excerpt)
                .line_start(place.line)
                .fold(false)
                .annotation(AnnotationKind::Primary.span(place.marked.clone()));
            group = group.element(snippet.path(&place.file));
        }
        let notes = notes.iter().map(|note| Level::NOTE.message(note));
        let group = group.elements(notes.chain(help.iter().map(|help| Level::HELP.message(help))));
        let text = Renderer::styled().render(&[group]);
        let Some(Place { file, line, column, excerpt, marked }) = self.place.as_deref() else { return text };
        // The renderer counts the column from the start of the excerpt.
        let counted = excerpt[..marked.start].chars().count() + 1;
        text.replacen(&format!("{file}:{line}:{counted}\n"), &format!("{file}:{line}:{column}\n"), 1)
    }

    /// The place and the message on one line.
    pub fn brief(&self) -> String {
        let place = self.place.as_ref().map(|place| format!("line {} column {}: ", place.line, place.column));
        place.unwrap_or_default() + &self.diagnostic.message.replace('\n', " ")
    }

    pub fn to_json(&self) -> Value {
        let place = self.place.as_ref();
        json!({
            "severity": if self.diagnostic.is_warning { "warning" } else { "error" },
            "message": self.diagnostic.message,
            "file": place.map(|place| &place.file),
            "line": place.map(|place| place.line),
            "column": place.map(|place| place.column),
            "notes": self.diagnostic.notes,
            "help": self.diagnostic.help,
        })
    }
}
