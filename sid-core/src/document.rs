//! What a file defines and asks, and the formulas and properties that are written against it.

use crate::compile::elaborate::Specification;
use crate::diagnostic::Diagnostic;
use crate::read::smtlib::script::{Command, Script};
use crate::read::{Format, Query, cyclist, harrsh, invocation};
use crate::syntax::body::{Dialect, body, entailment};
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::items::Invocation;
use crate::syntax::lexer::Lexer;
use crate::syntax::resolve::{Resolver, position};
use crate::write;
use sid_runtime::{Budget, Definition, Name, Property, SymbolicHeap, System};

impl Format {
    fn cursor(self, text: &str, source: u32) -> (Cursor<'_>, Dialect) {
        match self {
            Format::Rust => (Cursor::new(Lexer::rust(text, source)), Dialect::Macro),
            Format::Cyclist => (Cursor::new(Lexer::new(text, source)), Dialect::Cyclist),
            Format::Harrsh | Format::SmtLib => (Cursor::new(Lexer::new(text, source)), Dialect::Harrsh),
        }
    }
}

/// What a file defines and asks.
///
/// ```
/// use sid_core::{Document, Format};
///
/// let text = "sll <= emp : {x1 = x2} ; sll <= x1 -> y * sll(y, x2)";
/// let document = Document::read(text, Format::detect(text)).unwrap();
/// assert!(document.write(Format::Cyclist).contains("x1->y' * sll(y',x2) => sll(x1,x2)"));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    /// The definitions.
    pub system: System,
    /// The query of a `.hrs` file, the last question of an SMT-LIB script, or the first `assert`.
    pub query: Option<Query>,
    /// The format that it was read from.
    pub format: Format,
}

/// The invocation in a text in the macro's syntax, elaborated. It cannot `include`.
pub fn specification(text: &str, budget: &mut Budget) -> Specification {
    let (mut cursor, is_bare) =
        invocation(text).map_or_else(|| (Format::Rust.cursor(text, 0).0, true), |cursor| (cursor, false));
    let mut invocation = Invocation::parse(&mut cursor);
    invocation.errors.extend(if is_bare { cursor.finish("an item") } else { cursor.expect("}") }.err());
    Specification::elaborate(invocation, &mut |_| Err("only the macro can include files".into()), budget)
}

impl Document {
    /// A document that asks nothing.
    pub fn new(system: System, format: Format) -> Document {
        Document { system, query: None, format }
    }

    /// Reads a text. Spans are byte ranges of it.
    ///
    /// # Errors
    /// The first syntax error, or else all faulty names and arities.
    pub fn read(text: &str, format: Format) -> Result<Document, Vec<Diagnostic>> {
        let (drafts, query) = match format {
            Format::Harrsh => harrsh::read(text, 0).map_err(|error| vec![error])?,
            Format::Cyclist => (cyclist::read(text, 0).map_err(|error| vec![error])?, None),
            Format::SmtLib => return Script::read(text).map(Script::into_document),
            Format::Rust => {
                let Specification { system, assertions, errors, .. } =
                    specification(text, &mut Budget::steps(crate::limits::MACRO_WORK));
                let query = assertions.into_iter().next().map(Query::from);
                return if errors.is_empty() { Ok(Document { system, query, format }) } else { Err(errors) };
            }
        };
        let mut resolver = Resolver::default();
        let system = resolver.system(&drafts);
        let query = query.map(|sides| resolver.entailment(&sides, |name| position(name).is_some()).into());
        resolver.finish(Document { system, query, format })
    }

    /// The document as text. Names that the format cannot hold are changed.
    pub fn write(&self, format: Format) -> String {
        write::write(&self.system, self.query.as_ref(), format)
    }

    fn parse<S, T>(
        &self,
        text: &str,
        parse: fn(&mut Cursor<'_>, Dialect) -> Parsed<S>,
        resolve: impl FnOnce(&mut Resolver, S) -> T,
    ) -> Result<T, Vec<Diagnostic>> {
        let (mut cursor, dialect) = self.format.cursor(text, 0);
        let syntax = parse(&mut cursor, dialect)
            .and_then(|syntax| cursor.finish("`*` or the end of the formula").map(|()| syntax));
        let mut resolver = Resolver::over(&self.system);
        let resolved = resolve(&mut resolver, syntax.map_err(|error| vec![error])?);
        resolver.finish(resolved)
    }

    /// Reads a formula that is written like this document's rules (for SMT-LIB, like Harrsh's). The
    /// names in `free` are its free variables, and all others are existential.
    ///
    /// # Errors
    /// As for [`read`](Self::read), with spans in `text`.
    pub fn formula(&self, text: &str, free: &[&str]) -> Result<SymbolicHeap, Vec<Diagnostic>> {
        let free: Vec<Name> = free.iter().map(|&name| name.into()).collect();
        self.parse(text, body, |resolver, body| resolver.open_formula(&body, &free))
    }

    /// Reads `A |= B`, written in the same way. A variable is existential if `exists` binds it, if
    /// it is primed, or if, as in Harrsh, the query has variables `x1`, `x2`, … and it is not one.
    ///
    /// # Errors
    /// As for [`read`](Self::read), with spans in `text`.
    pub fn entailment(&self, text: &str) -> Result<[SymbolicHeap; 2], Vec<Diagnostic>> {
        self.parse(text, entailment, |resolver, sides| {
            let mut names = sides.iter().flat_map(|side| side.variables());
            let is_positional = self.format == Format::Harrsh && names.any(|name| position(&name.text).is_some());
            resolver
                .entailment(&sides, |name| if is_positional { position(name).is_some() } else { !name.ends_with('\'') })
        })
    }
}

impl Script {
    /// The definitions and the last question.
    pub fn into_document(self) -> Document {
        let query = self.commands.into_iter().rev().find_map(|command| match command {
            Command::CheckSat(query, _) => Some(*query),
            Command::GetModel(_) => None,
        });
        Document { system: self.system, query, format: Format::SmtLib }
    }
}

/// What writing the document in `format` changes, besides the names of variables, as sentences.
pub fn losses(document: &Document, format: Format) -> Vec<String> {
    write::losses(&document.system, document.query.as_ref(), format)
}

/// Reads a property of a predicate, whose parameters go by name or as `x1`, `x2`, ….
///
/// # Errors
/// The first fault in it.
pub fn parse_property(text: &str, predicate: &Definition) -> Result<Property, Diagnostic> {
    let mut cursor = Cursor::new(Lexer::rust(text, 0));
    let expression = crate::syntax::property::expression(&mut cursor)?;
    cursor.finish("`&&`, `||` or the end of the property")?;
    expression.resolve(predicate)
}
