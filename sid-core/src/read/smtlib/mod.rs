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
mod drafts;
mod names;
mod resolve;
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
use sid_runtime::Span;

fn unsupported(at: Span, feature: &str) -> Diagnostic {
    Diagnostic::error(at, format!("{feature} is not supported"))
        .note("the logic is that of symbolic heaps: cells, inductive predicates, equalities and disequalities")
}
