//! From the syntax of a rule to its steps.

mod atoms;
mod conditions;
mod mistakes;
mod names;
mod operands;

use super::Errors;
use super::mentions::ungrouped;
use super::program::{Action, Kind, Program, Rule, VariableId};
use super::schedule::{Item, Scheduler, Stuck, Work, guard};
use super::scope::Scope;
use crate::parse::typed::syntax::{self, AtomKind};
use proc_macro2::TokenStream;
use sid_core::internal::plan::ById;
use std::collections::BTreeSet;
use syn::Ident;

pub struct Lowering<'p, 'a> {
    pub program: &'p mut Program<'a>,
    pub errors: &'p mut Errors,
    /// How often each variable is named, its binding included.
    pub mentions: ById<VariableId, usize>,
}

/// A rule, and what it leaves known.
pub struct Lowered {
    pub rule: Rule,
    pub scope: Scope,
    pub known: BTreeSet<VariableId>,
}

/// The rule that is being lowered.
struct Draft {
    scope: Scope,
    exists: Vec<VariableId>,
    /// For each atom that is a `for`, the names in scope that are slices of its values.
    slices: Vec<Vec<(Ident, VariableId)>>,
    items: Vec<Item>,
}

impl Draft {
    fn add(&mut self, action: Action, tokens: TokenStream) {
        let needs = action.reads();
        self.items.push(Item { work: Work::Fixed(action, needs), tokens });
    }
}

impl Lowering<'_, '_> {
    /// Lowers a rule that sees `scope`, in which the variables `known` have values.
    pub fn rule(&mut self, rule: &syntax::Rule, scope: &Scope, known: &BTreeSet<VariableId>) -> Option<Lowered> {
        let mut draft = Draft { scope: scope.clone(), exists: Vec::new(), slices: Vec::new(), items: Vec::new() };
        let faults = self.errors.count();
        for syntax::Existential { name, location } in &rule.exists {
            let location = location.as_ref().and_then(|location| self.location_named(location));
            draft.exists.push(self.declare(&mut draft.scope, name, Kind::Location(location)));
        }
        self.introduce_all(rule, &mut draft);
        for (position, atom) in rule.atoms.iter().enumerate() {
            match &atom.kind {
                AtomKind::Cell { source, pattern } => self.cell(&mut draft, atom, source, pattern),
                AtomKind::Call { name, inputs, outputs } => self.call(&mut draft, atom, name, inputs, outputs),
                AtomKind::For { pattern, iterable, rules } => {
                    self.repetition(&mut draft, position, atom, pattern, iterable, rules)
                }
            }
        }
        rule.conditions.iter().for_each(|condition| self.condition(&mut draft, ungrouped(condition)));
        if self.errors.count() > faults {
            return None;
        }
        let Draft { scope, exists, items, .. } = draft;
        let mut scheduler = Scheduler { variables: &mut self.program.variables, known: known.clone() };
        let (scheduled, known) = (scheduler.run(items), scheduler.known);
        let idle = exists.iter().find(|variable| !known.contains(variable));
        let idle = idle.map_or(Ok(()), |&variable| Err(Stuck { variable, is_circular: false }));
        match scheduled.and_then(|steps| idle.map(|()| steps)) {
            Ok(steps) => Some(Lowered {
                rule: Rule { exists, guard: guard(&steps), steps, tokens: rule.tokens.clone() },
                scope,
                known,
            }),
            Err(stuck) => {
                self.report_stuck(&stuck, rule, &scope);
                None
            }
        }
    }
}
