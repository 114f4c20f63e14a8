//! Check plans: for which predicates tests on known values pick the rule, and which tests those are.
//!
//! A *procedure* checks one predicate in one *mode*, which says for each argument whether it is
//! known, null, or to be handed back. Its body is a decision tree that narrows the rules down to
//! one, so a procedure never backtracks, and each turn of a recursion marks a cell. A call that no
//! procedure can check is left to the search, provided that nothing else needs its results.

mod affine;
mod candidate;
mod distinct;
mod ids;
mod modes;
mod procedure;
mod siblings;
mod thread;
mod tree;

pub use distinct::{BackLinks, back_links, runs_to_null};
pub use ids::{ById, CallGraph, GroupId, Id, PredicateId, ProcedureId, Register};
pub use procedure::{Block, Branch, Call, Case, End, Mode, Procedure, Read, Rest, Step, Test};
pub use thread::Thread;

/// How a predicate is checked when all its arguments are known.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// The procedure to start with; with none, the search does it all.
    pub procedure: Option<ProcedureId>,
    /// A predicate that is left to the search, if there is one: its own, if there is no procedure.
    pub searched: Option<PredicateId>,
    /// Whether it follows each link at most once, starting from a single argument.
    pub is_affine: bool,
    /// The link along which it reads all its cells, if there is one.
    pub thread: Option<Thread>,
    /// Whether, short of that, its cells each point back to the one from which it came.
    pub has_back_links: bool,
}

/// The checkers of a system.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The procedures.
    pub procedures: ById<ProcedureId, Procedure>,
    /// The sets of procedures that call each other, each after those that it calls.
    pub groups: ById<GroupId, Vec<ProcedureId>>,
    /// By predicate.
    pub entries: ById<PredicateId, Entry>,
}
