//! Variables that have no value or no use, and the slips of the pen that usually cause them.

use super::state::{Lowered, Lowering};
use crate::typed::parse::syntax;
use crate::typed::validate::errors::is_near;
use crate::typed::validate::mentions::{bare, ungrouped, words_in_macros};
use crate::typed::validate::program::{Action, Step, Variable, VariableId, actions};
use crate::typed::validate::schedule::Stuck;
use crate::typed::validate::scope::{Scope, mentioned_in};
use syn::{BinOp, Expr, ExprBinary, Ident, Pat};

/// Whether a condition is `name == …`.
fn only_compares(condition: &Expr, name: &Ident) -> bool {
    let Expr::Binary(ExprBinary { left, op: BinOp::Eq(_), right, .. }) = ungrouped(condition) else { return false };
    bare(left) == Some(name) || bare(right) == Some(name)
}

impl Lowering<'_, '_> {
    pub(super) fn report_stuck(&mut self, stuck: &Stuck, rule: &syntax::Rule, scope: &Scope) {
        let (declared, mentioned) = (&self.program.variables[stuck.variable].name, mentioned_in(rule));
        let name = mentioned.iter().find(|&name| name == declared).unwrap_or(declared);
        if stuck.is_circular {
            let help = "a check never guesses, so what gives a value cannot itself need that value";
            return self.errors.add(name, format!("`{name}` is needed before anything can give it a value"), help);
        }
        let message = format!("nothing gives `{name}` a value");
        if rule.conditions.iter().any(|condition| only_compares(condition, name)) {
            return self.errors.add(name, message, "`==` only compares; write `=` to give the value");
        }
        let is_bound = rule.exists.iter().any(|existential| existential.name == *name);
        let is_lone = |other: &Ident| scope.find(other).is_some_and(|variable| self.mentions[variable] == 1);
        if let Some(slip) = mentioned.iter().find(|&other| is_bound && is_lone(other) && is_near(other, name)) {
            let message = format!("`{slip}` is bound, but never used, and {message}");
            return self.errors.add(slip, message, &format!("did you mean `{name}`?"));
        }
        let help = format!("name it in a pattern or after the `;` of a call, or add the condition `{name} = …`");
        let mut others = if is_bound || self.mentions[stuck.variable] > 1 { Vec::new() } else { scope.names() };
        others.retain(|other| name != other);
        self.errors.unknown(name, message, &help, &others);
    }

    /// A macro would bind the name anew, where the rule means to compare it.
    pub(super) fn refuse_variables_in_macros(&mut self, scope: &Scope, pattern: &Pat) {
        for word in words_in_macros(pattern).iter().filter(|&word| word == "null" || scope.find(word).is_some()) {
            let help = "write the pattern out, so that the rule sees which names it binds";
            self.errors.add(word, format!("`{word}` cannot stand in the macro of a pattern"), help);
        }
    }

    /// A probe is the lint `unused_variables`, which passes over a name that starts with `_`.
    pub(super) fn refuse_unprovable(&mut self, steps: &[Step]) {
        for step in steps {
            let names = step.unproved.iter().map(|&variable| &self.program.variables[variable].name);
            for name in names.filter(|name| name.to_string().starts_with('_')) {
                let message = format!("this waits for a call only if its macro reads `{name}`, which cannot be told");
                self.errors.add(&step.tokens, message, "give the variable a name that does not start with `_`");
            }
        }
    }

    /// Reports the data of a rule, whose variables are numbered from `first`, that is named only once.
    pub fn refuse_unused(&mut self, first: usize, rule: &syntax::Rule, lowered: &Lowered) {
        let mut exists: Vec<VariableId> = lowered.rule.exists.clone();
        for action in actions(std::slice::from_ref(&lowered.rule)) {
            if let Action::For(repetition) = action {
                exists.extend(repetition.rules.iter().flat_map(|rule| &rule.exists));
            }
        }
        let mut unbound = mentioned_in(rule);
        unbound.retain(|name| name != "null" && name != "self" && lowered.scope.find(name).is_none());
        for (id, Variable { name, is_named, .. }) in self.program.variables.iter().skip(first) {
            if !is_named || self.mentions[id] != 1 || exists.contains(&id) || name.to_string().starts_with('_') {
                continue;
            }
            let message = format!("`{name}` is bound, but never used");
            if let Some(slip) = unbound.iter().find(|slip| is_near(slip, name)) {
                let message = format!("nothing gives `{slip}` a value, and {message}");
                self.errors.add(slip, message, &format!("did you mean `{name}`?"));
                continue;
            }
            let mut others = lowered.scope.names();
            others.retain(|other| name != other);
            others.push("null".into());
            let help = "write `_` for a value that does not matter; if it is a link to follow, bind it with `exists` and use it";
            self.errors.unknown(name, message, help, &others);
        }
    }
}
