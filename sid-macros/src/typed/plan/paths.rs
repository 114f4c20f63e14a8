//! The path to a link, as a violation will name it: where it starts, and what it adds.

use super::builder::Builder;
use super::ops::Path;
use crate::parse::text::text;
use crate::typed::validate::mentions::{bare, ungrouped};
use crate::typed::validate::program::{Code, VariableId};
use syn::{Expr, ExprMethodCall, Ident, Pat, UnOp, ext::IdentExt};

/// Methods that say nothing about where a link lies.
const TRANSPARENT: &str = "as_deref as_ptr as_ref as_slice borrow cast clone cloned copied enumerate expect into_iter iter \
    load lock read unwrap upgrade take assume_init_ref";
/// Methods that give an iterator.
const ITERATORS: &str = "into_iter iter keys values chunks chunks_exact windows";

/// A name, and the fields, indices and method calls after it.
#[derive(Clone)]
struct Chain<'a> {
    root: &'a Ident,
    steps: String,
    /// A variable that is the last index, or the one argument of the last call, and the steps without it.
    index: Option<(&'a Ident, String)>,
    /// If it is an iterator, the calls at its end that `steps` leave out, and whether its items are those of `steps`.
    iterator: Option<(String, bool)>,
}

fn then<'a>(base: &'a Expr, step: &str) -> Option<Chain<'a>> {
    chain(base).map(|Chain { root, steps, .. }| Chain { root, steps: steps + step, index: None, iterator: None })
}

fn after_call(call: &ExprMethodCall) -> Option<Chain<'_>> {
    let is_among = |names: &str| names.split(' ').any(|name| call.method == name);
    let (base, written) = (chain(&call.receiver)?, format!(".{}({})", call.method, text(&call.args)));
    let iterator = base.iterator.clone().or_else(|| is_among(ITERATORS).then(|| (String::new(), true)));
    if is_among(TRANSPARENT) || call.method == "get" && call.args.is_empty() {
        return Some(Chain { iterator: iterator.map(|(skipped, is_direct)| (skipped + &written, is_direct)), ..base });
    }
    let steps = base.steps + iterator.as_ref().map_or("", |(skipped, _)| skipped);
    let only = call.args.first().filter(|_| call.args.len() == 1).and_then(bare);
    let accessor = if call.method == "get" { String::new() } else { format!(".{}(", call.method) };
    let index = only.map(|name| (name, steps.clone() + &accessor));
    Some(Chain { root: base.root, steps: steps + &written, index, iterator: iterator.map(|_| (String::new(), false)) })
}

fn chain(expression: &Expr) -> Option<Chain<'_>> {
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
        Expr::MethodCall(call) => after_call(call),
        other => bare(other).map(|root| Chain { root, steps: String::new(), index: None, iterator: None }),
    }
}

pub fn step(from: VariableId, label: String) -> Path {
    Path { from: Some(from), is_start: false, label, index: None }
}

/// An expression that is no part of any node, but may belong to the one at `here`.
pub fn start(here: Option<VariableId>, label: String) -> Path {
    Path { from: here, is_start: true, label, index: None }
}

/// `path`, and then the label of a name in a pattern. What counts from the end of a tuple has none in Rust.
pub fn within(path: Path, label: &str) -> Option<Path> {
    let label = label.replace("[len - 1]", ".last()");
    let is_rust = !label.contains(" - ") && !label.replace("..]", "").contains("..");
    let index = path.index.filter(|_| label.is_empty());
    is_rust.then(|| Path { label: path.label + &label, index, ..path })
}

/// The path to a variable. Data that has none stands for itself.
pub fn of_variable(builder: &Builder<'_>, id: VariableId, here: VariableId) -> Path {
    let variable = &builder.variables[id];
    let known = match &variable.position {
        _ if builder.has_path(id) => Some(step(id, String::new())),
        Some(position) => within(step(position.base, String::new()), &position.label),
        None => builder.origins.iter().rfind(|(datum, _)| *datum == id).map(|(_, path)| path.clone()),
    };
    known.unwrap_or_else(|| start(Some(here), variable.name.unraw().to_string()))
}

/// The path to a place or to what a method gives, and whether that is an iterator over something else than its items.
fn of_chain(builder: &Builder<'_>, code: &Code, expression: &Expr, here: VariableId) -> Option<(Path, bool)> {
    let Chain { root, steps, index, iterator } = chain(expression)?;
    let named = |name: &Ident| code.mentions.iter().copied().find(|&id| builder.variables[id].name == *name);
    let base =
        named(root).map_or_else(|| start(None, root.to_string()), |variable| of_variable(builder, variable, here));
    let index = index.and_then(|(name, collection)| Some((named(name)?, base.label.clone() + &collection)));
    let index = index.filter(|&(index, _)| !builder.variables[index].is_location());
    Some((Path { label: base.label + &steps, index, ..base }, iterator.is_some_and(|(_, is_direct)| !is_direct)))
}

/// The path to data that is taken from a place. Its index may have been moved by the time that it is a link.
pub fn of_datum(builder: &Builder<'_>, code: &Code, here: VariableId) -> Option<Path> {
    of_chain(builder, code, &code.expression, here).map(|(path, _)| Path { index: None, ..path })
}

/// The path to the value of a part of some code. A link that is computed from a field lies in that field.
pub fn of_value(builder: &Builder<'_>, code: &Code, expression: &Expr, here: VariableId) -> Path {
    let (program, alone) = (builder.program, |here| start(here, text(expression)));
    // A key that is computed from another, as in a binary heap, leads to some other node.
    let is_pointer =
        |&&id: &&VariableId| program.variables[id].location().is_some_and(|it| program.locations[it].key.is_none());
    let fields: Vec<&VariableId> =
        code.mentions.iter().filter(|&&id| program.variables[id].position.is_some()).collect();
    let source = || match fields[..] {
        [] => code
            .mentions
            .iter()
            .find(is_pointer)
            .map_or_else(|| alone(Some(here)), |&id| of_variable(builder, id, here)),
        [&field] => of_variable(builder, field, here),
        _ => alone(Some(here)),
    };
    of_chain(builder, code, expression, here).map_or_else(source, |(path, _)| path)
}

pub fn of_link(builder: &Builder<'_>, code: &Code, here: VariableId) -> Path {
    of_value(builder, code, &code.expression, here)
}

/// The path to what a `for` ranges over.
pub fn of_collection(builder: &Builder<'_>, code: &Code, pattern: &Pat, here: VariableId) -> Path {
    let written = text(&code.expression);
    // In a map, an index would read as a key.
    let may_be_map = matches!(pattern, Pat::Tuple(_)) && !written.contains("enumerate");
    match (of_chain(builder, code, &code.expression, here), ungrouped(&code.expression)) {
        (Some((path, true)), _) => Path { label: path.label + ".nth(", index: None, ..path },
        (Some((path, false)), _) if may_be_map => Path { label: path.label + ".iter().nth(", index: None, ..path },
        (Some((path, false)), _) => path,
        (None, Expr::Range(_)) => start(Some(here), format!("({written}).nth(")),
        (None, Expr::MethodCall(_)) => start(Some(here), written + ".nth("),
        (None, _) => start(Some(here), written),
    }
}
