//! Rules and loops, which hold each other.

use super::state::{Draft, Lowered, Lowering};
use crate::typed::parse::syntax::{self, Atom, AtomKind};
use crate::typed::validate::mentions::{bindings, ungrouped};
use crate::typed::validate::program::{Action, Collected, Kind, Loop, Position, Rule, VariableId};
use crate::typed::validate::schedule::{Item, Scheduler, Stuck, Work, guard};
use crate::typed::validate::scope::{self, Scope};
use std::collections::BTreeSet;
use syn::{Expr, Ident, Pat, spanned::Spanned};

impl Lowering<'_, '_> {
    /// Lowers a rule that sees `scope`, in which the variables `known` have values. `wanted` has the
    /// names that are used after the `for` around it.
    pub fn rule(
        &mut self,
        rule: &syntax::Rule,
        scope: &Scope,
        known: &BTreeSet<VariableId>,
        wanted: &[Ident],
    ) -> Option<Lowered> {
        let mut draft = Draft { scope: scope.clone(), exists: Vec::new(), slices: Vec::new(), items: Vec::new() };
        let faults = self.errors.count();
        for syntax::Existential { name, location } in &rule.exists {
            let location = location.as_ref().and_then(|location| self.location_named(location));
            draft.exists.push(self.declare(&mut draft.scope, name, Kind::Location(location)));
        }
        self.introduce_all(rule, wanted, &mut draft);
        for (position, atom) in rule.atoms.iter().enumerate() {
            match &atom.kind {
                AtomKind::Cell { source, pattern } => self.cell(&mut draft, atom, source, pattern),
                AtomKind::Call { name, inputs, outputs } => self.call(&mut draft, atom, name, inputs, outputs),
                AtomKind::Method { receiver, name, inputs, outputs } => {
                    self.invoke(&mut draft, atom, (receiver, name), inputs, outputs)
                }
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
        let steps = scheduled.and_then(|steps| idle.map(|()| steps));
        let steps = steps.map_err(|stuck| self.report_stuck(&stuck, rule, &scope)).ok()?;
        self.refuse_unprovable(&steps);
        Some(Lowered { rule: Rule { exists, guard: guard(&steps), steps, tokens: rule.tokens.clone() }, scope, known })
    }

    fn repetition(
        &mut self,
        draft: &mut Draft,
        position: usize,
        atom: &Atom,
        pattern: &Pat,
        iterable: &Expr,
        body: &[syntax::Rule],
    ) {
        self.refuse_variables_in_macros(&draft.scope, pattern);
        let iterable = self.code(&draft.scope, iterable);
        // A name that is a slice out here is one value in there.
        let mut scope = draft.scope.clone();
        let own = scope::givable(atom);
        draft.slices.iter().flatten().filter(|(name, _)| own.contains(name)).for_each(|(name, _)| scope.remove(name));
        let outside: BTreeSet<VariableId> = scope.variables().collect();
        let item = self.variable(&Ident::new("item", pattern.span()), false, Kind::Place);
        let mut bound = Vec::new();
        for name in bindings(pattern) {
            let variable = self.declare(&mut scope, &name, Kind::Data(None));
            self.program.variables[variable].position =
                Some(Position { base: item, label: String::new(), member: None });
            bound.push(variable);
        }
        let known = outside.iter().chain(&bound).copied().collect();
        let wanted: Vec<Ident> = draft.slices[position].iter().map(|(name, _)| name.clone()).collect();
        let rules: Vec<Lowered> = body.iter().filter_map(|rule| self.rule(rule, &scope, &known, &wanted)).collect();

        let mut collected = Vec::new();
        for (name, slice) in &draft.slices[position] {
            let inner: Vec<VariableId> = rules.iter().filter_map(|lowered| lowered.scope.find(name)).collect();
            if inner.len() < rules.len() {
                let message = format!("`{name}` is used after the `for`, but not every rule inside gives it a value");
                self.errors.add(name, message, &format!("add `{name} = …` to the others"));
            }
            inner.iter().for_each(|&variable| self.mentions[variable] += 1);
            self.mentions[*slice] += 1;
            collected.push(Collected { inner, slice: *slice });
        }
        let rules = rules.into_iter().map(|lowered| lowered.rule).collect();
        let action = Action::For(Box::new(Loop { pattern: pattern.clone(), bound, iterable, item, rules, collected }));
        let needs = action
            .reads()
            .into_iter()
            .filter(|variable| draft.scope.variables().any(|known| known == *variable))
            .collect();
        draft.items.push(Item { work: Work::Fixed(action, needs), tokens: atom.tokens.clone() });
    }
}
