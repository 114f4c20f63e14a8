//! Run-time support for `sid-logic`, which re-exports all that users
//! need. Depend on that crate, not on this one.
//!
//! This crate is `no_std` with `alloc`, and parses nothing. It holds the composition kernel of the
//! heap automata, formulas over their tables, and the model checker's search.
#![no_std]

extern crate alloc;

mod automata;
mod budget;
mod check;
mod formula;
#[cfg(feature = "generate")]
mod generate;
mod graph;
mod heap;
mod intern;
mod print;
mod property;
mod refinement_table;
mod search;
mod sort;
mod specification;
mod state;
mod system;
mod unfolding;

pub use automata::words::Words;
#[doc(hidden)]
pub use bitflags;
pub use budget::{Budget, Limit};
pub use check::footprint::Footprint;
pub use check::violation::{Cause, Path, Violation};
pub use formula::{AtomId, Formula, Witness};
#[cfg(feature = "generate")]
pub use generate::{Generator, Sample};
pub use heap::arena::{Arena, Keyed, KeyedNode};
pub use heap::live::{Address, Link, Node, Null};
pub use heap::{Fields, Heap, snapshot::Snapshot};
pub use property::{Property, Variable};
pub use refinement_table::{Table, Transition};
pub use specification::Predicate;
pub use system::{Call, Comparison, Definition, Name, PointsTo, RecordType, Span, SymbolicHeap, System, Var};
pub use unfolding::{Model, Unfolding};

/// What generated code and `sid-core` use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::automata::rows::{Rows64, Rows128};
    pub use crate::check::heap_walk::{HeapWalk, Remainder};
    pub use crate::check::live_walk::live_walk;
    pub use crate::check::{Pattern, Walk, stack::Stack, thread::along_thread};
    pub use crate::heap::live::{AnyLink, Pointer, Reader, Vouched, follow, follow_raw};
    pub use crate::heap::{Shape, arena::KeyLink};
    pub use crate::refinement_table::{fill_states, fill_table, for_each_tuple};
    pub use crate::specification::{Atom, PAYLOAD, PredicateRow, RecordRow, Specification};
    pub use crate::state::debug_state;
    pub use crate::system::{NULL, UNTYPED, kind_of, kinds_match};
    pub use crate::{
        __state as state, Footprint, Heap, KeyedNode, Link, Node, Predicate, Table, Transition, Violation,
    };
    pub use crate::{Address, Formula, Variable, Words};
    pub use alloc::vec::Vec;
    pub use once_cell::race::OnceBox;

    pub mod automata {
        pub use crate::automata::{fixpoint, frame, join, layout, project, summary, table};
    }

    pub mod search {
        pub use crate::search::{BASE_STEPS, Query, STEPS_PER_CELL, Verdict, analysis::Analysis, search};
    }

    pub mod support {
        pub use crate::check::picture::{Arrow, BAD_COLOUR, CellBox, Picture, escaped};
        pub use crate::graph::{components, on_cycle, reachable, reversed};
        pub use crate::intern::{Interner, Numbering};
        pub use crate::print::{Printer, joined};
        pub use crate::sort::{make_set, sort_by};
        pub use crate::unfolding::{MAX_WITNESS_SIZE, disambiguate, expand};
    }
}
