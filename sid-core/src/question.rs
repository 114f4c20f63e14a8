//! The formulas, entailments and properties that are written against a document.

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::read::{Format, cyclist};
use crate::syntax::body::Dialect;
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::disjunction::{disjunction, limit_scopes, sequent};
use crate::syntax::lexer::Lexer;
use crate::syntax::resolve::{Resolver, free_variables, position};
use crate::syntax::tree::Body;
use sid_runtime::{Definition, Name, Property, SymbolicHeap};

type Read<T> = Result<T, Vec<Diagnostic>>;

/// The cases of a formula, of which there is at least one. All have the same free variables.
pub type Cases = Vec<SymbolicHeap>;

/// Parses all of `text` in the dialect of the document's rules.
fn parse<T>(document: &Document, text: &str, grammar: fn(&mut Cursor<'_>, Dialect) -> Parsed<T>) -> Read<T> {
    let (lexer, dialect) = match document.format {
        Format::Rust => (Lexer::rust(text, 0), Dialect::Macro),
        Format::Cyclist => (Lexer::new(text, 0), Dialect::Cyclist),
        Format::Harrsh | Format::SmtLib => (Lexer::new(text, 0), Dialect::Harrsh),
    };
    let mut cursor = Cursor::new(lexer);
    let syntax = grammar(&mut cursor, dialect).map_err(|error| vec![error])?;
    cursor.finish("`*` or the end of the formula").map_err(|error| vec![error])?;
    Ok(syntax)
}

fn resolve(document: &Document, resolver: &mut Resolver, mut cases: Vec<Body>, free: &[Name]) -> Cases {
    if document.format == Format::Cyclist {
        cyclist::drop_tags(&mut cases, |name| resolver.is_declared(name));
    }
    cases.iter().map(|case| resolver.open_formula(case, free)).collect()
}

/// As [`Document::formula`], for a formula that may be a disjunction.
pub fn read_disjunction(document: &Document, text: &str, free: &[&str]) -> Read<Cases> {
    let cases = parse(document, text, disjunction)?;
    limit_scopes(&cases, |name| free.contains(&name)).map_err(|error| vec![error])?;
    let free: Vec<Name> = free.iter().map(|&name| name.into()).collect();
    let mut resolver = Resolver::over(&document.system);
    let cases = resolve(document, &mut resolver, cases, &free);
    resolver.finish(cases)
}

/// As [`Document::entailment`], for sides that may be disjunctions.
pub fn read_sequent(document: &Document, text: &str) -> Read<[Cases; 2]> {
    let sides = parse(document, text, sequent)?;
    let has_position = |case: &Body| case.variables().any(|name| position(&name.text).is_some());
    let is_positional = document.format == Format::Harrsh && sides.iter().flatten().any(has_position);
    let is_free = |name: &str| if is_positional { position(name).is_some() } else { !name.ends_with('\'') };
    for side in &sides {
        limit_scopes(side, is_free).map_err(|error| vec![error])?;
    }
    let free = free_variables(sides.iter().flatten(), is_free);
    let mut resolver = Resolver::over(&document.system);
    let sides = sides.map(|side| resolve(document, &mut resolver, side, &free));
    resolver.finish(sides)
}

/// Where the tool that the document's format comes from would read a formula differently.
pub fn formula_warnings(document: &Document, text: &str) -> Vec<Diagnostic> {
    if document.format == Format::Cyclist { cyclist::warnings(text) } else { Vec::new() }
}

fn only_case(mut cases: Cases) -> Read<SymbolicHeap> {
    let Some(second) = cases.get(1) else { return Ok(cases.remove(0)) };
    let error = Diagnostic::error(second.span, "expected one symbolic heap, found a disjunction");
    Err(vec![error.help("define a predicate that has a rule for each case")])
}

impl Document {
    /// Reads a formula that is written like this document's rules (for SMT-LIB, like Harrsh's). The
    /// names in `free` are its free variables, and all others are existential.
    ///
    /// # Errors
    /// As for [`read`](Self::read), with spans in `text`.
    pub fn formula(&self, text: &str, free: &[&str]) -> Result<SymbolicHeap, Vec<Diagnostic>> {
        only_case(read_disjunction(self, text, free)?)
    }

    /// Reads `A |= B` or `A |- B`, written in the same way. A variable is existential if `exists`
    /// binds it, if it is primed, or if, as in Harrsh, the query has variables `x1`, `x2`, … and it
    /// is not one.
    ///
    /// # Errors
    /// As for [`read`](Self::read), with spans in `text`.
    pub fn entailment(&self, text: &str) -> Result<[SymbolicHeap; 2], Vec<Diagnostic>> {
        let [left, right] = read_sequent(self, text)?;
        Ok([only_case(left)?, only_case(right)?])
    }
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
