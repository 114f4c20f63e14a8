//! Conditions on data, and what a message shows of each.

use super::builder::{Builder, Cursor};
use super::lifetimes::is_reference;
use super::model::Fault;
use super::ops::{Condition, Form, Op, Same, Shown, Side, Test};
use super::{links, paths};
use crate::parse::text::text;
use crate::typed::validate::mentions::{is_variable, ungrouped};
use crate::typed::validate::pattern;
use crate::typed::validate::program::{Code, Kind, Operand, Program, VariableId};
use quote::ToTokens;
use syn::{BinOp, Expr, ExprBinary, ExprUnary, Ident, Lit, Pat, UnOp};

fn shown<'a>(codes: impl IntoIterator<Item = &'a Code>) -> Vec<Shown<'a>> {
    let mut all: Vec<Shown<'a>> = Vec::new();
    for value in codes.into_iter().flat_map(|code| &code.shown) {
        let name = text(value);
        all.extend(all.iter().all(|(other, _)| *other != name).then_some((name, value)));
    }
    all
}

fn is_computed(side: &Expr) -> bool {
    match ungrouped(side) {
        Expr::Paren(inner) => is_computed(&inner.expr),
        Expr::Reference(inner) => is_computed(&inner.expr),
        Expr::Unary(inner) => is_computed(&inner.expr),
        Expr::Index(all) if matches!(&*all.index, Expr::Range(it) if it.start.is_none() && it.end.is_none()) => {
            is_computed(&all.expr)
        }
        Expr::Call(call) => match &*call.func {
            Expr::Path(function) => function.path.segments.last().is_some_and(|last| is_variable(&last.ident)),
            _ => true,
        },
        Expr::Path(_) | Expr::Lit(_) | Expr::Array(_) | Expr::Tuple(_) | Expr::Struct(_) => false,
        _ => true,
    }
}

/// The place of the receiver, if an expression may be a call of a method of `sid!`.
fn receiver<'a>(
    builder: &mut Builder<'a>,
    code: &Code,
    call: &Expr,
    at: &Cursor,
    ops: &mut Vec<Op<'a>>,
) -> Option<VariableId> {
    let Expr::MethodCall(call) = ungrouped(call) else { return None };
    Some(links::place(builder, code, &call.receiver, at, ops))
}

/// A comparison of computed values is taken apart so that a message can show them, as `assert_eq!` does. One
/// with a literal is explained by its variables, if it is the whole condition.
fn condition<'a>(
    builder: &mut Builder<'a>,
    code: &'a Code,
    part: &'a Expr,
    at: &Cursor,
    ops: &mut Vec<Op<'a>>,
) -> Condition<'a> {
    use BinOp::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
    let compares_locations = code
        .comparisons
        .iter()
        .any(|&id| builder.program.comparisons[id].tokens.to_string() == ungrouped(part).to_token_stream().to_string());
    let mut inner = |part: &'a Expr| condition(builder, code, part, at, ops);
    let taken = match ungrouped(part) {
        _ if compares_locations => None,
        Expr::Paren(group) => Some(inner(&group.expr)).filter(|it| !matches!(it, Condition::Plain(_))),
        Expr::Unary(ExprUnary { op: UnOp::Not(_), expr, .. }) => {
            Some(inner(expr)).filter(|it| !matches!(it, Condition::Plain(_))).map(|it| Condition::Not(Box::new(it)))
        }
        Expr::Binary(ExprBinary { left, op: op @ (And(_) | Or(_)), right, .. }) => {
            let both = [inner(left), inner(right)];
            (!both.iter().all(|it| matches!(it, Condition::Plain(_)))).then(|| Condition::Both(op, Box::new(both)))
        }
        Expr::Binary(it @ ExprBinary { left, op: Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_), right, .. }) => {
            let is_shown = |side: &Expr| code.shown.iter().any(|shown| text(shown) == text(side));
            let names = [left, right].map(|side| (is_computed(side) && !is_shown(side)).then(|| text(side)));
            let has_literal = [left, right].iter().any(|side| matches!(ungrouped(side), Expr::Lit(_)));
            let is_spare = has_literal && std::ptr::eq(part, &code.expression);
            names.iter().any(Option::is_some).then_some(Condition::Comparison(it, names, is_spare))
        }
        Expr::MethodCall(call) if call.method == "is_ok" && call.args.is_empty() => {
            receiver(builder, code, &call.receiver, at, ops).map(|place| Condition::Verdict(call, place))
        }
        _ => None,
    };
    taken.unwrap_or(Condition::Plain(part))
}

/// A condition, or with a pattern a `let` that binds these variables.
pub fn test<'a>(
    builder: &mut Builder<'a>,
    code: &'a Code,
    binding: Option<(&'a Pat, &'a [VariableId])>,
    at: &Cursor,
    ops: &mut Vec<Op<'a>>,
) {
    let form = match binding {
        None => Form::Condition(condition(builder, code, &code.expression, at, ops)),
        Some((pattern, bound)) => {
            let origin = paths::of_datum(builder, code, at.here);
            for (name, label) in pattern::labels(pattern) {
                let variable = bound.iter().copied().find(|&id| builder.variables[id].name == name);
                builder.origins.extend(variable.zip(origin.clone().and_then(|path| paths::within(path, &label))));
            }
            let is_ok = pattern::top(pattern).is_some_and(|path| path.is_ident("Ok"));
            Form::Let(pattern, bound, is_ok.then(|| receiver(builder, code, &code.expression, at, ops)).flatten())
        }
    };
    ops.push(Op::Test(Test { code, form, shown: shown([code]), here: at.here, site: builder.site(at, Fault::False) }));
}

/// An output that is named in a pattern is a clone of the field.
pub fn give<'a>(program: &Program<'_>, target: VariableId, value: &'a Operand) -> Op<'a> {
    let is_field = value.variable().is_some_and(|source| program.variables[source].is_field());
    let clones = is_field && matches!(&program.variables[target].kind, Kind::Data(Some(ty)) if !is_reference(ty));
    Op::Give { target, value, clones }
}

/// A side of an equation, as a message names it.
fn describe(program: &Program<'_>, side: &Operand) -> String {
    let variables = &program.variables;
    match side {
        Operand::Variable(id, _) => match &variables[*id].position {
            Some(field) if !variables[*id].is_named => format!("{}{}", variables[field.base].name, field.label),
            _ => variables[*id].name.to_string(),
        },
        Operand::Code(code) => text(&code.expression),
        Operand::Null => "null".into(),
    }
}

/// An equation of data. The first side is that `output` of a call, if there is one.
pub fn same<'a>(builder: &mut Builder<'a>, values: [&'a Operand; 2], output: Option<&Ident>, at: &Cursor) -> Op<'a> {
    let (variables, names) = (&builder.program.variables, values.map(|side| describe(builder.program, side)));
    let sides = [0, 1].map(|position| {
        let (value, name) = (values[position], &names[position]);
        let is_reference = value.variable().is_some_and(|variable| match &variables[variable].kind {
            Kind::Data(ty) => ty.as_deref().is_some_and(is_reference),
            kind => matches!(kind, Kind::Field),
        });
        let is_evident = |code: &Code| {
            matches!(code.expression, Expr::Lit(_)) || code.shown.iter().any(|shown| text(shown) == *name)
        };
        Side {
            value,
            is_reference,
            name: (output.is_some() || !value.code().is_some_and(is_evident)).then(|| name.clone()),
        }
    });
    let codes = || values.into_iter().filter_map(Operand::code);
    let is_text =
        codes().any(|code| matches!(ungrouped(&code.expression), Expr::Lit(syn::ExprLit { lit: Lit::Str(_), .. })));
    let field = values[0].variable().and_then(|variable| variables[variable].position.as_ref());
    let here = field.filter(|field| field.member.is_some()).map_or(at.here, |field| field.base);
    let site =
        builder.site(at, output.map_or(Fault::Differs, |name| Fault::WrongOutput(name.to_string(), names[1].clone())));
    if output.is_none() {
        builder.sites[site].atom = names.join(" = ");
    }
    Op::Same(Same { sides, is_text, shown: output.is_none().then(|| shown(codes())), here, site })
}
