//! Why a heap is not a model, as a message and as data.

mod path;
pub mod picture;

use crate::logic::system::Definition;
use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;
pub use path::Path;
use picture::Picture;

/// What went wrong in a [`Violation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A field or variable holds another value than the rule asks for.
    WrongValue,
    /// Two values are equal where the rule asks that they differ.
    ForbiddenValue,
    /// The rule needs a cell where there is null or a dangling link.
    NoCell,
    /// The cell has another type or number of fields than the rule's.
    WrongShape,
    /// The rule needs a cell that is already in use.
    UsedTwice,
    /// The predicate holds of a part of the heap, and cells are left over.
    Leak,
    /// No choice of rules or cells fits, and no single link is to blame.
    NoMatch,
    /// The search ran out of budget. The heap may or may not be a model.
    Undecided,
    /// A condition of a typed predicate is false.
    FalseCondition,
    /// A node or a link is borrowed mutably or locked, so a typed predicate cannot read it.
    Unreadable,
}

/// The rule that failed.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// That of an untyped predicate, as text.
    Text(String),
    /// That of a typed predicate, by the file and line of the test.
    At(&'static str),
}

/// The parts of a violation that do not depend on the type of values.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub(crate) cause: Cause,
    pub(crate) checked: String,
    pub(crate) detail: String,
    pub(crate) predicate: Option<String>,
    pub(crate) rule: Option<(usize, Rule)>,
    pub(crate) atom: Option<String>,
    pub(crate) path: Option<Path>,
    pub(crate) other_path: Option<Path>,
    pub(crate) picture: Picture,
    /// The nodes around the fault of a typed predicate, with a line break before each.
    pub(crate) outline: String,
}

#[derive(Clone)]
pub(crate) struct Facts<V> {
    pub(crate) report: Report,
    pub(crate) expected: Option<V>,
    pub(crate) found: Option<V>,
    pub(crate) leftover: Vec<V>,
}

/// Why a check did not succeed. Where several rules fail, it is about the attempt that got furthest.
///
/// For a typed predicate it prints as one line, and `{:#}` adds the rule's place in the source, and an outline of the
/// nodes around the fault.
///
/// One cause is not a refutation: see [`is_undecided`](Self::is_undecided).
///
/// ```
/// sid::sid! {
///     list(head) <= emp : { head = null } | exists n. head -> n * list(n);
/// }
///
/// let heap: sid::Snapshot = [(1, [2]), (2, [7])].into_iter().collect();
/// let violation = list::check(&heap, 1).unwrap_err();
/// assert_eq!(violation.cause(), sid::Cause::NoCell);
/// assert_eq!(violation.path().unwrap().to_string(), "head.0.0");
/// assert_eq!(violation.found(), Some(7));
/// ```
#[derive(Clone)]
pub struct Violation<V = u64>(pub(crate) Box<Facts<V>>);

impl<V> Violation<V> {
    /// A violation that says no more than `detail` of the call `checked`.
    pub(crate) fn new(checked: String, cause: Cause, detail: String) -> Self {
        let (path, other_path, picture, outline) = (None, None, Picture::default(), String::new());
        let report = Report {
            cause,
            checked,
            detail,
            predicate: None,
            rule: None,
            atom: None,
            path,
            other_path,
            picture,
            outline,
        };
        Violation(Box::new(Facts { report, expected: None, found: None, leftover: Vec::new() }))
    }
}

impl<V: Copy> Violation<V> {
    /// What went wrong.
    pub fn cause(&self) -> Cause {
        self.0.report.cause
    }

    /// Whether the search ran out of budget, so that the heap may be a model after all.
    pub fn is_undecided(&self) -> bool {
        self.cause() == Cause::Undecided
    }

    /// The predicate whose rule failed, which may be one that the checked predicate calls.
    pub fn predicate(&self) -> Option<&str> {
        self.0.report.predicate.as_deref()
    }

    /// The number of that rule, from 0.
    pub fn rule(&self) -> Option<usize> {
        self.0.report.rule.as_ref().map(|&(number, _)| number)
    }

    /// The atom that failed, in the macro's syntax.
    pub fn atom(&self) -> Option<&str> {
        self.0.report.atom.as_deref()
    }

    /// The value that the rule asks for.
    pub fn expected(&self) -> Option<V> {
        self.0.expected
    }

    /// The value at fault.
    pub fn found(&self) -> Option<V> {
        self.0.found
    }

    /// The way to the value at fault.
    pub fn path(&self) -> Option<&Path> {
        self.0.report.path.as_ref()
    }

    /// The way to the value that it was compared with, or to the first use of a cell used twice.
    pub fn other_path(&self) -> Option<&Path> {
        self.0.report.other_path.as_ref()
    }

    /// The cells left over by a leak.
    pub fn leftover(&self) -> &[V] {
        &self.0.leftover
    }

    /// The cells around the fault, with the bad link in red, for Graphviz.
    pub fn to_dot(&self) -> String {
        self.0.report.picture.to_dot()
    }

    /// The same picture for Mermaid.
    pub fn to_mermaid(&self) -> String {
        self.0.report.picture.to_mermaid()
    }

    #[doc(hidden)]
    pub fn picture(&self) -> &Picture {
        &self.0.report.picture
    }

    /// The sentence that says what is wrong.
    #[doc(hidden)]
    pub fn detail(&self) -> &str {
        &self.0.report.detail
    }

    pub(crate) fn about(mut self, checked: &Definition) -> Self {
        self.0.report.checked = checked.head();
        self
    }

    pub(crate) fn map<W>(self, convert: impl Fn(V) -> W) -> Violation<W> {
        let Facts { report, expected, found, leftover } = *self.0;
        let (expected, found) = (expected.map(&convert), found.map(&convert));
        Violation(Box::new(Facts { report, expected, found, leftover: leftover.into_iter().map(convert).collect() }))
    }
}

impl<V> fmt::Display for Violation<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { cause, checked, detail, predicate, rule, atom, outline, .. } = &self.0.report;
        let verdict = if *cause == Cause::Undecided { "is undecided" } else { "does not hold" };
        write!(out, "`{checked}` {verdict}: {detail}")?;
        match (predicate, rule) {
            (Some(predicate), Some((number, Rule::Text(text)))) => {
                atom.iter().try_for_each(|atom| write!(out, "\n  atom: {atom}"))?;
                write!(out, "\n  rule {number} of `{predicate}`: {text}")
            }
            (Some(predicate), Some((number, Rule::At(place)))) if out.alternate() => {
                write!(out, "\n  rule {number} of `{predicate}`, at {place}")
            }
            _ => Ok(()),
        }?;
        if out.alternate() && !outline.is_empty() { write!(out, "\n{outline}") } else { Ok(()) }
    }
}

/// The message, so that `unwrap` and `?` in `main` read well.
impl<V> fmt::Debug for Violation<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:#}")
    }
}

impl<V> core::error::Error for Violation<V> {}
