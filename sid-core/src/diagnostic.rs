//! Errors and warnings, each with its place, and the sources that they point into.

use sid_runtime::Span;
use std::fmt;

/// A problem with some input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong, in one line.
    pub message: String,
    /// Where.
    pub span: Span,
    /// Further facts, such as a counterexample.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Whether the input is accepted all the same.
    pub is_warning: bool,
    /// Whether a budget ran out, so that the input may be fine.
    pub is_limit: bool,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), span, notes: Vec::new(), help: None, is_warning: false, is_limit: false }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { is_warning: true, ..Diagnostic::error(span, message) }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Suggests the candidate that is closest to `name`, if one is close.
    #[doc(hidden)]
    #[must_use]
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        const LONGEST: usize = 64;
        let near = candidates.into_iter().filter(|candidate| name.len().max(candidate.len()) <= LONGEST).take(20_000);
        let distance = |candidate: &str| strsim::osa_distance(&name.to_lowercase(), &candidate.to_lowercase());
        match near.map(|candidate| (distance(candidate), candidate)).min() {
            Some((distance, candidate)) if distance <= name.len().div_ceil(3) && distance < name.len() => {
                self.help(format!("did you mean `{candidate}`?"))
            }
            _ => self,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)?;
        self.notes.iter().try_for_each(|note| write!(out, "\nnote: {}", note.replace('\n', "\n      ")))?;
        self.help.iter().try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}

impl std::error::Error for Diagnostic {}

/// `count` of `noun`, in the plural where that is due.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A named text.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The name by which messages refer to it.
    pub name: String,
    /// The text.
    pub text: String,
}

impl Source {
    /// The line and column of a byte, both from 1, and the text of that line.
    pub fn locate(&self, offset: u32) -> (usize, usize, &str) {
        locate(&self.text, offset)
    }
}

/// The line and column of a byte of `text`, both from 1, and the text of that line.
pub fn locate(text: &str, offset: u32) -> (usize, usize, &str) {
    let before = text.get(..offset as usize).unwrap_or(text);
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].lines().next().unwrap_or("");
    (before.bytes().filter(|&byte| byte == b'\n').count() + 1, before[start..].chars().count() + 1, line)
}
