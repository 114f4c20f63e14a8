//! What printing a program needs to know of a pick. It only chooses how the same item is written.

use super::picks::{Pick, Picks};
use crate::typed::validate::mentions::{is_variable, ungrouped};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Lit, UnOp};

/// Methods that have no effects, without arguments and with one. `Option::take` is not `Iterator::take`.
const PURE: [&str; 2] = [
    "abs bytes capacity chars clone cloned copied count into_iter is_empty iter keys len rev to_vec values",
    "chain max min saturating_sub skip step_by take",
];

/// The methods above, and sizes such as `len_chars()` and `node_count()`.
fn is_pure_method(call: &syn::ExprMethodCall) -> bool {
    let name = call.method.to_string();
    let is_size = call.args.is_empty() && name.split('_').any(|word| word == "len" || word == "count");
    is_size || PURE.get(call.args.len()).is_some_and(|names| names.split(' ').any(|pure| pure == name))
}

fn is_pure(expression: &Expr) -> bool {
    match ungrouped(expression) {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Range(range) => range.start.iter().chain(&range.end).all(|bound| is_pure(bound)),
        Expr::Binary(sum) => !quote!(#sum).to_string().contains('=') && is_pure(&sum.left) && is_pure(&sum.right),
        Expr::Array(syn::ExprArray { elems, .. }) | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
            elems.iter().all(is_pure)
        }
        Expr::MethodCall(call) => is_pure_method(call) && is_pure(&call.receiver) && call.args.iter().all(is_pure),
        Expr::Field(syn::ExprField { base: inner, .. })
        | Expr::Paren(syn::ExprParen { expr: inner, .. })
        | Expr::Cast(syn::ExprCast { expr: inner, .. })
        | Expr::Unary(syn::ExprUnary { expr: inner, .. })
        | Expr::Reference(syn::ExprReference { expr: inner, .. }) => is_pure(inner),
        _ => false,
    }
}

/// The value of an integer that has no suffix.
fn integer(expression: &Expr) -> Option<i128> {
    match ungrouped(expression) {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) if number.suffix().is_empty() => {
            number.base10_parse().ok()
        }
        Expr::Unary(negative) if matches!(negative.op, UnOp::Neg(_)) => integer(&negative.expr).map(|number| -number),
        _ => None,
    }
}

/// Whether an element of an array means the same alone, and takes nothing from the others but its type.
fn is_constant(expression: &Expr) -> bool {
    match ungrouped(expression) {
        Expr::Lit(literal) => literal.lit.suffix().is_empty(),
        Expr::Path(path) => path.path.segments.last().is_some_and(|last| !is_variable(&last.ident)),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_constant),
        Expr::Call(call) => is_constant(&call.func) && call.args.iter().all(is_constant),
        other => integer(other).is_some(),
    }
}

/// The runtime's description of a pick.
pub fn pick(picks: &Picks<'_>, Pick { items, is_argument, step }: &Pick) -> TokenStream {
    let (sid, code) = (&picks.names.sid, picks.text(items));
    let bounds = |range: &syn::ExprRange| integer(range.start.as_ref()?).zip(integer(range.end.as_ref()?));
    let known = match ungrouped(items) {
        Expr::Range(range) => bounds(range).map(|(first, _)| quote!(Integers(#first))),
        Expr::Array(array)
            if array.elems.iter().all(is_constant)
                && array.elems.iter().all(|it| picks.text(it) != "None" || *is_argument) =>
        {
            let constants = array.elems.iter().map(|element| picks.text(element));
            Some(quote!(Constants(&[#(#constants),*])))
        }
        _ => None,
    };
    let known = known.unwrap_or_else(|| if is_pure(items) { quote!(Pure) } else { quote!(Unknown) });
    let is_postfix = matches!(
        ungrouped(items),
        Expr::Path(_) | Expr::Field(_) | Expr::MethodCall(_) | Expr::Call(_) | Expr::Paren(_)
    );
    let step = step.map_or(quote!(#sid::None), |step| quote!(#sid::Some(#step)));
    quote!(#sid::Pick { code: #code, items: #sid::Items::#known, is_postfix: #is_postfix, is_argument: #is_argument, step: #step })
}
