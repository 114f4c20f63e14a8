//! The reader of Harrsh's `.sid` and `.hrs`.

use super::File;
use crate::builder::SystemBuilder;
use crate::diagnostic::{Diagnostic, counted};
use crate::limits;
use crate::syntax::body::{Dialect, body, entailment, terms};
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::lexer::Lexer;
use crate::syntax::resolve::position;
use crate::syntax::tally::{Tally, limit_arity};
use crate::syntax::tree::{Body, Draft};
use sid_runtime::Name;
use std::collections::HashMap;

struct Rule {
    predicate: Name,
    head: Option<Vec<Name>>,
    body: Body,
}

/// The definitions, and the two sides of the query if there is one.
pub fn read(text: &str, source: u32) -> Parsed<File> {
    let mut cursor = Cursor::new(Lexer::new(text, source));
    let (mut all, mut query, mut tally) = (Vec::new(), None, Tally::default());
    if !cursor.sees(1, "{") {
        rules(&mut cursor, &mut all, &mut tally)?;
        cursor.finish("the name of a predicate")?;
    }
    while !cursor.at_end() {
        if query.is_none() && cursor.eat("query") {
            cursor.expect("{")?;
            query = Some(entailment(&mut cursor, Dialect::Harrsh)?);
            cursor.eat(";");
        } else if cursor.eat("sid") {
            cursor.expect("{")?;
            rules(&mut cursor, &mut all, &mut tally)?;
        } else if cursor.eat("info") {
            cursor.expect("{")?;
            while !cursor.at("}") && !cursor.at_end() {
                cursor.advance();
            }
        } else {
            return Err(cursor.unexpected("`sid`, `info` or a single `query`"));
        }
        cursor.expect("}")?;
        cursor.eat(";");
    }
    let warnings = all.iter().find_map(misplaced_parameter).into_iter().collect();
    Ok(File { drafts: group(all)?, query, warnings })
}

/// The warning for a rule whose head makes an `xN` something other than its `N`th parameter.
fn misplaced_parameter(rule: &Rule) -> Option<Diagnostic> {
    let head = rule.head.as_ref()?;
    head.iter().chain(rule.body.unbound_variables()).find_map(|name| {
        let position = position(&name.text)?;
        if head.get(position - 1).is_some_and(|parameter| parameter.text == name.text) {
            return None;
        }
        let meaning = match head.iter().position(|parameter| parameter.text == name.text) {
            Some(at) => format!("parameter {}", at + 1),
            None => "existential".into(),
        };
        let message =
            format!("by this rule's head `{}` is {meaning}, but Harrsh takes it for parameter {position}", name.text);
        Some(Diagnostic::warning(name.span, message).help("rename it, or leave out the head"))
    })
}

fn rules(cursor: &mut Cursor<'_>, rules: &mut Vec<Rule>, tally: &mut Tally) -> Parsed<()> {
    let is_over = |cursor: &Cursor<'_>| cursor.at_end() || cursor.at("}");
    while !is_over(cursor) {
        let predicate = cursor.name("the name of a predicate")?;
        let head = if cursor.at("(") { Some(terms(cursor, Dialect::Harrsh)?) } else { None };
        cursor.expect("<=")?;
        let listed = head.as_ref().map_or(0, Vec::len);
        limit_arity(&predicate, listed)?;
        loop {
            let body = body(cursor, Dialect::Harrsh)?;
            tally.rule(listed, &body)?;
            rules.push(Rule { predicate: predicate.clone(), head: head.clone(), body });
            if !cursor.eat("|") {
                break;
            }
        }
        if !is_over(cursor) && !cursor.at(";") {
            return Err(cursor.unexpected("`*`, `:` or `;`").help("rules are separated by `;`"));
        }
        while cursor.eat(";") {}
    }
    Ok(())
}

/// Gives each rule without a head the parameters `x1` to `xN`.
fn group(rules: Vec<Rule>) -> Parsed<Vec<Draft>> {
    let highest = |rule: &Rule| {
        rule.body.variables().filter_map(|name| Some((position(&name.text)?, name.span))).max_by_key(|&(n, _)| n)
    };
    // For each predicate, the arity that a head lists, and the largest `xN` of its other rules.
    let mut arities: HashMap<String, (Option<usize>, usize)> = HashMap::new();
    for rule in &rules {
        let (listed, used) = arities.entry(rule.predicate.text.clone()).or_default();
        match &rule.head {
            Some(head) => _ = listed.get_or_insert(head.len()),
            None => *used = highest(rule).map_or(0, |(n, _)| n).max(*used),
        }
    }
    let (mut builder, mut tally) = (SystemBuilder::new(), Tally::default());
    for rule in rules {
        let (listed, used) = arities[&rule.predicate.text];
        let arity = listed.unwrap_or(used.min(limits::ARITY));
        if let Some((_, span)) = highest(&rule).filter(|&(n, _)| rule.head.is_none() && n > arity) {
            let bound = if listed.is_some() { "has" } else { "can have at most" };
            return Err(Diagnostic::error(
                span,
                format!("`{}` {bound} {}", rule.predicate.text, counted(arity, "parameter")),
            ));
        }
        tally.rule(arity, &rule.body)?;
        let head =
            rule.head.unwrap_or_else(|| (1..=arity).map(|n| Name::new(format!("x{n}"), rule.predicate.span)).collect());
        builder.add(rule.predicate, head, rule.body);
    }
    Ok(builder.into_drafts())
}
