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
#![cfg_attr(not(feature = "library"), allow(dead_code, unused_imports))]

mod automaton;
mod builder;
mod compile;
mod diagnostic;
mod entail;
mod formats;
mod limits;
mod model;
mod plan;
mod rewrite;
mod syntax;

pub use diagnostic::Diagnostic;
pub use sid_runtime::{
    Budget, Call, Cause, Comparison, Definition, Fields, Heap, Limit, Model, Name, Path, PointsTo, Property,
    RecordType, Snapshot, Span, SymbolicHeap, System, Unfolding, Var, Variable, Violation,
};
#[cfg(feature = "library")]
pub use {
    automaton::decide::{Example, find, find_model, is_satisfiable},
    automaton::{HeapAutomaton, builtin::Facts, refine::refine, unfoldings::unfoldings},
    builder::SystemBuilder,
    entail::paper::{find_unentailed, well_determined},
    entail::{Entailment, Unknown, entail},
    formats::document::{Document, Query, parse_property},
    formats::{Format, decode::decode, heaps::HeapFile},
    model::{Checked, Coverage, ModelChecker},
    syntax::tree::Body,
};

/// An iterator whose adapters are compiled once, and not again for each use. Every user of the macro
/// builds this crate.
type Boxed<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// What the macro and the command use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::automaton::builtin::compose;
    pub use crate::compile::elaborate::{Settings, Specification};
    pub use crate::compile::lint::{Finding, Lint, Verdict, check};
    pub use crate::compile::states::States;
    pub use crate::diagnostic::{Source, counted};
    pub use crate::formats::RUST_KEYWORDS;
    pub use crate::formats::decode::read_file;
    pub use crate::syntax::property::whole_heap_properties;
    pub use sid_runtime::internal as runtime;

    #[cfg(feature = "library")]
    pub use crate::{
        automaton::unfoldings::Unfoldings,
        entail::{Procedure, entail_traced},
        formats::smtlib::{Constant, script::Command, script::Script},
        formats::{decode::read_stream, document::specification, heaps::write_heap, portable::losses},
    };

    pub mod limits {
        pub use crate::limits::*;
    }

    pub mod plan {
        pub use crate::plan::{Block, End, Entry, Mode, Plan, Procedure, Read, Register, Step, Thread};
    }

    pub mod syntax {
        pub use crate::syntax::body::{Dialect, body};
        pub use crate::syntax::cursor::{Cursor, Parsed};
        pub use crate::syntax::items::Invocation;
        pub use crate::syntax::lexer::{Kind, Lexer, OPERATORS, Token};
        pub use crate::syntax::resolve::Resolver;
        pub use crate::syntax::tree::{Atom, Draft, RecordSyntax};
    }
}
