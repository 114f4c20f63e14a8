//! The user's expressions, as links or as data.

use super::state::Lowering;
use crate::typed::validate::mentions::{Mentions, Surroundings, bare, replaced, root_of_fields, ungrouped};
use crate::typed::validate::program::{Code, Comparison, ComparisonId, Kind, Nested, Operand, VariableId};
use crate::typed::validate::scope::{Scope, is_null, variable_name};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{BinOp, Expr, ExprBinary, ExprUnary, Ident, UnOp, ext::IdentExt, spanned::Spanned};

impl Lowering<'_, '_> {
    pub(super) fn code(&mut self, scope: &Scope, expression: &Expr) -> Code {
        let (Mentions { names, words, values, exits, .. }, faults) = (Mentions::of(expression), self.errors.count());
        for exit in exits {
            let help = "give the expression a value either way, as `is_some_and` does, or move it into a function";
            self.errors.add(&exit, format!("`{exit}` cannot leave a rule"), help);
        }
        values.iter().for_each(|value| self.refuse_field_of_location(scope, value));
        let mut mentions = Vec::new();
        for variable in names.iter().filter_map(|name| scope.find(name)) {
            self.mentions[variable] += 1;
            mentions.extend((!mentions.contains(&variable)).then_some(variable));
        }
        let in_macros: Vec<VariableId> = words.iter().filter_map(|word| scope.find(word)).collect();
        in_macros.iter().filter(|variable| !mentions.contains(variable)).for_each(|&unread| self.mentions[unread] += 1);
        let guessed = mentions.iter().copied().filter(|variable| in_macros.contains(variable)).collect();
        let is_ours = |value: &Expr| match root_of_fields(value) {
            Some(root) if root == "self" => bare(value).is_none(),
            Some(root) => scope.find(root).is_some(),
            None => false,
        };
        let (null, shown) =
            (names.into_iter().find(|name| name == "null"), values.into_iter().filter(is_ours).collect());
        let comparisons =
            if self.errors.count() == faults { self.nested(scope, expression, &mentions) } else { Vec::new() };
        Code { expression: expression.clone(), mentions, guessed, null, shown, comparisons }
    }

    /// The sides of a condition that compares locations, and whether they must be equal.
    pub(super) fn comparison(&mut self, scope: &Scope, condition: &Expr) -> Option<(Operand, Operand, bool)> {
        match ungrouped(condition) {
            Expr::Binary(ExprBinary { left, op: op @ (BinOp::Eq(_) | BinOp::Ne(_)), right, .. })
                if self.is_location(scope, left) || self.is_location(scope, right) =>
            {
                let sides = if is_null(left) { [right, left] } else { [left, right] };
                let [subject, other] = sides.map(|expression| self.link(scope, expression));
                Some((subject, other, matches!(op, BinOp::Eq(_))))
            }
            Expr::MethodCall(call) if call.args.is_empty() && self.is_location(scope, &call.receiver) => {
                let equal = match call.method.to_string().as_str() {
                    "is_null" | "is_none" => true,
                    "is_some" => false,
                    _ => return None,
                };
                Some((self.link(scope, &call.receiver), Operand::Null, equal))
            }
            Expr::Unary(ExprUnary { op: UnOp::Not(_), expr, .. }) => {
                self.comparison(scope, expr).map(|(subject, other, equal)| (subject, other, !equal))
            }
            _ => None,
        }
    }

    /// The comparisons in an expression that Rust's own `==` cannot make, since one side is a link and no location yet.
    fn nested(&mut self, scope: &Scope, expression: &Expr, mentions: &[VariableId]) -> Vec<ComparisonId> {
        let first = mentions.iter().copied().find(|&variable| self.program.variables[variable].is_location());
        let mut found = Vec::new();
        replaced(expression, |part, surroundings @ &Surroundings { ref shadowed, is_deferred }| {
            let sides = match part {
                Expr::Binary(ExprBinary { left, right, .. }) => vec![&**left, right],
                Expr::MethodCall(call) if call.method == "is_null" => vec![&*call.receiver],
                _ => return None,
            };
            let is_foreign = |side: &Expr| {
                variable_name(side).is_some_and(|name| shadowed.contains(&name.unraw()) || scope.find(name).is_none())
            };
            let is_location = |side: &&Expr| self.is_location(scope, side) && !is_foreign(side);
            let (locations, others): (Vec<&Expr>, Vec<&Expr>) = sides.into_iter().partition(is_location);
            let is_plain = |other: &&Expr| bare(other).is_some_and(|name| name == "None") || is_location(other);
            if locations.len() != 1 || others.iter().any(is_plain) || is_deferred && is_null(locations[0]) {
                return None;
            }
            let mut visible = scope.clone();
            shadowed.iter().for_each(|name| visible.remove(name));
            let subject = self.operand(&visible, locations[0]);
            let other = others.first().map_or(Operand::Null, |other| self.operand(&visible, other));
            let [subject, other] = if matches!(subject, Operand::Null) { [other, subject] } else { [subject, other] };
            let (tokens, equal) =
                (part.to_token_stream(), !matches!(part, Expr::Binary(it) if matches!(it.op, BinOp::Ne(_))));
            let anchor =
                first.filter(|_| is_null(locations[0])).unwrap_or_else(|| self.anchor([&subject, &other], &tokens));
            let comparison = Comparison { anchor, subject, other, equal };
            found.push(self.program.comparisons.push(Nested {
                comparison,
                tokens,
                surroundings: surroundings.clone(),
            }));
            Some(Expr::PLACEHOLDER)
        });
        found
    }

    /// The compiler would suggest to dereference the pointer.
    fn refuse_field_of_location(&mut self, scope: &Scope, value: &Expr) {
        let Some(root) = root_of_fields(value).filter(|_| bare(value).is_none()) else { return };
        if scope.find(root).is_some_and(|variable| self.program.variables[variable].is_location()) {
            let help =
                format!("name the field in the pattern of `{root} -> …`, or the whole node with `{root} -> node`");
            self.errors.add(value, format!("`{root}` is a location, which has no fields"), &help);
        }
    }

    pub(super) fn operand(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        match bare(expression).and_then(|name| scope.find(name)) {
            Some(variable) => {
                self.mentions[variable] += 1;
                Operand::Variable(variable, expression.span())
            }
            None if is_null(expression) => Operand::Null,
            None => Operand::Code(Box::new(self.code(scope, expression))),
        }
    }

    /// An operand where a location is expected. A lone name there can only be a variable.
    pub(super) fn link(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        if bare(expression).is_some_and(|name| name == "None") {
            return Operand::Null;
        }
        if let Some(name) = variable_name(expression).filter(|name| scope.find(name).is_none()) {
            let help = format!("make it a parameter, or bind it with `exists {name}.` and name it in a pattern");
            self.errors.unknown(name, format!("unknown variable `{name}`"), &help, &scope.names());
        }
        self.operand(scope, expression)
    }

    /// An operand where data is expected.
    pub(super) fn datum(&mut self, scope: &Scope, expression: &Expr) -> Operand {
        if is_null(expression) {
            self.errors.add(
                expression,
                "`null` is a location, but data is needed here",
                "for an `Option`, write `None`",
            );
        }
        self.operand(scope, expression)
    }

    pub(super) fn is_location(&self, scope: &Scope, expression: &Expr) -> bool {
        let variable = bare(expression).and_then(|name| scope.find(name));
        is_null(expression) || variable.is_some_and(|variable| self.program.variables[variable].is_location())
    }

    /// A variable with the type of two locations, of which one at least is a variable or null.
    pub(super) fn anchor(&mut self, sides: [&Operand; 2], tokens: &TokenStream) -> VariableId {
        let mut variables = sides.into_iter().filter_map(Operand::variable);
        if let Some(location) = variables.clone().find(|&variable| self.program.variables[variable].is_location()) {
            return location;
        }
        let anchor = self.variable(&Ident::new("null", tokens.span()), false, Kind::Location(None));
        self.program.variables[anchor].position =
            variables.find_map(|field| self.program.variables[field].position.clone());
        anchor
    }
}
