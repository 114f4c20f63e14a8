//! Separation logic with inductive definitions, for systems that are known only at run time.
//!
//! If your predicates are fixed, use the `sid!` macro of `sid-logic`,
//! which does this work at build time. This crate is what that macro and the `sid` command share.
//!
//! | To | Use |
//! |---|---|
//! | get a [`System`] | [`SystemBuilder`], [`Document::read`] |
//! | ask whether some unfolding has a property | [`find`], with a [`Property`] or your own [`HeapAutomaton`] |
//! | keep the unfoldings that have it | [`refine`] |
//! | list unfoldings | [`unfoldings`] |
//! | decide satisfiability | [`is_satisfiable`], [`find_model`] |
//! | check a heap | [`ModelChecker`], [`HeapFile`] |
//! | decide entailment | [`entail`]; or the paper's way, [`find_unentailed`] and [`well_determined`] |
//!
//! The automata are those of Jansen, Katelaan, Matheja, Noll and Zuleger, *Unified Reasoning about
//! Robustness Properties of Symbolic-Heap Separation Logic*, ESOP 2017.

mod automaton;
mod builder;
mod compile;
mod diagnostic;
mod document;
mod entail;
mod hashing;
mod limits;
mod model;
mod plan;
mod question;
mod read;
mod rewrite;
mod room;
mod syntax;
mod write;

pub use automaton::decide::{Example, find, find_model, is_satisfiable};
pub use automaton::{HeapAutomaton, builtin::Facts, refine::refine, unfoldings::unfoldings};
pub use builder::SystemBuilder;
pub use diagnostic::Diagnostic;
pub use document::Document;
pub use entail::paper::{find_unentailed, well_determined};
pub use entail::{Entailment, Unknown, entail};
pub use model::{Checked, Coverage, ModelChecker};
pub use question::parse_property;
pub use read::{Format, Query, decode::decode, heaps::HeapFile};
pub use sid_runtime::{
    Budget, Call, Cause, Comparison, Definition, Fields, Heap, Limit, Model, Name, Path, PointsTo, Property,
    RecordType, Snapshot, Span, SymbolicHeap, System, Unfolding, Var, Variable, Violation,
};
pub use syntax::tree::Body;

/// What the macro and the command use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::automaton::builtin::compose;
    pub use crate::automaton::unfoldings::Unfoldings;
    pub use crate::compile::assertion::check as check_assertion;
    pub use crate::compile::elaborate::{Settings, Specification};
    pub use crate::compile::lint::{Finding, Verdict, check, check_predicates};
    pub use crate::compile::states::States;
    pub use crate::diagnostic::{Source, counted, locate};
    pub use crate::document::{losses, specification};
    pub use crate::entail::{Procedure, disjunction::entail_cases, entail_traced};
    pub use crate::question::{formula_warnings, read_disjunction, read_sequent};
    pub use crate::read::decode::{decode_piece, read_file, read_stream};
    pub use crate::rewrite::define_disjunction;
    pub use crate::room::Room;
    pub use crate::syntax::keywords::RUST_KEYWORDS;
    pub use crate::syntax::lint::Lint;
    pub use crate::syntax::property::whole_heap_properties;
    pub use crate::write::write_heap;
    pub use sid_runtime::internal as runtime;

    pub mod limits {
        pub use crate::limits::*;
    }

    pub mod plan {
        pub use crate::plan::*;
    }

    pub mod smtlib {
        pub use crate::read::smtlib::{
            Context, Fact, Literal, Operator, Problem, Reader, Sexpr, Sort, Term, Terms, two_heaps,
        };
        pub use crate::write::smtlib::{applied, is_reserved, nary};
    }

    pub mod syntax {
        pub use crate::syntax::body::{Dialect, body};
        pub use crate::syntax::cursor::{Cursor, Parsed};
        pub use crate::syntax::items::{Attributes, Invocation, Item};
        pub use crate::syntax::lexer::{Kind, Lexer, OPERATORS, Token};
        pub use crate::syntax::resolve::Resolver;
        pub use crate::syntax::tree::{Atom, Draft, RecordSyntax};
    }
}
