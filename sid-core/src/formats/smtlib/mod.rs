//! SL-COMP's SMT-LIB.

mod cases;
mod commands;
mod formula;
mod model;
mod sexpr;
mod signature;
mod write;

pub(super) use write::{is_reserved, write};

use super::{Document, Format, Query};
use crate::diagnostic::Diagnostic;
use crate::syntax::cursor::Parsed;
use crate::syntax::resolve::Resolver;
use crate::syntax::tree::Draft;
use commands::{Interpreter, Request};
use sid_runtime::{Name, Span, System};

/// A command that has an answer.
#[derive(Clone, Debug)]
pub enum Command {
    /// The question, and the constant for each free variable. With a right side, `sat` means that the
    /// entailment is invalid.
    CheckSat(Box<Query>, Vec<Constant>),
    /// `(get-model)`.
    GetModel(Span),
}

/// A constant as the script declares it. Its variable may have had to take another name.
#[derive(Clone, Debug)]
pub struct Constant {
    name: String,
    sort: String,
}

/// The definitions and questions of a script.
#[derive(Clone, Debug)]
pub struct Script {
    /// The definitions.
    pub system: System,
    /// The questions, in order.
    pub commands: Vec<Command>,
    /// The kinds of cell, which spell a model in the script's own terms.
    cells: Vec<CellSpelling>,
}

/// How a script spells one kind of cell.
#[derive(Clone, Debug)]
struct CellSpelling {
    /// The name of its record type in the system, if it needs one.
    record: Option<String>,
    /// Its constructor, unless it holds a plain value.
    constructor: Option<String>,
    /// The sort of its location.
    location: String,
    /// The sort of what it holds.
    data: String,
    /// The sorts of its fields.
    fields: Vec<String>,
}

/// The definitions of a script.
pub(super) fn drafts(text: &str, source: u32) -> Parsed<Vec<Draft>> {
    Ok(Interpreter::run(text, source, true)?.drafts)
}

impl Script {
    /// Reads a script.
    pub fn read(text: &str) -> Result<Script, Vec<Diagnostic>> {
        let Interpreter { drafts, requests, signature, .. } =
            Interpreter::run(text, 0, false).map_err(|error| vec![error])?;
        let mut resolver = Resolver::default();
        let system = resolver.system(&drafts);
        let command = |request| match request {
            Request::GetModel(span) => Command::GetModel(span),
            Request::CheckSat(constants, left, right) => {
                let (free, constants): (Vec<Name>, _) = constants.into_iter().unzip();
                resolver.declare_records(std::iter::once(&left).chain(&right));
                let (left, right) =
                    (resolver.open_formula(&left, &free), right.map(|right| resolver.open_formula(&right, &free)));
                Command::CheckSat(Box::new(Query { left, right }), constants)
            }
        };
        let commands = requests.into_iter().map(command).collect();
        let spelling = |(kind, cell): (usize, &signature::CellType<'_>)| CellSpelling {
            record: signature.tag(kind),
            constructor: cell.constructor.map(Into::into),
            location: cell.location.into(),
            data: cell.data.into(),
            fields: cell.fields.iter().map(|&(_, sort)| sort.into()).collect(),
        };
        resolver.finish(Script { system, commands, cells: signature.cells.iter().enumerate().map(spelling).collect() })
    }

    /// The definitions and the last question.
    pub fn into_document(self) -> Document {
        let query = self.commands.into_iter().rev().find_map(|command| match command {
            Command::CheckSat(query, _) => Some(*query),
            Command::GetModel(_) => None,
        });
        Document { system: self.system, query, format: Format::SmtLib }
    }
}
