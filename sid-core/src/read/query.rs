//! What a file asks.

use sid_runtime::SymbolicHeap;

/// A question about formulas: whether `left` is satisfiable or, with `right`, whether it entails
/// that. Both have the same free variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// The formula, or the left side.
    pub left: SymbolicHeap,
    /// The right side.
    pub right: Option<SymbolicHeap>,
}

impl From<[SymbolicHeap; 2]> for Query {
    fn from([left, right]: [SymbolicHeap; 2]) -> Query {
        Query { left, right: Some(right) }
    }
}
