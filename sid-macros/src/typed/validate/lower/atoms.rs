//! Cells and calls.

use super::state::{Draft, Lowering};
use crate::typed::parse::syntax::Atom;
use crate::typed::validate::mentions::{bare, ungrouped};
use crate::typed::validate::pattern::{self, Occurrence};
use crate::typed::validate::program::{Action, Call, Invoke, Kind, Operand, Position, Variable, VariableId};
use crate::typed::validate::schedule::{Equation, Item, Work};
use crate::typed::validate::scope::Scope;
use quote::ToTokens;
use syn::{Expr, Ident, Pat, spanned::Spanned};

impl Lowering<'_, '_> {
    pub(super) fn cell(&mut self, draft: &mut Draft, atom: &Atom, written: &Expr, pattern: &Pat) {
        self.refuse_variables_in_macros(&draft.scope, pattern);
        let link = self.link(&draft.scope, written);
        let source =
            link.variable().filter(|&variable| self.program.variables[variable].is_location()).unwrap_or_else(|| {
                let source = self.variable(&Ident::new("node", written.span()), false, Kind::Location(None));
                draft.add(Action::Give(source, link), written.to_token_stream());
                source
            });
        let (mut equations, mut errors) = (Vec::new(), Vec::new());
        let mut bind = |Occurrence { name, label, member, tokens }| {
            let field = self.variable(&name, false, Kind::Field);
            self.program.variables[field].position = Some(Position { base: source, label, member });
            let left = draft.scope.find(&name).map_or(Operand::Null, |named| Operand::Variable(named, name.span()));
            left.mentions().iter().for_each(|&named| self.mentions[named] += 1);
            let right = Operand::Variable(field, name.span());
            let is_link = left.variable().is_none_or(|named| self.program.variables[named].is_location());
            let anchor = is_link.then(|| self.anchor([&left, &right], &name.to_token_stream()));
            equations.push(Item {
                work: Work::Equation(Equation { left, right, anchor, binds: true, output: None }),
                tokens,
            });
            field
        };
        let cell = pattern::cell(source, pattern, &mut bind, &mut errors);
        self.errors.extend(errors);
        draft.add(Action::Cell(cell), atom.tokens.clone());
        draft.items.extend(equations);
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
            let help = "call a predicate of another `impl` block as a method, as in `self.part.valid()`; Rust functions go in conditions";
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
            let kind = kind.clone();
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

    /// Only the compiler knows the method, so all that goes in and out is data.
    pub(super) fn invoke(
        &mut self,
        draft: &mut Draft,
        atom: &Atom,
        (receiver, method): (&Expr, &Ident),
        arguments: &[Expr],
        results: &[Expr],
    ) {
        if let Some(name) = bare(receiver).filter(|_| self.is_location(&draft.scope, receiver)) {
            let help = format!("name its node, as in `{name} -> node * node.{method}()`");
            self.errors.add(name, format!("`{name}` is a location, which has no methods"), &help);
        }
        let receiver = self.code(&draft.scope, receiver);
        let inputs = arguments.iter().map(|argument| self.datum(&draft.scope, argument)).collect();
        let (mut outputs, mut equations) = (Vec::new(), Vec::new());
        for (position, result) in results.iter().enumerate() {
            let name = if results.len() == 1 { "output".into() } else { format!("output_{position}") };
            let name = Ident::new(&name, result.span());
            let output = self.variable(&name, false, Kind::Data(None));
            outputs.push(output);
            if !matches!(ungrouped(result), Expr::Infer(_)) {
                let (left, right) = (self.operand(&draft.scope, result), Operand::Variable(output, result.span()));
                let is_link = self.is_location(&draft.scope, result);
                let anchor = is_link.then(|| self.anchor([&left, &right], &atom.tokens));
                let equation = Equation { left, right, anchor, binds: true, output: Some(name) };
                equations.push(Item { work: Work::Equation(equation), tokens: atom.tokens.clone() });
            }
        }
        let call = Invoke { receiver, method: method.clone(), inputs, outputs };
        draft.add(Action::Invoke(Box::new(call)), atom.tokens.clone());
        draft.items.extend(equations);
    }
}
