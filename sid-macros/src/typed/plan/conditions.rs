//! Conditions on data, and what a message shows of each.

use super::builder::{Builder, Cursor};
use super::model::Fault;
use super::ops::{Form, Op, Same, Shown, Side, Test};
use crate::parse::text::text;
use crate::typed::validate::mentions::{bare, is_variable, ungrouped};
use crate::typed::validate::program::{Code, Kind, Operand, Program, VariableId};
use syn::{BinOp, Expr, Ident, Lit, Type};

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
        // An element of a local that is shown whole.
        Expr::Index(element) if matches!(*element.index, Expr::Lit(_)) => bare(&element.expr).is_none(),
        Expr::Call(call) => match &*call.func {
            Expr::Path(function) => function.path.segments.last().is_some_and(|last| is_variable(&last.ident)),
            _ => true,
        },
        Expr::Path(_) | Expr::Lit(_) | Expr::Array(_) | Expr::Tuple(_) | Expr::Struct(_) => false,
        _ => true,
    }
}

/// A comparison of computed values is taken apart so that a message can show them, as `assert_eq!` does. One
/// with a literal is explained by its variables.
pub fn form(code: &Code) -> Form<'_> {
    use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    let Expr::Binary(comparison) = ungrouped(&code.expression) else { return Form::Plain };
    let sides = [&*comparison.left, &*comparison.right];
    let is_shown = |side: &Expr| code.shown.iter().any(|shown| text(shown) == text(side));
    let names = sides.map(|side| (is_computed(side) && !is_shown(side)).then(|| text(side)));
    let is_telling = matches!(comparison.op, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
        && !sides.iter().any(|side| matches!(ungrouped(side), Expr::Lit(_)))
        && names.iter().any(Option::is_some);
    if is_telling { Form::Comparison(comparison, names) } else { Form::Plain }
}

pub fn test<'a>(builder: &mut Builder<'a>, code: &'a Code, form: Form<'a>, at: &Cursor) -> Op<'a> {
    Op::Test(Test { code, form, shown: shown([code]), here: at.here, site: builder.site(at, Fault::False) })
}

/// A wrong answer is a type error.
fn is_reference(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_reference(&group.elem),
        other => matches!(other, Type::Reference(_)),
    }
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
