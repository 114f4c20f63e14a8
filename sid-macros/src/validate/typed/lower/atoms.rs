//! Cells, calls and loops.

use super::{Draft, Lowered, Lowering};
use crate::parse::typed::syntax::{self, Atom};
use crate::validate::typed::local;
use crate::validate::typed::mentions::{bindings, ungrouped};
use crate::validate::typed::pattern::{self, Occurrence};
use crate::validate::typed::program::{
    Action, Call, Cell, Collected, Kind, Loop, Operand, Provenance, Variable, VariableId,
};
use crate::validate::typed::schedule::{Equation, Item, Work};
use crate::validate::typed::scope::{self, Scope};
use quote::ToTokens;
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;
use syn::{Expr, Ident, Pat, spanned::Spanned};

impl Lowering<'_, '_> {
    pub(super) fn cell(&mut self, draft: &mut Draft, atom: &Atom, written: &Expr, pattern: &Pat) {
        let link = self.link(&draft.scope, written);
        let source =
            link.variable().filter(|&variable| self.program.variables[variable].is_location()).unwrap_or_else(|| {
                let source = self.variable(&Ident::new("node", written.span()), false, Kind::Location(None));
                draft.add(Action::Give(source, link), written.to_token_stream());
                source
            });
        let (mut fields, mut equations, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        let mut bind = |Occurrence { name, label, member, tokens }| {
            let field = self.variable(&name, false, Kind::Field);
            self.program.variables[field].provenance = Some(Provenance { base: source, label, member });
            let left = draft.scope.find(&name).map_or(Operand::Null, |named| Operand::Variable(named, name.span()));
            left.mentions().iter().for_each(|&named| self.mentions[named] += 1);
            let right = Operand::Variable(field, name.span());
            let is_link = left.variable().is_none_or(|named| self.program.variables[named].is_location());
            let anchor = is_link.then(|| self.anchor([&left, &right], &name.to_token_stream()));
            equations.push(Item {
                work: Work::Equation(Equation { left, right, anchor, binds: true, output: None }),
                tokens,
            });
            fields.push(field);
            local(field, &self.program.variables[field])
        };
        let pattern = Box::new(pattern::rewrite(pattern, &mut bind, &mut errors));
        self.errors.extend(errors);
        draft.add(Action::Cell(Cell { source, pattern, fields }), atom.tokens.clone());
        draft.items.extend(equations);
    }

    pub(super) fn callee(&self, name: &Ident) -> Option<PredicateId> {
        self.program.predicates.iter().find(|(_, predicate)| predicate.syntax.name == *name).map(|(id, _)| id)
    }

    /// What a call has in the place of `parameter`.
    fn argument(&mut self, scope: &Scope, parameter: VariableId, expression: &Expr) -> Operand {
        match self.program.variables[parameter].is_location() {
            true => self.link(scope, expression),
            false => self.datum(scope, expression),
        }
    }

    pub(super) fn call(&mut self, draft: &mut Draft, atom: &Atom, name: &Ident, arguments: &[Expr], results: &[Expr]) {
        let Some(callee) = self.callee(name) else {
            let names: Vec<String> =
                self.program.predicates.iter().map(|(_, predicate)| predicate.syntax.name.to_string()).collect();
            let help = "a typed rule can call only the predicates of its own `impl` block; Rust functions go in its conditions";
            return self.errors.unknown(name, format!("undefined predicate `{name}`"), help, &names);
        };
        let predicate = &self.program.predicates[callee];
        let (parameters, declared) = (predicate.inputs.clone(), predicate.outputs.clone());
        if (arguments.len(), results.len()) != (parameters.len(), declared.len()) {
            return self.errors.wrong_arity(&atom.tokens, predicate.syntax, [arguments.len(), results.len()]);
        }
        let pairs = parameters.iter().zip(arguments);
        let inputs = pairs.map(|(&parameter, argument)| self.argument(&draft.scope, parameter, argument)).collect();
        let (mut outputs, mut equations) = (Vec::new(), Vec::new());
        for (&parameter, result) in declared.iter().zip(results) {
            let Variable { name, kind, .. } = &self.program.variables[parameter];
            let kind = if let Kind::Data(ty) = kind {
                Kind::Data(ty.clone())
            } else {
                Kind::Location(self.program.variables[parameter].location())
            };
            let name = Ident::new(&syn::ext::IdentExt::unraw(name).to_string(), result.span());
            let output = self.variable(&name, false, kind);
            outputs.push(output);
            if !matches!(ungrouped(result), Expr::Infer(_)) {
                let (left, right) =
                    (self.argument(&draft.scope, parameter, result), Operand::Variable(output, result.span()));
                let anchor = self.program.variables[output].is_location().then_some(output);
                if anchor.is_none() && left.variable().is_some_and(|named| draft.exists.contains(&named)) {
                    let message = format!("`exists` makes this a location, but the output `{name}` is data");
                    self.errors.add(result, message, "leave it out of the `exists`: data needs no binding");
                }
                let equation = Equation { left, right, anchor, binds: true, output: Some(name) };
                equations.push(Item { work: Work::Equation(equation), tokens: atom.tokens.clone() });
            }
        }
        draft.add(Action::Call(Call { callee, inputs, outputs }), atom.tokens.clone());
        draft.items.extend(equations);
    }

    pub(super) fn repetition(
        &mut self,
        draft: &mut Draft,
        position: usize,
        atom: &Atom,
        pattern: &Pat,
        iterable: &Expr,
        body: &[syntax::Rule],
    ) {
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
            self.program.variables[variable].provenance =
                Some(Provenance { base: item, label: String::new(), member: None });
            bound.push(variable);
        }
        let known = outside.iter().chain(&bound).copied().collect();
        let rules: Vec<Lowered> = body.iter().filter_map(|rule| self.rule(rule, &scope, &known)).collect();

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
