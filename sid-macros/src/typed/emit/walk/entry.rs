//! The way into the [loop](super::explicit) of a group that is entered at several predicates. That takes the position
//! of its first piece and an `Option` for the inputs of each of them, and gives one for the outputs of each.

use crate::expand::number;
use crate::typed::emit::{names::Names, scope::Scope, signature, types::tuple};
use crate::typed::plan::model::{Function, Walk};
use proc_macro2::TokenStream;
use quote::quote;

pub fn function(scope: Scope<'_>, function @ &Function { predicate, ref entries, .. }: &Function) -> TokenStream {
    let Names { sid, check, results, stop, .. } = scope.names;
    let group = scope.plan.function(Walk::Group, entries[0]).expect("the first entry has the loop");
    let (name, first) = (signature::name(scope, Walk::Group, entries[0]), number(group.first_piece(predicate)));
    let own = tuple(function.inputs.iter().map(|&input| signature::hidden(scope, input)));
    let inputs = entries.iter().map(|&id| if id == predicate { quote!(#sid::Some(#own)) } else { quote!(#sid::None) });
    let (receiver, before) = (scope.receiver(), entries.iter().take_while(|&&id| id != predicate).map(|_| quote!(_)));
    let body = quote! {
        match #receiver.#name(#check, #first, (#(#inputs),*)) {
            #sid::Holds((#(#before,)* #sid::Some(#results), ..)) => #sid::Holds(#results),
            #sid::Holds(_) => #sid::never(),
            #stop => #stop.passed_on(),
        }
    };
    signature::function(scope, function, &body)
}
