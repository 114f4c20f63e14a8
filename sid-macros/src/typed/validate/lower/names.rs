//! The variables of a rule. The first mention of a new name says whether it is a location.

use super::state::{Draft, Lowering};
use crate::typed::parse::syntax::{Atom, AtomKind, Rule};
use crate::typed::validate::mentions::{bindings, is_variable, ungrouped};
use crate::typed::validate::program::{Kind, LocationId, VariableId};
use crate::typed::validate::scope::{self, Scope, variable_name};
use syn::{Expr, Ident};

impl Lowering<'_, '_> {
    /// Makes a variable whose name must be new.
    pub fn declare(&mut self, scope: &mut Scope, name: &Ident, kind: Kind) -> VariableId {
        if name == "null" || !is_variable(name) {
            let help = "a name that starts with a capital is a constant or a variant, and `null` is null";
            self.errors.add(name, format!("`{name}` cannot name a variable"), help);
        } else if scope.find(name).is_some() {
            self.errors.add(name, format!("the variable `{name}` is declared twice"), "rename one of them");
        }
        let variable = self.variable(name, true, kind);
        self.mentions[variable] += 1;
        scope.add(name, variable);
        variable
    }

    pub(super) fn location_named(&mut self, name: &Ident) -> Option<LocationId> {
        let found = self.program.locations.iter().find(|(_, location)| location.name == *name).map(|(id, _)| id);
        if found.is_none() {
            let names: Vec<String> =
                self.program.locations.iter().map(|(_, location)| location.name.to_string()).collect();
            self.errors.unknown(
                name,
                format!("unknown location type `{name}`"),
                "`exists` binds locations; data needs no binding",
                &names,
            );
        }
        found
    }

    /// Makes a variable of each name that is new.
    pub(super) fn introduce_all(&mut self, rule: &Rule, wanted: &[Ident], draft: &mut Draft) {
        let mentioned = [&scope::mentioned_in(rule), wanted].concat();
        for atom in &rule.atoms {
            let slices = self.introduce_atom(atom, &mentioned, &mut draft.scope);
            draft.slices.push(slices);
        }
        for condition in &rule.conditions {
            self.introduce_condition(ungrouped(condition), &mut draft.scope);
        }
    }

    /// The variable for a name, if the name is new.
    fn introduce(&mut self, scope: &mut Scope, name: &Ident, is_location: bool) -> Option<VariableId> {
        if scope.find(name).is_some() {
            return None;
        }
        let variable = self.variable(name, true, if is_location { Kind::Location(None) } else { Kind::Data(None) });
        scope.add(name, variable);
        Some(variable)
    }

    /// Gives the slices of a `for`: the names that it binds and that are `mentioned` outside it.
    fn introduce_atom(&mut self, atom: &Atom, mentioned: &[Ident], scope: &mut Scope) -> Vec<(Ident, VariableId)> {
        let mut slices = Vec::new();
        match &atom.kind {
            AtomKind::Cell { .. } | AtomKind::Method { .. } => {
                for name in scope::givable(atom) {
                    self.introduce(scope, &name, false);
                }
            }
            AtomKind::Call { name, outputs, .. } => {
                let declared = self.callee(name).map(|callee| self.program.predicates[callee].outputs.clone());
                for (position, result) in outputs.iter().enumerate() {
                    let Some(name) = variable_name(result) else { continue };
                    let output = declared.as_ref().and_then(|declared| declared.get(position));
                    let is_location = output.is_some_and(|&output| self.program.variables[output].is_location());
                    self.introduce(scope, name, is_location);
                }
            }
            AtomKind::For { .. } => {
                for name in scope::givable(atom).into_iter().filter(|name| mentioned.contains(name)) {
                    slices.extend(self.introduce(scope, &name, false).map(|slice| (name, slice)));
                }
            }
        }
        slices
    }

    fn introduce_condition(&mut self, condition: &Expr, scope: &mut Scope) {
        match condition {
            Expr::Assign(equation) => {
                for [side, other] in [[&equation.left, &equation.right], [&equation.right, &equation.left]] {
                    if let Some(name) = variable_name(side) {
                        let is_location = self.is_location(scope, other);
                        self.introduce(scope, name, is_location);
                    }
                }
            }
            Expr::Let(test) => {
                for name in bindings(&test.pat) {
                    self.declare(scope, &name, Kind::Data(None));
                }
            }
            _ => {}
        }
    }
}
