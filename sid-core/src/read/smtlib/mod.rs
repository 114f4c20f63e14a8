//! The reader of SL-COMP's SMT-LIB.

mod cases;
mod commands;
mod formula;
pub mod script;
mod sexpr;
mod signature;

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
    pub(crate) name: String,
    pub(crate) sort: String,
}
