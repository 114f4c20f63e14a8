//! The reader of Cyclist's `.defs`.

use super::File;
use crate::builder::SystemBuilder;
use crate::diagnostic::Diagnostic;
use crate::syntax::body::{Dialect, body, refuse_tag, terms};
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::lexer::Lexer;
use crate::syntax::tally::Tally;
use crate::syntax::tree::{Atom, Body, NULL};
use std::collections::HashSet;

/// `ls` for `ls_1`.
fn untagged(name: &str) -> Option<&str> {
    let (stem, tag) = name.rsplit_once('_')?;
    (!tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_digit())).then_some(stem)
}

/// The definitions.
pub fn read(text: &str, source: u32) -> Parsed<File> {
    let (mut cursor, mut builder, mut tally) =
        (Cursor::new(Lexer::new(text, source)), SystemBuilder::new(), Tally::default());
    while !cursor.at_end() {
        let predicate = cursor.name("the name of a predicate")?;
        cursor.expect("{")?;
        if cursor.at("}") {
            return Err(cursor.unexpected("a rule"));
        }
        cursor.list("|", "}", |cursor| {
            let body = body(cursor, Dialect::Cyclist)?;
            if !cursor.eat("=>") {
                return Err(cursor.unexpected("`*` or `=>`"));
            }
            let name = cursor.name("the head of the rule")?;
            if name.text != predicate.text && untagged(&name.text) != Some(&predicate.text) {
                return Err(Diagnostic::error(
                    name.span,
                    format!("a rule for `{}` stands in the definition of `{}`", name.text, predicate.text),
                ));
            }
            refuse_tag(cursor, Dialect::Cyclist)?;
            let head = terms(cursor, Dialect::Cyclist)?;
            tally.rule(head.len(), &body)?;
            builder.add(predicate.clone(), head, body);
            Ok(())
        })?;
        while cursor.eat(";") {}
    }
    let mut drafts = builder.into_drafts();
    let defined: HashSet<String> = drafts.iter().map(|draft| draft.name.text.clone()).collect();
    let bodies = drafts.iter_mut().flat_map(|draft| &mut draft.rules).map(|(_, body)| body);
    drop_tags(bodies, |name| defined.contains(name));
    Ok(File { drafts, query: None, warnings: warnings(text) })
}

/// Makes each call of `ls_1` one of `ls`, unless `ls_1` is a predicate of its own.
pub fn drop_tags<'a>(bodies: impl IntoIterator<Item = &'a mut Body>, is_defined: impl Fn(&str) -> bool) {
    for (atom, _) in bodies.into_iter().flat_map(|body| &mut body.atoms) {
        if let Atom::Call(name, _) = atom
            && let Some(stem) = untagged(&name.text)
            && is_defined(stem)
            && !is_defined(&name.text)
        {
            name.text = stem.into();
        }
    }
}

/// The warning for the first `null` that stands for a value, if there is one.
pub fn warnings(text: &str) -> Vec<Diagnostic> {
    if !text.contains(NULL) {
        return Vec::new();
    }
    let mut cursor = Cursor::new(Lexer::new(text, 0));
    while !cursor.at_end() {
        let is_predicate = cursor.sees(1, "(") || cursor.sees(1, "{");
        if cursor.at(NULL) && !is_predicate {
            let message = "`null` is read as null, but in Cyclist only `nil` is null, and `null` is a variable";
            return vec![Diagnostic::warning(cursor.peek(0).span, message).help("write `nil`, or rename the variable")];
        }
        cursor.advance();
    }
    Vec::new()
}
