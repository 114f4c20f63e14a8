//! The reader of Cyclist's `.defs`.

use crate::builder::SystemBuilder;
use crate::diagnostic::Diagnostic;

use crate::syntax::body::{Dialect, body, terms};
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::lexer::Lexer;
use crate::syntax::tally::Tally;
use crate::syntax::tree::{Atom, Draft};
use std::collections::HashSet;

/// `ls` for `ls_1`.
fn untagged(name: &str) -> Option<&str> {
    let (stem, tag) = name.rsplit_once('_')?;
    (!tag.is_empty() && tag.bytes().all(|byte| byte.is_ascii_digit())).then_some(stem)
}

/// The definitions.
pub fn read(text: &str, source: u32) -> Parsed<Vec<Draft>> {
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
            let head = terms(cursor, Dialect::Cyclist)?;
            tally.rule(head.len(), &body)?;
            builder.add(predicate.clone(), head, body);
            Ok(())
        })?;
        while cursor.eat(";") {}
    }
    let mut drafts = builder.into_drafts();
    let defined: HashSet<String> = drafts.iter().map(|draft| draft.name.text.clone()).collect();
    for (atom, _) in drafts.iter_mut().flat_map(|draft| &mut draft.rules).flat_map(|(_, body)| &mut body.atoms) {
        if let Atom::Call(name, _) = atom
            && let Some(stem) =
                untagged(&name.text).filter(|&stem| defined.contains(stem) && !defined.contains(&name.text))
        {
            name.text = stem.into();
        }
    }
    Ok(drafts)
}
