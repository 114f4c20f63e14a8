//! The reader of SMT-LIB 2.6 with SL-COMP's separation logic.
//!
//! ```text
//! text → sexpr → resolve → terms → cases → drafts
//! ```
//!
//! Only `resolve` asks what a name means. A `context` holds what the commands so far have declared
//! and asserted: `script` runs a whole file through one, and `sid solve` one command at a time.

mod cases;
mod context;
mod names;
mod script;
mod sexpr;
mod signature;
mod terms;

pub use cases::two_heaps;
pub use context::{Context, Fact, Literal, Problem};
pub use script::{drafts, read};
pub use sexpr::{Reader, Sexpr};
pub use signature::Sort;
pub use terms::{Operator, Term, Terms};

use crate::diagnostic::Diagnostic;
use crate::limits;
use sid_runtime::Span;

/// The most atoms that the cases of one formula may have in all.
const MOST_ATOMS: usize = 1 << 20;

fn unsupported(at: Span, feature: &str) -> Diagnostic {
    Diagnostic::error(at, format!("{feature} is not supported"))
        .note("the logic is that of symbolic heaps: cells, inductive predicates, equalities and disequalities")
}

fn too_many_cases(at: Span) -> Diagnostic {
    let message =
        format!("this formula has more than {} cases or {MOST_ATOMS} atoms once `or` is multiplied out", limits::CASES);
    Diagnostic::error(at, message).help("define some of its disjunctions as predicates")
}
