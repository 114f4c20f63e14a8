//! The `STATES` and `TABLE` of a predicate: compiled in, or filled on first use.

use crate::automata::{layout::Layout, words::FromWords};
use crate::tables::specification::Entry;
use alloc::{boxed::Box, vec, vec::Vec};
use core::{fmt, ops::Deref};
use once_cell::race::OnceBox;

/// A static slice that is either compiled in or, if large, computed on first use.
pub struct Table<T: 'static>(Contents<T>);

enum Contents<T: 'static> {
    Compiled(&'static [T]),
    Deferred(&'static OnceBox<Vec<T>>, fn() -> Vec<T>),
}

#[doc(hidden)]
impl<T> Table<T> {
    pub const fn compiled(rows: &'static [T]) -> Self {
        Table(Contents::Compiled(rows))
    }

    pub const fn deferred(cell: &'static OnceBox<Vec<T>>, fill: fn() -> Vec<T>) -> Self {
        Table(Contents::Deferred(cell, fill))
    }
}

impl<T> Table<T> {
    /// The rows.
    pub fn as_slice(&self) -> &'static [T] {
        match self.0 {
            Contents::Compiled(rows) => rows,
            Contents::Deferred(cell, fill) => cell.get_or_init(|| Box::new(fill())),
        }
    }
}

impl<T> Clone for Table<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Table<T> {}

impl<T> Clone for Contents<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Contents<T> {}

impl<T> Deref for Table<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T> IntoIterator for Table<T> {
    type Item = &'static T;
    type IntoIter = core::slice::Iter<'static, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.as_slice().iter()
    }
}

impl<T> IntoIterator for &Table<T> {
    type Item = &'static T;
    type IntoIter = core::slice::Iter<'static, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.as_slice().iter()
    }
}

impl<T: fmt::Debug> fmt::Debug for Table<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(out)
    }
}

/// A row of a refinement table: a rule, a state for each of its calls, and the state they give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition<State> {
    /// The rule's number, as in `rule_0`.
    pub rule: usize,
    /// For each call, a position in the callee's `STATES`.
    pub children: &'static [usize],
    /// The resulting state.
    pub state: State,
}

impl<State> Transition<State> {
    #[doc(hidden)]
    pub const fn new(rule: usize, children: &'static [usize], state: State) -> Self {
        Transition { rule, children, state }
    }
}

/// Calls `visit` on every tuple whose entries are below `bounds`, in lexicographic order.
pub fn for_each_tuple<E>(bounds: &[usize], mut visit: impl FnMut(&[usize]) -> Result<(), E>) -> Result<(), E> {
    let mut tuple = vec![0; bounds.len()];
    while !bounds.contains(&0) {
        visit(&tuple)?;
        let Some(at) = (0..bounds.len()).rfind(|&at| tuple[at] + 1 < bounds[at]) else { break };
        tuple[at] += 1;
        tuple[at + 1..].fill(0);
    }
    Ok(())
}

/// The `STATES` of a predicate whose states are not compiled in.
pub fn fill_states<Bits: FromWords, State>(entry: Entry, state: fn(Bits) -> State) -> Vec<State> {
    let (table, layout) = (&entry.tables().predicates[entry.predicate], Layout(entry.row().parameters.len()));
    (0..table.count()).map(|at| state(Bits::from_words(&layout.encode(table.summary(at))))).collect()
}

/// The `TABLE` of a predicate, from its generated transitions.
pub fn fill_table<State>(entry: Entry, transition: fn(usize, &[usize]) -> State) -> Vec<Transition<State>> {
    let mut rows = Vec::new();
    for (rule, body) in entry.definition().rules.iter().enumerate() {
        let count = |callee: usize| entry.sibling(callee).tables().predicates[callee].count();
        let bounds: Vec<usize> = body.calls.iter().map(|call| count(call.predicate)).collect();
        let Ok(()) = for_each_tuple::<core::convert::Infallible>(&bounds, |children| {
            rows.push(Transition::new(rule, children.to_vec().leak(), transition(rule, children)));
            Ok(())
        });
    }
    rows
}
