//! The assertion stack: what the commands so far have declared, defined and asserted.
//!
//! A command that fails may leave part of its effect behind, so a script ends at its first error.

mod assertions;
mod declarations;
mod definitions;
mod drafts;
mod problem;
mod resolve;

pub use super::cases::Literal;
pub(super) use problem::{Drafted, Question};
pub use problem::{Fact, Problem};

use super::names::{Names, Typed};
use super::sexpr::Sexpr;
use super::signature::{Signature, Sort};
use super::terms::{Term, Terms};
use super::unsupported;
use crate::diagnostic::Diagnostic;
use crate::room::Room;
use crate::syntax::cursor::Parsed;
use crate::syntax::tally::Tally;
use definitions::Definition;
use resolve::Scope;

/// What a name, an assertion or a level may yet take in larger tables.
const BYTES_FOR_AN_ENTRY: usize = 320;

/// A constant that the script has declared.
pub struct Constant {
    pub name: String,
    pub value: Typed,
}

/// How much there was of everything at a `push`.
#[derive(Clone, Copy)]
struct Mark {
    names: usize,
    terms: usize,
    sorts: usize,
    constructors: usize,
    cells: usize,
    constants: usize,
    unknowns: usize,
    definitions: usize,
    assertions: usize,
    heap: Option<Term>,
    tally: Tally,
    extent: u32,
}

/// Levels that were pushed at once.
struct Levels {
    mark: Mark,
    count: usize,
}

#[derive(Default)]
pub struct Context {
    pub terms: Terms,
    pub signature: Signature,
    pub constants: Vec<Constant>,
    /// The values that a model chooses, in order. A constant is one of them, or if it is of sort `Bool`
    /// compares one with nil. That of a datatype has several.
    pub unknowns: Vec<Term>,
    /// The conjuncts of all assertions.
    pub(super) assertions: Vec<Term>,
    /// Whether declarations outlive their level, as `:global-declarations` asks.
    pub is_global: bool,
    pub(super) names: Names,
    pub(super) definitions: Vec<Definition>,
    /// The one assertion that is a symbolic heap.
    heap: Option<Term>,
    /// The size of the definitions' rules.
    pub(super) tally: Tally,
    stack: Vec<Levels>,
    extent: u32,
    /// The terms and the extent after the last command that declared a name. What came later served only assertions.
    declared: (usize, u32),
    room: Room,
}

impl Context {
    /// Runs a command if it is one that changes the assertion stack, and says whether it is.
    pub fn run(&mut self, command: &Sexpr<'_>) -> Parsed<bool> {
        self.terms.start_command();
        let (name, arguments) = command.command()?;
        let names = self.names.len();
        self.room.require((names + self.assertions.len() + self.stack.len()) * BYTES_FOR_AN_ENTRY, command.span)?;
        let is_empty = |list: &Sexpr<'_>| list.as_list().is_some_and(<[_]>::is_empty);
        match (name, arguments) {
            ("declare-sort", [name]) => _ = self.declare_sort(name, Sort::Declared)?,
            ("declare-sort", [name, arity]) if arity.as_numeral() == Some("0") => {
                _ = self.declare_sort(name, Sort::Declared)?
            }
            ("define-sort", [name, parameters, sort]) if is_empty(parameters) => {
                self.names.declare_sort(name, self.names.sort(sort)?)?;
            }
            ("declare-sort" | "define-sort", [_, _, ..]) => {
                return Err(unsupported(command.span, "a sort with parameters"));
            }
            ("declare-datatypes", [heads, bodies]) => self.declare_datatypes(heads, bodies)?,
            ("declare-datatype", [name, constructors]) => {
                let datatype = self.declare_sort(name, Sort::Datatype)?;
                self.declare_constructors(datatype, constructors.list("constructors")?)?;
            }
            ("declare-heap", pairs) => self.declare_heap(command, pairs)?,
            ("declare-const", [name, sort]) => self.declare_constant(name, sort)?,
            ("declare-fun", [name, parameters, sort]) if is_empty(parameters) => self.declare_constant(name, sort)?,
            ("declare-fun", [_, _, _]) => return Err(unsupported(command.span, "an uninterpreted function")),
            ("define-const", [name, sort, body]) => self.define_constant(name, sort, body)?,
            ("define-fun", [_, _, _, body]) => self.define(&arguments[..3], body)?,
            ("define-fun-rec", [_, _, _, body]) => {
                self.define_recursive(&[&arguments[..3]], std::slice::from_ref(body))?
            }
            ("define-funs-rec", [heads, bodies]) => self.define_group(command, heads, bodies)?,
            ("assert", [formula]) => self.assert(formula)?,
            ("push", _) => self.push(levels(command, arguments)?),
            ("pop", _) => self.pop(command, levels(command, arguments)?)?,
            ("reset-assertions", []) => {
                self.stack.clear();
                self.restore(Context::default().mark(), self.is_global);
            }
            ("reset", []) => *self = Context::default(),
            (
                "declare-sort" | "define-sort" | "declare-datatypes" | "declare-datatype" | "declare-const"
                | "declare-fun" | "define-const" | "define-fun" | "define-fun-rec" | "define-funs-rec" | "assert"
                | "reset-assertions" | "reset",
                _,
            ) => return Err(command.error(format!("`{name}` has the wrong number of arguments"))),
            _ => return Ok(false),
        }
        if !matches!(name, "push" | "pop" | "reset-assertions" | "reset") {
            self.extent = command.span.end;
        }
        if self.names.len() > names {
            self.declared = (self.terms.len(), self.extent);
        }
        Ok(true)
    }

    /// The end of the last command that is still in force. No later error can point past it into earlier text.
    pub fn extent(&self) -> usize {
        self.extent as usize
    }

    /// Whether a command of SMT-LIB 2.6 asks or sets something, and leaves the assertion stack alone.
    pub fn is_inquiry(name: &str) -> bool {
        let of_get = [
            "assertions",
            "assignment",
            "info",
            "model",
            "option",
            "proof",
            "unsat-assumptions",
            "unsat-core",
            "value",
        ];
        matches!(name, "check-sat" | "check-sat-assuming" | "echo" | "exit" | "set-info" | "set-logic" | "set-option")
            || name.strip_prefix("get-").is_some_and(|what| of_get.contains(&what))
    }

    /// The error for a command that neither changes the assertion stack nor is an inquiry.
    pub fn unknown_command(command: &Sexpr<'_>) -> Diagnostic {
        let name = command.application().map_or("", |(name, _)| name);
        command.error(format!("the command `{name}` is not supported")).note("SMT-LIB 2.6 has no such command")
    }

    /// A term of any sort over the declarations so far.
    pub fn term(&mut self, term: &Sexpr<'_>) -> Parsed<Typed> {
        Scope::new(self).term(term, None)
    }

    /// Whether the script has given a function this name.
    pub fn declares(&self, name: &str) -> bool {
        !self.names.functions(name).is_empty()
    }

    /// Runs `work`, and then takes back whatever it has added.
    pub fn tentatively<T>(&mut self, work: impl FnOnce(&mut Context) -> T) -> T {
        let mark = self.mark();
        let outcome = work(self);
        self.restore(mark, false);
        outcome
    }

    /// The levels that have been pushed and not popped.
    pub fn levels(&self) -> usize {
        self.stack.iter().fold(0, |sum, levels| sum.saturating_add(levels.count))
    }

    fn mark(&self) -> Mark {
        Mark {
            names: self.names.len(),
            terms: self.terms.len(),
            sorts: self.signature.sorts.len(),
            constructors: self.signature.constructors.len(),
            cells: self.signature.cells.len(),
            constants: self.constants.len(),
            unknowns: self.unknowns.len(),
            definitions: self.definitions.len(),
            assertions: self.assertions.len(),
            heap: self.heap,
            tally: self.tally,
            extent: self.extent,
        }
    }

    fn restore(&mut self, mark: Mark, keeps_declarations: bool) {
        self.assertions.truncate(mark.assertions);
        self.heap = mark.heap;
        let (terms, extent) = self.declared;
        if keeps_declarations {
            self.terms.truncate(mark.terms.max(terms));
            self.extent = mark.extent.max(extent);
            return;
        }
        self.declared = (mark.terms.min(terms), mark.extent.min(extent));
        self.extent = mark.extent;
        self.names.truncate(mark.names);
        self.terms.truncate(mark.terms);
        self.signature.sorts.truncate(mark.sorts);
        self.signature.constructors.truncate(mark.constructors);
        self.signature.cells.truncate(mark.cells);
        self.constants.truncate(mark.constants);
        self.unknowns.truncate(mark.unknowns);
        self.definitions.truncate(mark.definitions);
        self.tally = mark.tally;
    }

    fn push(&mut self, count: usize) {
        if count > 0 {
            self.stack.push(Levels { mark: self.mark(), count });
        }
    }

    fn pop(&mut self, command: &Sexpr<'_>, mut wanted: usize) -> Parsed<()> {
        while wanted > 0 {
            let Levels { mark, count } = self.stack.pop().ok_or_else(|| command.error("`pop` without a `push`"))?;
            self.restore(mark, self.is_global);
            self.push(count.saturating_sub(wanted));
            wanted = wanted.saturating_sub(count);
        }
        Ok(())
    }
}

fn levels(command: &Sexpr<'_>, arguments: &[Sexpr<'_>]) -> Parsed<usize> {
    let count = match arguments {
        [] => Some(1),
        [count] => count.as_numeral().and_then(|digits| digits.parse().ok()),
        _ => None,
    };
    count.ok_or_else(|| command.error("expected a number of levels"))
}
