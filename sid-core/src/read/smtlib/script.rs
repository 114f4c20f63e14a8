//! A script with its names resolved: definitions, and the questions about them.

use super::commands::{Interpreter, Request};
use super::{Constant, signature};
use crate::diagnostic::Diagnostic;
use crate::read::Query;
use crate::syntax::resolve::Resolver;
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

/// The definitions and questions of a script.
#[derive(Clone, Debug)]
pub struct Script {
    /// The definitions.
    pub system: System,
    /// The questions, in order.
    pub commands: Vec<Command>,
    /// The kinds of cell, which spell a model in the script's own terms.
    pub(crate) cells: Vec<CellSpelling>,
}

/// How a script spells one kind of cell.
#[derive(Clone, Debug)]
pub(crate) struct CellSpelling {
    /// The name of its record type in the system, if it needs one.
    pub(crate) record: Option<String>,
    /// Its constructor, unless it holds a plain value.
    pub(crate) constructor: Option<String>,
    /// The sort of its location.
    pub(crate) location: String,
    /// The sort of what it holds.
    pub(crate) data: String,
    /// The sorts of its fields.
    pub(crate) fields: Vec<String>,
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
}
