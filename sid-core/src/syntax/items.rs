//! The grammar of an invocation of `sid!`. After an error it goes on at the next item.

use super::body::{Dialect, body, entailment, explain_typed};
use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::lint::Lint;
use super::property::{Expression, expression};
use super::tree::{Body, Draft};
use crate::diagnostic::Diagnostic;
use crate::limits;
use sid_runtime::{Name, Span};

/// The attributes and visibility of an item.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// What stands in the brackets of each `#[doc …]`.
    pub docs: Vec<Span>,
    /// The visibility.
    pub visibility: Option<Span>,
    /// From `#[allow(…)]`.
    pub allowed: Vec<Lint>,
    /// From `#[require(…)]`.
    pub required: Vec<(Expression, Span)>,
    /// Where `linear` is required.
    pub linear: Option<Span>,
    /// From `#[budget(…)]`.
    pub budget: Option<u64>,
}

/// An item without its attributes.
#[derive(Clone, Debug)]
pub enum Item {
    /// `p(x) <= …`.
    Predicate(Draft),
    /// `refine name = base where property`, without the property after a syntax error.
    Refine(Name, Name, Option<Expression>),
    /// `assert A |= B`.
    Assert([Body; 2]),
    /// `include "path"`.
    Include(Name),
}

/// A parsed invocation.
#[derive(Clone, Debug)]
pub struct Invocation {
    /// The items, as far as they could be read.
    pub items: Vec<(Attributes, Item)>,
    /// From `#![allow(…)]`.
    pub allowed: Vec<Lint>,
    /// From `#![limit(work = …)]`.
    pub work: u64,
    /// From `#![limit(code = …)]`.
    pub code: u64,
    /// The syntax errors.
    pub errors: Vec<Diagnostic>,
    /// A warning for each `impl` block. Only the macro can read those, and it takes them out first.
    pub skipped: Vec<Diagnostic>,
}

fn unknown(name: &Name, what: &str, known: &[&str]) -> Diagnostic {
    let error = Diagnostic::error(name.span, format!("unknown {what} `{}`", name.text));
    error.help(format!("expected one of `{}`", known.join("`, `"))).suggest(&name.text, known.iter().copied())
}

fn lints(cursor: &mut Cursor<'_>) -> Parsed<Vec<Lint>> {
    cursor.expect("(")?;
    cursor.list(",", ")", |cursor| {
        let name = cursor.name("a check to allow")?;
        Lint::ALL
            .into_iter()
            .find(|lint| lint.name() == name.text)
            .ok_or_else(|| unknown(&name, "check", &Lint::ALL.map(Lint::name)))
    })
}

/// Skips to the bracket that closes the one at `depth`, without taking it.
fn skip_to_close(cursor: &mut Cursor<'_>, depth: isize) {
    while !(cursor.at_end() || cursor.depth <= depth && [")", "]", "}"].iter().any(|close| cursor.at(close))) {
        cursor.advance();
    }
}

/// Takes the first word of an item, and the visibility before it. A predicate may be `r#pub`, so
/// as in Rust, what the parentheses after `pub` hold tells whether they restrict it.
fn visibility_and_name(cursor: &mut Cursor<'_>, attributes: &mut Attributes) -> Parsed<Name> {
    const EXPECTED: &str = "a predicate, `refine`, `assert` or `include`";
    let first = cursor.name(EXPECTED)?;
    if first.text != "pub" {
        return Ok(first);
    }
    if cursor.at("(") {
        let is_path = cursor.sees(1, "in") && !cursor.sees(2, ",") && !cursor.sees(2, ")");
        if !is_path && !["crate", "self", "super"].iter().any(|scope| cursor.sees(1, scope)) {
            return Ok(first);
        }
        cursor.advance();
        skip_to_close(cursor, cursor.depth);
        cursor.expect(")")?;
    }
    attributes.visibility = Some(first.span.to(cursor.previous));
    cursor.name(EXPECTED)
}

impl Default for Invocation {
    fn default() -> Self {
        let (work, code) = (limits::MACRO_WORK, limits::MACRO_CODE);
        Invocation { items: Vec::new(), allowed: Vec::new(), work, code, errors: Vec::new(), skipped: Vec::new() }
    }
}

impl Invocation {
    /// Reads items up to the end of the input, or to a brace that it did not open.
    pub fn parse(cursor: &mut Cursor<'_>) -> Invocation {
        Invocation::parse_until(cursor, "}")
    }

    /// Reads items up to the end of the input, or to a `closer` of a bracket that it did not open.
    pub(crate) fn parse_until(cursor: &mut Cursor<'_>, closer: &str) -> Invocation {
        let (mut invocation, depth) = (Invocation::default(), cursor.depth);
        let is_over = |cursor: &Cursor<'_>| cursor.at_end() || cursor.depth <= depth && cursor.at(closer);
        while !is_over(cursor) {
            let blocks = invocation.skipped.len();
            let outcome = invocation.item(cursor);
            if outcome.is_ok() && (is_over(cursor) || cursor.eat(";") || invocation.skipped.len() > blocks) {
                continue;
            }
            invocation.errors.push(outcome.err().unwrap_or_else(|| cursor.unexpected("`;`")));
            while !(is_over(cursor) || cursor.depth <= depth && cursor.eat(";")) {
                cursor.advance();
            }
        }
        invocation
    }

    fn inner_attribute(&mut self, cursor: &mut Cursor<'_>, name: &Name) -> Parsed<()> {
        match name.text.as_str() {
            "allow" => self.allowed.extend(lints(cursor)?),
            "limit" => {
                cursor.expect("(")?;
                cursor.list(",", ")", |cursor| {
                    let name = cursor.name("`work` or `code`")?;
                    let limit = match name.text.as_str() {
                        "work" => &mut self.work,
                        "code" => &mut self.code,
                        _ => return Err(unknown(&name, "limit", &["work", "code"])),
                    };
                    cursor.expect("=")?;
                    cursor.number("a limit").map(|value| *limit = value)
                })?;
            }
            _ => return Err(unknown(name, "inner attribute", &["allow", "limit"])),
        }
        Ok(())
    }

    fn attribute(cursor: &mut Cursor<'_>, name: &Name, attributes: &mut Attributes) -> Parsed<()> {
        match name.text.as_str() {
            "doc" => {
                skip_to_close(cursor, cursor.depth);
                attributes.docs.push(name.span.to(cursor.previous));
            }
            "allow" => attributes.allowed.extend(lints(cursor)?),
            "budget" => {
                cursor.expect("(")?;
                attributes.budget = Some(cursor.number("a number of steps")?);
                cursor.expect(")")?;
            }
            "require" => {
                cursor.expect("(")?;
                cursor.list(",", ")", |cursor| {
                    let start = cursor.peek(0).span;
                    if cursor.eat("linear") {
                        attributes.linear = Some(start);
                    } else {
                        attributes.required.push((expression(cursor)?, start.to(cursor.previous)));
                    }
                    Ok(())
                })?;
            }
            _ => return Err(unknown(name, "attribute", &["require", "allow", "budget", "doc"])),
        }
        Ok(())
    }

    /// Takes the attributes of an item. A faulty one is reported and skipped, so that its item is still defined.
    pub fn attributes(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Attributes> {
        let mut attributes = Attributes::default();
        while cursor.eat("#") {
            let is_inner = cursor.eat("!");
            cursor.expect("[")?;
            let depth = cursor.depth;
            let outcome = cursor.name("an attribute").and_then(|name| {
                if is_inner {
                    self.inner_attribute(cursor, &name)
                } else {
                    Self::attribute(cursor, &name, &mut attributes)
                }
            });
            if let Err(error) = outcome.and_then(|()| cursor.expect("]")) {
                self.errors.push(error);
                skip_to_close(cursor, depth);
                cursor.eat("]");
            }
        }
        Ok(attributes)
    }

    fn skip_block(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let (start, depth, mut angles) = (cursor.advance().span, cursor.depth, 0);
        while !(cursor.at_end() || cursor.depth == depth && angles == 0 && cursor.at("{")) {
            angles += isize::from(cursor.at("<")) - isize::from(cursor.at(">"));
            cursor.advance();
        }
        let message = "skipped this `impl` block: its typed predicates are not checked";
        let warning = Diagnostic::error(start.to(cursor.previous), message)
            .help("they need Rust's types; `cargo check` checks them");
        cursor.expect("{")?;
        skip_to_close(cursor, cursor.depth);
        self.skipped.push(Diagnostic { is_warning: true, ..warning });
        cursor.expect("}")
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let (is_inner, errors) = (cursor.at("#") && cursor.sees(1, "!"), self.errors.len());
        let mut attributes = self.attributes(cursor)?;
        // Inner attributes may be all that is left beside `impl` blocks.
        if cursor.at_end() && is_inner {
            return Ok(());
        }
        if cursor.at("impl") && !cursor.sees(1, "(") {
            // Its attributes are Rust's.
            self.errors.truncate(errors);
            return self.skip_block(cursor);
        }
        let name = visibility_and_name(cursor, &mut attributes)?;
        let mut outcome = Ok(());
        let item = match name.text.as_str() {
            _ if cursor.at("(") => {
                cursor.advance();
                let parameters = cursor.list(",", ")", |cursor| cursor.name("a parameter"));
                let parameters = parameters.map_err(|error| explain_typed(cursor, error))?;
                let mut draft = Draft { name, parameters, rules: Vec::new(), is_broken: false, is_from_file: false };
                outcome = rules(cursor, &mut draft);
                draft.is_broken = outcome.is_err();
                Item::Predicate(draft)
            }
            "include" if cursor.peek(0).kind == Kind::Text => {
                Item::Include(Name::new(cursor.advance().text, cursor.previous))
            }
            "include" => return Err(cursor.unexpected("a path in quotes")),
            "refine" => {
                let name = cursor.name("a name for the refined predicate")?;
                cursor.expect("=")?;
                let base = cursor.name("the predicate to refine")?;
                let property = cursor.expect("where").and_then(|()| expression(cursor));
                Item::Refine(name, base, property.map_err(|error| outcome = Err(error)).ok())
            }
            "assert" => {
                let Attributes { visibility, allowed, required, linear, budget, .. } = &attributes;
                if visibility.is_some() || linear.is_some() || budget.is_some() || allowed.len() + required.len() > 0 {
                    return Err(Diagnostic::error(
                        name.span,
                        "`assert` defines nothing, so it takes no attribute or visibility",
                    ));
                }
                Item::Assert(entailment(cursor, Dialect::Macro)?)
            }
            _ => return Err(cursor.unexpected(&format!("the parameters of `{}` in parentheses", name.text))),
        };
        self.items.push((attributes, item));
        outcome
    }
}

fn rules(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<()> {
    cursor.expect("<=")?;
    cursor.eat("|");
    loop {
        draft.rules.push((None, body(cursor, Dialect::Macro)?));
        if cursor.at_end() || [";", "}", ")", "]"].iter().any(|end| cursor.at(end)) {
            return Ok(());
        }
        if !cursor.eat("|") {
            return Err(cursor.unexpected("`*`, `:`, `|` or `;`"));
        }
    }
}
