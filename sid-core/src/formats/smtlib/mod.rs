//! SL-COMP's SMT-LIB.

mod cases;
mod commands;
mod formula;
#[cfg(feature = "library")]
mod model;
#[cfg(feature = "library")]
pub mod script;
mod sexpr;
mod signature;
#[cfg(feature = "library")]
mod write;

#[cfg(feature = "library")]
pub(super) use write::{is_reserved, write};

use crate::syntax::cursor::Parsed;
use crate::syntax::tree::Draft;
use commands::Interpreter;

/// The definitions of a script.
pub(super) fn drafts(text: &str, source: u32) -> Parsed<Vec<Draft>> {
    Ok(Interpreter::run(text, source, true)?.drafts)
}

/// A constant as the script declares it. Its variable may have had to take another name.
#[derive(Clone, Debug)]
pub struct Constant {
    name: String,
    sort: String,
}
