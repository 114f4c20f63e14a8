//! A condition that compares computed values, taken apart so that a message can show them, as `assert_eq!` does.

use super::{Context, located};
use crate::parse::text::text;
use crate::validate::typed::mentions::{bare, is_variable, ungrouped};
use crate::validate::typed::program::Code;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{BinOp, Expr, ExprBinary, spanned::Spanned};

pub struct Sides<'a> {
    comparison: &'a ExprBinary,
    /// For each side, whether it says more than the variables and fields that are shown anyway.
    is_telling: [bool; 2],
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

impl<'a> Sides<'a> {
    /// `None` for any other condition, and for a comparison with a literal, which its variables explain.
    pub fn of(code: &'a Code) -> Option<Sides<'a>> {
        use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
        let Expr::Binary(comparison) = ungrouped(&code.expression) else { return None };
        let sides = [&*comparison.left, &*comparison.right];
        let is_comparison = matches!(comparison.op, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_));
        if !is_comparison || sides.iter().any(|side| matches!(ungrouped(side), Expr::Lit(_))) {
            return None;
        }
        let is_shown = |side: &Expr| code.shown.iter().any(|shown| text(shown) == text(side));
        let is_telling = sides.map(|side| is_computed(side) && !is_shown(side));
        is_telling.contains(&true).then_some(Sides { comparison, is_telling })
    }

    /// The names and texts of the telling sides, for use within [`Sides::test`].
    pub fn values(&self, context: &Context<'_>) -> Vec<TokenStream> {
        let sides = [(&self.comparison.left, quote!(*left)), (&self.comparison.right, quote!(*right))];
        let mut values = Vec::new();
        for ((side, value), is_telling) in sides.into_iter().zip(self.is_telling) {
            let (name, value) = (text(side), context.text_of(&value));
            values.extend(is_telling.then(|| quote!((#name, #value))));
        }
        values
    }

    /// The statement that evaluates each side once, and runs `failure` if the comparison is false.
    pub fn test(&self, failure: &TokenStream) -> TokenStream {
        let ExprBinary { left, op, right, .. } = self.comparison;
        let [left, right] = [left, right].map(|side| quote_spanned!(located(side.span())=> &(#side)));
        let holds = quote_spanned!(located(op.span())=> *left #op *right);
        quote! {
            match (#left, #right) {
                (left, right) => if !(#holds) { #failure },
            }
        }
    }
}
