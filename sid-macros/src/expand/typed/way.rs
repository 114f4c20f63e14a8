//! The way to a link, as a violation will name it: where it starts, and what it adds to that path.

use super::Context;
use crate::parse::text::text;
use crate::validate::typed::mentions::{bare, ungrouped};
use crate::validate::typed::program::{Code, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, UnOp, ext::IdentExt};

/// Methods that say nothing about where a link lies.
const TRANSPARENT: [&str; 22] = [
    "as_deref",
    "as_ptr",
    "as_ref",
    "as_slice",
    "borrow",
    "cast",
    "clone",
    "cloned",
    "copied",
    "enumerate",
    "expect",
    "into_iter",
    "iter",
    "load",
    "lock",
    "read",
    "unwrap",
    "upgrade",
    "values",
    "zip",
    "take",
    "assume_init_ref",
];

/// A step to a link.
pub struct Way {
    /// The expression for where the step starts.
    pub from: TokenStream,
    pub label: String,
}

/// A name, and the fields, indices and method calls after it.
struct Chain<'a> {
    root: &'a Ident,
    steps: String,
    /// A variable that is the last index, or the one argument of the last call, and the steps without it.
    index: Option<(&'a Ident, String)>,
}

fn chain(expression: &Expr) -> Option<Chain<'_>> {
    fn then<'a>(base: &'a Expr, step: &str) -> Option<Chain<'a>> {
        chain(base).map(|Chain { root, steps, .. }| Chain { root, steps: steps + step, index: None })
    }
    match ungrouped(expression) {
        Expr::Paren(inner) => chain(&inner.expr),
        Expr::Reference(inner) => chain(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => chain(&inner.expr),
        Expr::Field(field) => then(&field.base, &format!(".{}", text(&field.member))),
        Expr::Index(index) if matches!(ungrouped(&index.index), Expr::Range(range) if range.start.is_none()) => {
            chain(&index.expr)
        }
        Expr::Index(index) => {
            let exact = bare(&index.index).zip(chain(&index.expr).map(|base| base.steps));
            Some(Chain { index: exact, ..then(&index.expr, &format!("[{}]", text(&index.index)))? })
        }
        Expr::MethodCall(call) if TRANSPARENT.iter().any(|name| call.method == name) => chain(&call.receiver),
        Expr::MethodCall(call) if call.method == "get" && call.args.is_empty() => chain(&call.receiver),
        Expr::MethodCall(call) => {
            let only = call.args.first().filter(|_| call.args.len() == 1).and_then(bare);
            let accessor = if call.method == "get" { String::new() } else { format!(".{}", call.method) };
            let exact = only.zip(chain(&call.receiver).map(|base| base.steps + &accessor));
            Some(Chain { index: exact, ..then(&call.receiver, &format!(".{}({})", call.method, text(&call.args)))? })
        }
        other => bare(other).map(|root| Chain { root, steps: String::new(), index: None }),
    }
}

impl Context<'_> {
    /// The way to a variable. Data that has none of its own hangs from the rule's node, which is `here`.
    pub(super) fn way_of_variable(&self, id: VariableId, here: VariableId) -> Way {
        let variable = &self.program.variables[id];
        let (base, label) = match &variable.provenance {
            _ if variable.is_location() => (id, String::new()),
            Some(provenance) => (provenance.base, provenance.label.clone()),
            None => (here, format!(".{}", variable.name.unraw())),
        };
        let from = self.way(base);
        Way { from: quote!(#from), label }
    }

    fn way_of_chain(&self, code: &Code, here: VariableId) -> Option<Way> {
        let Chain { root, steps, index } = chain(&code.expression)?;
        let named = |name: &Ident| code.mentions.iter().copied().find(|&id| self.program.variables[id].name == *name);
        let Way { from, label } = match named(root) {
            Some(variable) => self.way_of_variable(variable, here),
            None => Way { from: quote!(__Pass::NOWHERE), label: root.to_string() },
        };
        let index = index.and_then(|(name, base)| Some((named(name)?, base)));
        let Some((index, base)) = index.filter(|&(index, _)| !self.program.variables[index].is_location()) else {
            return Some(Way { from, label: label + &steps });
        };
        let (shown, base, whole) = (self.text_of(&self.value(index)), label.clone() + &base, label + &steps);
        Some(Way { from: quote!(pass.index(#from, &#base, #shown, &#whole)), label: String::new() })
    }

    /// The way to the value of an expression. A link that is computed from a field lies in that field.
    pub(super) fn way_of_link(&self, code: &Code, here: VariableId) -> Way {
        let has_way = |&&id: &&VariableId| {
            let variable = &self.program.variables[id];
            // A key that is computed from another, as in a binary heap, leads to some other node.
            variable.provenance.is_some() || variable.location().is_some_and(|location| !self.is_key(location))
        };
        let is_field = |&&id: &&VariableId| self.program.variables[id].provenance.is_some();
        let source = || match code.mentions.iter().filter(is_field).count() {
            0 | 1 => {
                let variable = code.mentions.iter().find(is_field).or(code.mentions.iter().find(has_way))?;
                Some(self.way_of_variable(*variable, here))
            }
            _ => {
                Some(Way { label: format!(".({})", text(&code.expression)), from: self.way(here).into_token_stream() })
            }
        };
        self.way_of_chain(code, here)
            .or_else(source)
            .unwrap_or_else(|| Way { from: quote!(__Pass::NOWHERE), label: text(&code.expression) })
    }

    /// The way to what a `for` ranges over.
    pub(super) fn way_of_collection(&self, code: &Code, here: VariableId) -> Way {
        let anywhere = || Way { from: quote!(__Pass::NOWHERE), label: format!("({})", text(&code.expression)) };
        self.way_of_chain(code, here).unwrap_or_else(anywhere)
    }

    /// The expression for the way to a clause of a location type.
    pub(super) fn root_way(&self, expression: &Expr) -> TokenStream {
        let label = text(expression);
        quote!(pass.step(__Pass::NOWHERE, &#label))
    }
}
