//! The variables of the first state, and what the steps may do with them. The compiler refuses a wrong guess.

use super::parse::Block;
use crate::typed::validate::macros;
use crate::typed::validate::mentions::{Mentions, bare, bindings, ungrouped};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident, Local, Pat};

pub struct Variable {
    pub name: Ident,
    /// The position of its `let`.
    pub origin: usize,
    /// Whether a step or a check mentions it. If not, it is hashed once, before a later `let` can move it.
    pub is_used: bool,
    /// Whether it is surely still there when the `let`s are done.
    pub remains: bool,
    /// Whether its `let` may leave a part of its type to the steps.
    pub is_inferred: bool,
}

fn mentions(expression: &Expr, name: &Ident) -> bool {
    Mentions::of(expression).names.contains(name)
}

/// What an expression does with one variable.
struct Uses<'a> {
    name: &'a Ident,
    is_assigned: bool,
    /// Whether it stands anywhere but after a `&`, before `.clone()` or before `=`.
    may_move: bool,
    /// How many values its methods are given, or it is assigned.
    values: usize,
}

impl VisitMut for Uses<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let is_it = |expression: &Expr| bare(expression) == Some(self.name);
        match expression {
            Expr::Reference(borrow) if is_it(&borrow.expr) => {}
            Expr::MethodCall(call) if is_it(&call.receiver) && call.method == "clone" => {}
            Expr::MethodCall(call) if is_it(&call.receiver) => {
                self.values +=
                    call.args.iter().filter(|argument| !matches!(ungrouped(argument), Expr::Reference(_))).count();
                visit_mut::visit_expr_method_call_mut(self, call);
            }
            Expr::Assign(assignment)
                if is_it(&assignment.left)
                    || matches!(&*assignment.left, Expr::Tuple(all) if all.elems.iter().any(is_it)) =>
            {
                self.is_assigned = true;
                self.values += usize::from(!mentions(&assignment.right, self.name));
                self.visit_expr_mut(&mut assignment.right);
            }
            _ if is_it(expression) => self.may_move = true,
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut syn::Macro) {
        macros::arguments(invocation).iter_mut().for_each(|argument| self.visit_expr_mut(argument));
    }
}

fn uses<'a>(expression: &Expr, name: &'a Ident) -> Uses<'a> {
    let mut uses = Uses { name, is_assigned: false, may_move: false, values: 0 };
    uses.visit_expr_mut(&mut expression.clone());
    uses
}

impl Variable {
    /// Whether a step may move it out and put another in its place, as `list = list.tail()` does.
    pub fn is_replaced_by(&self, step: &Expr) -> bool {
        let Uses { is_assigned, may_move, .. } = uses(step, &self.name);
        is_assigned && may_move
    }

    /// How many values a step passes to it, if it mentions it.
    pub fn passed_by(&self, step: &Expr) -> Option<usize> {
        mentions(step, &self.name).then(|| uses(step, &self.name).values)
    }
}

/// Whether a `let` has no type or turbofish, or one with a `_` in it.
fn leaves_type_open(local: &Local) -> bool {
    let code = local.to_token_stream().to_string();
    let has_type = matches!(local.pat, Pat::Type(_)) || code.replace(' ', "").contains("::<");
    !has_type || macros::words(local.to_token_stream()).iter().any(|word| word == "_")
}

/// The variables that no later `let` hides, in the order of their `let`s.
pub fn of(block: &Block) -> Vec<Variable> {
    let mut variables: Vec<Variable> = Vec::new();
    for (origin, local) in block.lets.iter().enumerate() {
        for name in bindings(&local.pat) {
            variables.retain(|earlier| earlier.name != name);
            let is_used =
                block.steps.iter().chain(&block.invariants).chain(&block.observed).any(|it| mentions(it, &name));
            let mut later = block.lets[origin + 1..].iter().flat_map(|later| &later.init);
            let remains = is_used || !later.any(|init| uses(&init.expr, &name).may_move);
            variables.push(Variable {
                name,
                origin,
                is_used,
                remains,
                is_inferred: is_used && leaves_type_open(local),
            });
        }
    }
    variables
}
