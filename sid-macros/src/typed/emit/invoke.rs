//! Calls of methods, perhaps of other blocks.

use super::names::{Names, entry_of, located};
use super::scope::Scope;
use super::types::tuple;
use super::{conditions, links};
use crate::typed::plan::model::Part;
use crate::typed::validate::program::{Invoke, VariableId};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

/// The statements that call a method on the value at the path of `place`, and take its results.
pub fn invoke(
    scope: Scope<'_>,
    Invoke { receiver, method, inputs, outputs }: &Invoke,
    place: VariableId,
) -> TokenStream {
    let Names { sid, check, results, stop, .. } = scope.names;
    let (aliases, arguments): (TokenStream, Vec<_>) =
        inputs.iter().map(|input| conditions::datum(scope, input)).unzip();
    let (own, value) = (scope.aliases(receiver, None), links::expression(scope, receiver, &receiver.expression));
    let budget = scope.plan.program.predicates[scope.plan.method].budget;
    let (outer, steps, path) = (scope.part(Part::Outer), scope.part(Part::Steps(budget)), scope.path(Some(place)));
    let caller = quote!(#sid::Caller::new(#check.pass, #path, #check.stack, (&mut #outer, &mut #steps)));
    let (at, entry) = (located(method.span()), entry_of(method));
    let public = quote_spanned!(at=> (#value).#method(#(#arguments),*));
    let call = quote_spanned!(at=> (#value).#entry(#(#arguments,)* #caller));
    let pattern = if outputs.is_empty() { quote!(_) } else { tuple(outputs.iter().map(|&output| scope.value(output))) };
    // The method itself is named for its errors and its lints.
    quote! {
        #own #aliases
        if false {
            let _: #sid::Result<_, #sid::Violation<#sid::Address>> = #public;
            #sid::never()
        }
        let #pattern = match #call {
            #sid::Holds(#results) => #results,
            #stop => return #stop.passed_on(),
        };
    }
}
