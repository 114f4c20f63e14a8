//! Comparisons of locations that are only a part of an expression.

use super::mentions::{bare, ungrouped};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Ident};

struct Visitor<F> {
    replace: F,
    closures: usize,
}

impl<F: FnMut(&Expr, bool) -> Option<Expr>> VisitMut for Visitor<F> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let may_compare = match &*expression {
            Expr::Binary(binary) => matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_)),
            other => matches!(other, Expr::MethodCall(_)),
        };
        if may_compare && let Some(new) = (self.replace)(expression, self.closures > 0) {
            return *expression = new;
        }
        let is_deferred = usize::from(matches!(expression, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_)));
        self.closures += is_deferred;
        visit_mut::visit_expr_mut(self, expression);
        self.closures -= is_deferred;
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// `expression` with what `replace` gives for each `==`, `!=` and method call, from the outermost. That is told
/// whether it stands in a closure.
pub fn replaced(expression: &Expr, replace: impl FnMut(&Expr, bool) -> Option<Expr>) -> Expr {
    let mut expression = expression.clone();
    Visitor { replace, closures: 0 }.visit_expr_mut(&mut expression);
    expression
}

/// The names that an expression binds anywhere in it.
pub fn bound_in(expression: &Expr) -> Vec<Ident> {
    struct Bound(Vec<Ident>);

    impl VisitMut for Bound {
        fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
            self.0.push(binding.ident.clone());
            visit_mut::visit_pat_ident_mut(self, binding);
        }
    }

    let mut bound = Bound(Vec::new());
    bound.visit_expr_mut(&mut expression.clone());
    bound.0
}

/// Whether an expression looks like one that takes its type from what it is compared with. A wrong answer is a type error.
pub fn awaits_type(expression: &Expr) -> bool {
    let converts =
        |name: &Ident| ["cast", "into", "null", "null_mut", "default", "transmute"].iter().any(|it| name == it);
    match ungrouped(expression) {
        Expr::Paren(inner) => awaits_type(&inner.expr),
        Expr::Cast(cast) => matches!(&*cast.ty, syn::Type::Infer(_) | syn::Type::Ptr(_)),
        Expr::MethodCall(call) => converts(&call.method) || call.method == "cast_const" && awaits_type(&call.receiver),
        Expr::Call(call) => match &*call.func {
            Expr::Path(function) => function.path.segments.last().is_some_and(|last| converts(&last.ident)),
            other => bare(other).is_some_and(converts),
        },
        _ => false,
    }
}
