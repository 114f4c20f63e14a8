//! Run-time support for `sid-logic`, which re-exports all that users
//! need. Depend on that crate, not on this one.
//!
//! This crate is `no_std` with `alloc`, and parses nothing. It holds the composition kernel of the
//! heap automata, formulas over their tables, and the model checker's search.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod automata;
mod check;
#[cfg(feature = "explore")]
mod explore;
mod formula;
#[cfg(feature = "generate")]
mod generate;
mod heap;
mod invariant;
mod logic;
mod search;
mod support;
mod tables;
mod typed;
mod violation;

pub use automata::property::{Property, Variable};
pub use automata::unfolding::{Model, Unfolding};
pub use automata::words::Words;
#[doc(hidden)]
pub use bitflags;
pub use check::footprint::Footprint;
#[cfg(feature = "explore")]
pub use explore::report::Exploration;
pub use formula::{AtomId, AtomKind, Field, Formula, Witness};
#[cfg(feature = "generate")]
pub use generate::{Generator, Sample};
pub use heap::arena::{Arena, Keyed, KeyedNode};
pub use heap::live::{Address, Link, Node, Null};
pub use heap::{Fields, Heap, snapshot::Snapshot};
pub use logic::system::{Call, Comparison, Definition, Name, PointsTo, RecordType, Span, SymbolicHeap, System, Var};
pub use support::budget::{Budget, Limit};
pub use tables::refinement_table::{Table, Transition};
pub use tables::specification::Predicate;
pub use typed::{link::DerefLink, sketch::Outline};
pub use violation::{Cause, Path, Violation};

/// What generated code and `sid-core` use. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::automata::rows::{Rows64, Rows128};
    pub use crate::check::live_walk::live_walk;
    pub use crate::check::{Pattern, Walk, rooted::by_back_links, stack::Stack, thread::along_thread};
    pub use crate::check::{heap_walk::HeapWalk, scope::Scope};
    pub use crate::heap::live::{AnyLink, Pointer, Reader, Vouched, follow, follow_raw};
    pub use crate::heap::{Shape, arena::KeyLink};
    pub use crate::logic::system::{NULL, UNTYPED, kind_of, kinds_match};
    pub use crate::tables::refinement_table::{fill_states, fill_table, for_each_tuple};
    pub use crate::tables::specification::{Atom, PAYLOAD, PredicateRow, RecordRow, Specification};
    pub use crate::tables::state::debug_state;
    pub use crate::{
        __state as state, Footprint, Heap, KeyedNode, Link, Node, Predicate, Table, Transition, Violation,
    };
    pub use crate::{Address, Formula, Variable, Words};
    pub use alloc::vec::Vec;
    pub use once_cell::race::OnceBox;

    pub mod automata {
        pub use crate::automata::{fixpoint, frame, join, layout, project, summary, table};
    }

    #[cfg(feature = "explore")]
    pub mod explore {
        pub use super::typed::{Probe, probes};
        pub use crate::explore::block::{Block, Items, Pick, Step};
        pub use crate::explore::run::{Action, Run, discard, leak};
        pub use crate::explore::{driver::explore, driver::refused, picker::pick};
        pub use core::option::Option::{None, Some};
    }

    pub mod prover {
        pub use crate::formula::{Definite, Sample};
        pub use crate::tables::specification::Entry;
    }

    pub mod invariant {
        pub use super::typed::{Clone, IntoIterator, None, Probe, Some};
        pub use crate::invariant::borrows::{Borrowed, Exclusive, Function, Owned};
        pub use crate::invariant::call::{Call, Exit, Method, Moment, Returns};
        pub use crate::invariant::sampling::Accounts;
        pub use crate::invariant::thread::{Host, Thread};
        pub use crate::invariant::values::{Lacks, Subject, violation};
        pub use crate::{__borrows as borrows, __host as host, __or_default as or_default, __use_probes as use_probes};
        pub use core::{marker::Sized, mem::drop};

        /// The traits of a `Probe`, without their names.
        pub mod probes {
            pub use crate::invariant::values::{Answer as _, Destructor as _, Exactly as _, Parts as _};
        }
    }

    pub mod search {
        pub use crate::search::{BASE_STEPS, Query, STEPS_PER_CELL, Verdict, analysis::Analysis, search};
    }

    pub mod typed {
        pub use crate::invariant::thread::Checking;
        pub use crate::invariant::values::{Offered, violation};
        pub use crate::support::probe::Probe;
        pub use crate::support::stack::{Buffer, Stack};
        pub use crate::typed::caller::{Caller, Outer};
        pub use crate::typed::check::{Check, Elided, Outcome, Outcome::*, StackLimit, Steps, apart, never, taken};
        pub use crate::typed::key::{Found, Key, Outlives, Views, are_equal, copy_key};
        pub use crate::typed::link::{Compared, Link, Raw, Safe, Unguarded};
        pub use crate::typed::marks::{Listed, Used};
        pub use crate::typed::ownership::{Bytes, Field, Items};
        pub use crate::typed::pass::{Fast, Limit, Pass};
        pub use crate::typed::paths::{Identity, Text};
        pub use crate::typed::pointer::{AsAddress, Links, Pointer, Sentinel};
        pub use crate::typed::prefetch::{PREFETCHES, prefetch};
        pub use crate::typed::probe::Expected;
        pub use crate::typed::scout::{ChildrenOf, Scout};
        pub use crate::typed::show::Shown;
        pub use crate::typed::sites::{Fault, Method, Site};
        pub use crate::typed::{guards::Guards, sketch::sketch};
        pub use crate::typed::{memo::Memo, shared::Shared, shared::Use};
        pub use crate::{Address, Violation};
        pub use core::option::Option::{self, None, Some};
        pub use core::result::Result::{self, Err, Ok};
        pub use core::{clone::Clone, cmp::Ord, convert::Into, convert::identity, iter::IntoIterator, iter::Iterator};
        pub use core::{
            marker::PhantomData, mem::needs_drop, ops::Range, primitive::bool, primitive::usize, ptr::null,
        };

        /// The traits of a `Probe`, without their names.
        pub mod probes {
            #[cfg(feature = "explore")]
            pub use crate::typed::data::{Data as _, Part as _, Plain as _};
            pub use crate::typed::memo::{Cloneable as _, Comparable as _, Signature as _};
            pub use crate::typed::ownership::{Collection as _, Reference as _};
            pub use crate::typed::probe::{Infer as _, Input as _, Integer as _};
            pub use crate::typed::scout::Children as _;
            pub use crate::typed::{caller::Verdict as _, show::Child as _, show::Show as _};
        }
    }

    pub mod support {
        pub use crate::automata::unfolding::{MAX_WITNESS_SIZE, expand};
        pub use crate::logic::names::disambiguate;
        pub use crate::logic::print::{Printer, joined};
        pub use crate::support::graph::{components, on_cycle, reachable, reversed};
        pub use crate::support::intern::{Interner, Numbering};
        pub use crate::support::make_set;
        pub use crate::violation::picture::{Arrow, BAD_COLOUR, CellBox, Picture, escaped};
    }
}
