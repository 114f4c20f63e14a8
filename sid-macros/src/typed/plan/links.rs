//! Operands as locations. How an expression is spelt only chooses which borrow the compiler is asked to prove.

use super::builder::{Builder, Cursor};
use super::model::Fault;
use super::ops::{Access, Link, Nested, Op, Path, Purpose, Source};
use super::paths;
use crate::parse::text::text;
use crate::typed::validate::mentions::{bare, ungrouped};
use crate::typed::validate::program::{self, Code, Comparison, Kind, LocationId, Operand, Program, VariableId};
use syn::{Expr, Ident, UnOp, spanned::Spanned};

/// The name at the root of a place such as `self.a[i].b`.
fn root_of_place(expression: &Expr) -> Option<&Ident> {
    match ungrouped(expression) {
        Expr::Field(field) => root_of_place(&field.base),
        Expr::Index(index) => root_of_place(&index.expr),
        Expr::Paren(inner) => root_of_place(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => root_of_place(&inner.expr),
        other => bare(other),
    }
}

/// Whether an expression is a place in `self` or in a node.
fn is_place(program: &Program<'_>, code: &Code) -> bool {
    let mut fields = code.mentions.iter().map(|&id| &program.variables[id]).filter(|it| it.is_field());
    let lasts = |root: &Ident| root == "self" || fields.any(|field| field.name == *root);
    bare(&code.expression).is_none() && root_of_place(&code.expression).is_some_and(lasts)
}

/// The link that gives `target` its value.
pub fn link<'a>(
    builder: &mut Builder<'a>,
    target: VariableId,
    source: Source<'a>,
    path: Path,
    at: &Cursor,
) -> Link<'a> {
    let variable = &builder.variables[target];
    let is_safe = variable.location().is_some_and(|location| builder.program.locations[location].vouched.is_none());
    let access = match source {
        _ if variable.is_followed && !builder.is_guarded => Access::Unguarded,
        // A raw pointer in a pattern most likely lacks its `unsafe location`.
        Source::Field(_) => Access::Guarded,
        _ if is_safe && !variable.is_followed => Access::Compared,
        _ => Access::Guarded,
    };
    Link { target, source, access, purpose: Purpose::Rule, owner: None, path, site: builder.site(at, Fault::NoNode) }
}

/// Gives a location the value of an operand.
pub fn give<'a>(builder: &mut Builder<'a>, target: VariableId, value: &'a Operand, at: &Cursor, ops: &mut Vec<Op<'a>>) {
    let program = builder.program;
    let (source, mut path) = match value {
        Operand::Null => return ops.push(Op::Copy(target, None)),
        &Operand::Variable(id, _) => match program.variables[id].kind {
            Kind::Location(location) if location == builder.variables[target].location() => {
                return ops.push(Op::Copy(target, Some(id)));
            }
            Kind::Field => (Source::Field(id), paths::of_variable(builder, id, at.here)),
            _ => (Source::Variable(id), paths::of_variable(builder, id, at.here)),
        },
        Operand::Code(code) if is_place(program, code) => (Source::Place(code), paths::of_link(builder, code, at.here)),
        Operand::Code(code) => (Source::Temporary(code), paths::of_link(builder, code, at.here)),
    };
    // A node that is its own link would have the path of the node before.
    if path.label.is_empty() && matches!(source, Source::Field(_)) {
        path.label.push('*');
    }
    // The index is read before the expression can move it.
    if path.index.is_some() {
        let element = builder.variable("element", at.tokens.span(), Kind::Place);
        ops.push(Op::Path(element, std::mem::replace(&mut path, paths::step(element, String::new()))));
    }
    ops.push(Op::Link(link(builder, target, source, path, at)));
}

/// A place that has the path to a part of some code.
pub fn place<'a>(
    builder: &mut Builder<'a>,
    code: &Code,
    part: &Expr,
    at: &Cursor,
    ops: &mut Vec<Op<'a>>,
) -> VariableId {
    let place = builder.variable("receiver", at.tokens.span(), Kind::Place);
    ops.push(Op::Path(place, paths::of_value(builder, code, part, at.here)));
    place
}

/// A variable that holds an operand as a location of this type.
pub fn location<'a>(
    builder: &mut Builder<'a>,
    value: &'a Operand,
    (location, is_followed): (LocationId, bool),
    at: &Cursor,
    ops: &mut Vec<Op<'a>>,
) -> VariableId {
    value.variable().filter(|&variable| builder.variables[variable].location() == Some(location)).unwrap_or_else(|| {
        let span = if let Operand::Variable(_, span) = value { *span } else { at.tokens.span() };
        let target = builder.location(span, location, is_followed);
        give(builder, target, value, at, ops);
        target
    })
}

/// A comparison of locations that is a part of an expression, unless it is left to Rust.
pub fn nested<'a>(builder: &mut Builder<'a>, it: &'a program::Nested, at: &Cursor) -> Option<Nested<'a>> {
    let Comparison { anchor, subject, other, .. } = &it.comparison;
    let (id, mut ops) = (builder.program.location_of(*anchor), Vec::new());
    if it.surroundings.is_deferred {
        let is_plain = builder.program.locations[id].key.is_some() || matches!(other, Operand::Null);
        return (!is_plain).then_some(Nested::Addressed(*anchor, other));
    }
    let [left, right] = [subject, other]
        .map(|side| (!matches!(side, Operand::Null)).then(|| location(builder, side, (id, false), at, &mut ops)));
    ops.retain(|op| !matches!(op, Op::Path(..)));
    for op in &mut ops {
        let Op::Link(link) = op else { continue };
        if let Source::Temporary(code) = link.source {
            link.source = Source::Typed(code);
        }
        let name = match link.source {
            Source::Place(code) | Source::Temporary(code) | Source::Typed(code) => text(&code.expression),
            other => String::from_iter(other.mentions().iter().map(|&id| builder.variables[id].name.to_string())),
        };
        (link.purpose, link.path) = (Purpose::Clause, paths::start(None, name));
    }
    Some(Nested::Linked(ops, left?, right))
}

/// The `cell.borrow()` that the items of `iterable` are lent from, by the number of [steps](lender) to it.
/// A loop is left for each call, so that borrow has to outlast the expression.
pub fn borrow_in(iterable: &Expr) -> Option<usize> {
    let (mut expression, mut is_lent, mut depth) = (&mut iterable.clone(), false, 0);
    loop {
        match &*expression {
            Expr::MethodCall(call) if call.method == "borrow" && call.args.is_empty() => {
                return is_lent.then_some(depth);
            }
            Expr::MethodCall(call) if call.method == "collect" => return None,
            Expr::MethodCall(call) => is_lent = ["iter", "values", "keys"].iter().any(|name| call.method == name),
            other => is_lent |= matches!(other, Expr::Reference(_)),
        }
        (expression, depth) = (lender(expression)?, depth + 1);
    }
}

/// The part of an expression that it may borrow from.
pub fn lender(expression: &mut Expr) -> Option<&mut Expr> {
    match expression {
        Expr::MethodCall(call) => Some(&mut call.receiver),
        Expr::Reference(inner) => Some(&mut inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => Some(&mut inner.expr),
        Expr::Index(index) => Some(&mut index.expr),
        Expr::Field(field) => Some(&mut field.base),
        Expr::Paren(inner) => Some(&mut inner.expr),
        Expr::Group(inner) => Some(&mut inner.expr),
        _ => None,
    }
}
