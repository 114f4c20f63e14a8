//! The path to a link, as a violation will name it: where it starts, and what it adds.

use super::ops::Path;
use crate::parse::text::text;
use crate::typed::validate::mentions::{bare, ungrouped};
use crate::typed::validate::program::{Code, Program, VariableId};
use syn::{Expr, Ident, UnOp, ext::IdentExt};

/// Methods that say nothing about where a link lies.
const TRANSPARENT: &str = "as_deref as_ptr as_ref as_slice borrow cast clone cloned copied enumerate expect into_iter iter \
    load lock read unwrap upgrade values zip take assume_init_ref";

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
        Expr::MethodCall(call) if TRANSPARENT.split(' ').any(|name| call.method == name) => chain(&call.receiver),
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

pub fn step(from: Option<VariableId>, label: String) -> Path {
    Path { from, label, index: None }
}

/// The path to a variable. Data that has none of its own hangs from the rule's node, which is `here`.
pub fn of_variable(program: &Program<'_>, id: VariableId, here: VariableId) -> Path {
    let variable = &program.variables[id];
    match &variable.position {
        _ if variable.is_location() => step(Some(id), String::new()),
        Some(position) => step(Some(position.base), position.label.clone()),
        None => step(Some(here), format!(".{}", variable.name.unraw())),
    }
}

fn of_chain(program: &Program<'_>, code: &Code, here: VariableId) -> Option<Path> {
    let Chain { root, steps, index } = chain(&code.expression)?;
    let named = |name: &Ident| code.mentions.iter().copied().find(|&id| program.variables[id].name == *name);
    let Path { from, label, .. } =
        named(root).map_or_else(|| step(None, root.to_string()), |variable| of_variable(program, variable, here));
    let index = index.and_then(|(name, base)| Some((named(name)?, label.clone() + &base)));
    Some(Path {
        from,
        label: label + &steps,
        index: index.filter(|&(index, _)| !program.variables[index].is_location()),
    })
}

/// The path to the value of an expression. A link that is computed from a field lies in that field.
pub fn of_link(program: &Program<'_>, code: &Code, here: VariableId) -> Path {
    // A key that is computed from another, as in a binary heap, leads to some other node.
    let is_pointer =
        |&&id: &&VariableId| program.variables[id].location().is_some_and(|it| program.locations[it].key.is_none());
    let fields: Vec<&VariableId> =
        code.mentions.iter().filter(|&&id| program.variables[id].position.is_some()).collect();
    let source = || match fields[..] {
        [] => Some(of_variable(program, *code.mentions.iter().find(is_pointer)?, here)),
        [&field] => Some(of_variable(program, field, here)),
        _ => Some(step(Some(here), format!(".({})", text(&code.expression)))),
    };
    of_chain(program, code, here).or_else(source).unwrap_or_else(|| step(None, text(&code.expression)))
}

/// The path to what a `for` ranges over.
pub fn of_collection(program: &Program<'_>, code: &Code, here: VariableId) -> Path {
    of_chain(program, code, here).unwrap_or_else(|| step(None, format!("({})", text(&code.expression))))
}
