//! The way to a value, and its text.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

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

    /// This, and then a path that starts at `self`.
    pub(crate) fn then(mut self, rest: &Path) -> Option<Path> {
        rest.fields().for_each(|field| self.extend(&format!(".{field}")));
        (rest.root == "self").then_some(self)
    }

    /// The parameter that it starts at, or the location of a cell that the search had to guess.
    pub fn root(&self) -> &str {
        &self.root
    }

    /// The fields taken, by name or else by position. A node that is its own link counts as the field `*`.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.runs.iter().flat_map(|&(name, times)| core::iter::repeat_n(self.names[name].as_str(), times))
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONG_RUN: usize = 5;
        const RUNS_AT_EACH_END: usize = 5;
        let is_whole = out.alternate();
        // A `*` goes before all that has been written, so these are in reverse.
        let (mut before, mut text, mut is_bare) = (Vec::new(), self.root.clone(), false);
        let cut = match self.runs.len() {
            runs if runs > 2 * RUNS_AT_EACH_END + 2 && !is_whole => RUNS_AT_EACH_END..runs - RUNS_AT_EACH_END,
            _ => 0..0,
        };
        for (position, &(name, times)) in self.runs.iter().enumerate() {
            let (name, is_long) = (self.names[name].as_str(), times >= LONG_RUN && !is_whole);
            if cut.contains(&position) {
                if position == cut.start {
                    text += &format!("(… {} more …)", self.runs[cut.clone()].iter().map(|run| run.1).sum::<usize>());
                }
                continue;
            }
            let (times, count) = if is_long { (1, format!(" ×{times}")) } else { (times, String::new()) };
            for _ in 0..times {
                let rest = name.strip_prefix('*').filter(|rest| rest.is_empty() || rest.starts_with('['));
                if rest.is_some() {
                    before.push(if is_long { format!("(*{count})") } else { "*".into() });
                    is_bare = true;
                }
                if is_bare && rest != Some("") {
                    before.push("(".into());
                    (text, is_bare) = (text + ")", false);
                }
                text += &match rest {
                    Some(index) => index.into(),
                    None if is_long => format!("(.{name}{count})"),
                    None => format!(".{name}"),
                };
            }
        }
        before.iter().rev().chain([&text]).try_for_each(|piece| out.write_str(piece))
    }
}
