//! The names that a rule can see, and what gives each its value.

use super::mentions::{Mentions, bare, bindings, is_variable, ungrouped};
use super::program::VariableId;
use crate::typed::parse::syntax::{Atom, AtomKind, Rule};
use syn::ext::IdentExt;
use syn::{Expr, Ident};

#[derive(Clone, Default)]
pub struct Scope(Vec<(Ident, VariableId)>);

impl Scope {
    pub fn find(&self, name: &Ident) -> Option<VariableId> {
        let name = name.unraw();
        self.0.iter().rfind(|(known, _)| *known == name).map(|&(_, variable)| variable)
    }

    pub fn add(&mut self, name: &Ident, variable: VariableId) {
        self.0.push((name.unraw(), variable));
    }

    pub fn remove(&mut self, name: &Ident) {
        self.0.retain(|(known, _)| *known != name.unraw());
    }

    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.0.iter().map(|&(_, variable)| variable)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.to_string()).collect()
    }
}

/// The name, if the expression is one that could be a variable of a rule.
pub fn variable_name(expression: &Expr) -> Option<&Ident> {
    bare(expression).filter(|&name| is_variable(name) && name != "null")
}

pub fn is_null(expression: &Expr) -> bool {
    bare(expression).is_some_and(|name| name == "null")
}

/// The names to which an atom can give a value. For a `for`, these are all that it binds inside.
pub fn givable(atom: &Atom) -> Vec<Ident> {
    match &atom.kind {
        AtomKind::Cell { pattern, .. } => bindings(pattern).into_iter().filter(|name| name != "null").collect(),
        AtomKind::Call { outputs, .. } | AtomKind::Method { outputs, .. } => {
            outputs.iter().filter_map(variable_name).cloned().collect()
        }
        AtomKind::For { pattern, rules, .. } => {
            bindings(pattern).into_iter().chain(rules.iter().flat_map(givable_in)).collect()
        }
    }
}

fn givable_in(rule: &Rule) -> Vec<Ident> {
    let mut names: Vec<Ident> = rule.exists.iter().map(|existential| existential.name.clone()).collect();
    names.extend(rule.atoms.iter().flat_map(givable));
    for condition in &rule.conditions {
        match ungrouped(condition) {
            Expr::Assign(equation) => names.extend(variable_name(&equation.left).cloned()),
            Expr::Let(test) => names.extend(bindings(&test.pat)),
            _ => {}
        }
    }
    names
}

/// The names that an atom mentions. For a `for`, these are the ones that it does not bind itself.
pub fn mentioned(atom: &Atom) -> Vec<Ident> {
    let names = |expression: &Expr| Mentions::of(expression).names;
    match &atom.kind {
        AtomKind::Cell { source, pattern } => [names(source), bindings(pattern)].concat(),
        AtomKind::Call { inputs, outputs, .. } => inputs.iter().chain(outputs).flat_map(names).collect(),
        AtomKind::Method { receiver, inputs, outputs, .. } => {
            inputs.iter().chain(outputs).chain([receiver]).flat_map(names).collect()
        }
        AtomKind::For { iterable, rules, .. } => {
            let own = givable(atom);
            let inside = rules.iter().flat_map(mentioned_in).filter(|name| !own.contains(name));
            names(iterable).into_iter().chain(inside).collect()
        }
    }
}

pub fn mentioned_in(rule: &Rule) -> Vec<Ident> {
    let in_conditions = rule.conditions.iter().flat_map(|condition| Mentions::of(condition).names);
    rule.atoms.iter().flat_map(mentioned).chain(in_conditions).collect()
}
