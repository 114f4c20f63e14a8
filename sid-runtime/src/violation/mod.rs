//! Why a heap is not a model, as a message and as data.

pub mod picture;

use crate::logic::system::Definition;
use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;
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

/// The way from an argument to a value, such as `head.next.next.prev`. It prints shortened when
/// long; the alternate form `{:#}` prints every step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub(crate) root: String,
    pub(crate) names: Vec<String>,
    /// Runs of one field: its position in `names`, and how often it is taken.
    pub(crate) runs: Vec<(usize, usize)>,
}

impl Path {
    pub(crate) fn new(root: String) -> Path {
        Path { root, names: Vec::new(), runs: Vec::new() }
    }

    /// Takes one more step: `.field`, or else something that goes on the root, such as an index.
    pub(crate) fn extend(&mut self, step: &str) {
        let Some(field) = step.strip_prefix('.') else { return self.root.push_str(step) };
        match self.runs.last_mut() {
            Some((name, times)) if self.names[*name] == field => *times += 1,
            _ => {
                self.runs.push((self.names.len(), 1));
                self.names.push(field.into());
            }
        }
    }

    /// The parameter that it starts at, or the location of a cell that the search had to guess.
    pub fn root(&self) -> &str {
        &self.root
    }

    /// The fields taken, by name or else by position.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.runs.iter().flat_map(|&(name, times)| core::iter::repeat_n(self.names[name].as_str(), times))
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONG_RUN: usize = 5;
        const RUNS_AT_EACH_END: usize = 5;
        out.write_str(&self.root)?;
        if out.alternate() {
            return self.fields().try_for_each(|field| write!(out, ".{field}"));
        }
        let write = |out: &mut fmt::Formatter<'_>, runs: &[(usize, usize)]| {
            runs.iter().try_for_each(|&(name, times)| match &self.names[name] {
                name if times >= LONG_RUN => write!(out, "(.{name} ×{times})"),
                name => (0..times).try_for_each(|_| write!(out, ".{name}")),
            })
        };
        if self.runs.len() <= 2 * RUNS_AT_EACH_END + 2 {
            return write(out, &self.runs);
        }
        let (start, rest) = self.runs.split_at(RUNS_AT_EACH_END);
        let (middle, end) = rest.split_at(rest.len() - RUNS_AT_EACH_END);
        write(out, start)?;
        write!(out, "(… {} more …)", middle.iter().map(|&(_, times)| times).sum::<usize>())?;
        write(out, end)
    }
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
/// For a typed predicate it prints as one line, and `{:#}` adds the rule's place in the source.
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
        let (path, other_path, picture) = (None, None, Picture::default());
        let report =
            Report { cause, checked, detail, predicate: None, rule: None, atom: None, path, other_path, picture };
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
        let Report { cause, checked, detail, predicate, rule, atom, .. } = &self.0.report;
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
        }
    }
}

/// The message, so that `unwrap` and `?` in `main` read well.
impl<V> fmt::Debug for Violation<V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self:#}")
    }
}

impl<V> core::error::Error for Violation<V> {}
