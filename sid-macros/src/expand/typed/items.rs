//! What a `for` ranges over. In `children.borrow().iter()` the borrow has to outlast the expression, since
//! the loop is left for each call, so it goes to the keeper.

use super::Context;
use crate::validate::typed::program::{Loop, callees};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sid_core::internal::plan::PredicateId;
use syn::{Expr, UnOp};

fn is_borrow(expression: &Expr) -> bool {
    matches!(expression, Expr::MethodCall(call) if call.method == "borrow" && call.args.is_empty())
}

/// The `cell.borrow()` that the items of `iterable` are lent from. `is_lent` is whether what follows lends it.
fn lender(iterable: &mut Expr, is_lent: bool) -> Option<&mut Expr> {
    if is_borrow(iterable) {
        return is_lent.then_some(iterable);
    }
    match iterable {
        Expr::MethodCall(call) if call.method == "collect" => None,
        Expr::MethodCall(call) => {
            let lends = ["iter", "values", "keys"].iter().any(|name| call.method == name);
            lender(&mut call.receiver, lends)
        }
        Expr::Reference(inner) => lender(&mut inner.expr, true),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => lender(&mut inner.expr, is_lent),
        Expr::Index(index) => lender(&mut index.expr, is_lent),
        Expr::Field(field) => lender(&mut field.base, is_lent),
        Expr::Paren(inner) => lender(&mut inner.expr, is_lent),
        Expr::Group(inner) => lender(&mut inner.expr, is_lent),
        _ => None,
    }
}

impl Context<'_> {
    /// The expression for the items of a loop in a predicate of `group`.
    pub(super) fn items(&self, repetition: &Loop, group: &[PredicateId]) -> TokenStream {
        let (sid, check, mut iterable) = (self.sid, &self.signatures.check, repetition.iterable.expression.clone());
        let pass = quote!(#sid::PhantomData::<fn(&#check ()) -> &#check ()>);
        // A reference that a method returns would outlive the keeper.
        let needs_loan = !self.is_unguarded && callees(&repetition.rules).iter().any(|callee| group.contains(callee));
        if let Some(borrow) = lender(&mut iterable, false).filter(|_| needs_loan) {
            *borrow = Expr::Verbatim(quote!((match #borrow { borrow => unsafe { keeper.prolong(borrow, #pass) } })));
        }
        iterable.into_token_stream()
    }
}
