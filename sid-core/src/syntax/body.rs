//! The grammar of a symbolic heap, in the macro's, Harrsh's and Cyclist's spelling.

use super::cursor::{Cursor, Parsed};
use super::lexer::Kind;
use super::tree::{Atom, Body, NULL, RecordSyntax};
use crate::diagnostic::Diagnostic;
use sid_runtime::{Name, Span};

/// A way to write symbolic heaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// `exists u. x -> (u, y) * p(u) : { x != y }`, with named fields too.
    Macro,
    /// The same without named fields, with `nil` for null, and with optional parentheses around fields.
    Harrsh,
    /// `x != y * x->u',y * p(u')`.
    Cyclist,
}

/// Takes a variable, `null` or `_`.
pub fn term(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Name> {
    let is_zero = cursor.at("0");
    let mut name =
        cursor.name("a variable").map_err(|error| if is_zero { error.help("write `null`") } else { error })?;
    if name.text == "nil" && dialect != Dialect::Macro {
        name.text = NULL.into();
    }
    Ok(name)
}

/// Takes `(a, b)`.
pub fn terms(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Vec<Name>> {
    cursor.expect("(")?;
    let terms = cursor.list(",", ")", |cursor| term(cursor, dialect));
    terms.map_err(|error| if dialect == Dialect::Macro { explain_typed(cursor, error) } else { error })
}

/// Adds help to an error in a list, if the list is written as for a typed predicate.
pub fn explain_typed(cursor: &Cursor<'_>, error: Diagnostic) -> Diagnostic {
    if !cursor.at(":") && !cursor.at(";") {
        return error;
    }
    error.help("types and outputs are for typed predicates, in an `impl` block; `assert`, `refine` and `formula!` take untyped ones")
}

/// Takes a name or, in the macro, a path such as `a::b`.
pub fn path(cursor: &mut Cursor<'_>, dialect: Dialect, what: &str) -> Parsed<Name> {
    let mut name = cursor.name(what)?;
    while dialect == Dialect::Macro && cursor.eat("::") {
        let segment = cursor.name("a name")?;
        name.text = name.text + "::" + &segment.text;
        name.span = name.span.to(segment.span);
    }
    Ok(name)
}

fn comparison(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<(Atom, Span)> {
    let left = term(cursor, dialect)?;
    let equal = cursor.eat("=");
    if !equal && !cursor.eat("!=") {
        let error = cursor.unexpected("`=` or `!=`");
        return Err(if cursor.at("==") { error.help("equality is a single `=`") } else { error });
    }
    let right = term(cursor, dialect)?;
    let span = left.span.to(right.span);
    Ok((Atom::Comparison(left, right, equal), span))
}

/// Takes a comparison, or Harrsh's `true`, which says nothing. A variable may have that name too.
fn pure_atom(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Option<(Atom, Span)>> {
    let stands_alone = cursor.sees(1, ",") || cursor.sees(1, "}");
    if dialect == Dialect::Harrsh && stands_alone && cursor.eat("true") {
        return Ok(None);
    }
    comparison(cursor, dialect).map(Some)
}

/// Refuses the `[i]` of Cyclist's `ls[i](x, y)` and `[i] < [j]`. A tag stands for a number of
/// unfoldings, so to drop it could change the answer.
pub fn refuse_tag(cursor: &Cursor<'_>, dialect: Dialect) -> Parsed<()> {
    if dialect != Dialect::Cyclist || !cursor.at("[") || !cursor.sees(2, "]") {
        return Ok(());
    }
    let message = format!("Cyclist's tags, such as `[{}]`, are not supported", cursor.peek(1).text);
    let error = Diagnostic::error(cursor.peek(0).span.to(cursor.peek(2).span), message);
    Err(error.help("leave out the tags and the constraints on them"))
}

fn record(cursor: &mut Cursor<'_>, source: Name) -> Parsed<Atom> {
    let mut record =
        RecordSyntax { name: path(cursor, Dialect::Macro, "a type")?, fields: Vec::new(), is_partial: false };
    let mut values = Vec::new();
    cursor.expect("{")?;
    cursor.list(",", "}", |cursor| {
        if cursor.eat("..") {
            record.is_partial = true;
            return if cursor.at("}") { Ok(()) } else { Err(cursor.unexpected("`}` after `..`")) };
        }
        let field = cursor.name("a field or `..`")?;
        values.push(if cursor.eat(":") { term(cursor, Dialect::Macro)? } else { field.clone() });
        record.fields.push(field);
        Ok(())
    })?;
    Ok(Atom::Cell(source, values, Some(record)))
}

fn points_to(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Atom> {
    let source = term(cursor, dialect)?;
    cursor.expect("->")?;
    if cursor.at("(") {
        return Ok(Atom::Cell(source, terms(cursor, dialect)?, None));
    }
    if dialect == Dialect::Macro && (cursor.sees(1, "{") || cursor.sees(1, "::")) {
        return record(cursor, source);
    }
    let mut fields = vec![term(cursor, dialect)?];
    while dialect != Dialect::Macro && cursor.eat(",") {
        fields.push(term(cursor, dialect)?);
    }
    if cursor.at(",") {
        return Err(cursor.unexpected("`*`").help("put the fields of a cell in parentheses: `x -> (a, b)`"));
    }
    Ok(Atom::Cell(source, fields, None))
}

/// Takes a symbolic heap.
pub fn body(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<Body> {
    let (mut body, start) = (Body::default(), cursor.peek(0).span);
    while cursor.at("exists") && cursor.peek(1).kind == Kind::Word {
        cursor.advance();
        while !cursor.eat(".") {
            body.bound.push(
                cursor
                    .name("a variable or `.`")
                    .map_err(|error| error.help("a quantifier ends in a dot: `exists u v. …`"))?,
            );
            cursor.eat(",");
        }
    }
    loop {
        let first = cursor.peek(0).span;
        refuse_tag(cursor, dialect)?;
        if cursor.sees(1, "->") {
            body.atoms.push((points_to(cursor, dialect)?, first.to(cursor.previous)));
        } else if ["=", "!=", "=="].iter().any(|operator| cursor.sees(1, operator)) {
            if dialect != Dialect::Cyclist {
                let error = cursor.unexpected("`emp`, a cell or a call");
                return Err(error.help("comparisons follow the spatial part, in braces: `emp : { x = y }`"));
            }
            body.atoms.push(comparison(cursor, dialect)?);
        } else if cursor.sees(1, "(") || !cursor.eat("emp") {
            let name = path(cursor, dialect, "`emp`, a cell or a call")?;
            refuse_tag(cursor, dialect)?;
            if !cursor.at("(") {
                return Err(cursor.unexpected(&format!("`->` or `(` after `{}`", name.text)));
            }
            body.atoms.push((Atom::Call(name, terms(cursor, dialect)?), first.to(cursor.previous)));
        }
        if !cursor.eat("*") {
            break;
        }
    }
    if dialect != Dialect::Cyclist && cursor.eat(":") {
        cursor.expect("{")?;
        let atoms = cursor.list(",", "}", |cursor| pure_atom(cursor, dialect))?;
        body.atoms.extend(atoms.into_iter().flatten());
    }
    body.span = start.to(cursor.previous);
    Ok(body)
}

/// Takes `A |= B`.
pub fn entailment(cursor: &mut Cursor<'_>, dialect: Dialect) -> Parsed<[Body; 2]> {
    let left = body(cursor, dialect)?;
    if !cursor.eat("|=") {
        return Err(cursor.unexpected("`*` or `|=`"));
    }
    Ok([left, body(cursor, dialect)?])
}
