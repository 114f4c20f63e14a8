//! The function that tells a pass what is in a node. It runs no expression of the user's.

use super::names::Names;
use super::scope::Scope;
use super::{events, nodes, parts, signature, types};
use crate::expand::number;
use crate::parse::text::{text, type_name};
use crate::typed::plan::model::Pattern;
use crate::typed::validate::program::LocationId;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

fn arm(scope: Scope<'_>, it: &Pattern<'_>, is_revealed: Option<TokenStream>) -> TokenStream {
    let (Names { sid, holds, .. }, [label, _]) = (scope.names, scope.names.labels(0));
    let (children, has_others) = (it.children.iter().map(|&field| scope.value(field)), it.has_others);
    let event = events::matches(
        scope,
        it.variant.as_deref(),
        &quote!(#has_others #(|| (&#sid::Probe(#children)).__sid_may_lead_on())*),
    );
    let fields = it.fields.iter().map(|(field, name, is_link)| {
        let value = events::value(scope, name, &scope.value(*field).into_token_stream());
        if *is_link { quote!(if #holds { #value }) } else { value }
    });
    let parts = it.parts.iter().map(|&(whole, member)| {
        let whole = scope.value(whole);
        events::value(scope, &text(member), &quote!(#whole.#member))
    });
    let constants = it.constants.iter().map(|[name, constant]| events::constant(scope, name, constant));
    let matching = nodes::matching(scope, it.cell, &quote!(break #label));
    let values = quote!(#(#fields)* #(#parts)*);
    let values = is_revealed.map_or(values.clone(), |condition| quote!(if #condition { #values }));
    quote!(#label: { #matching #event #values #(#constants)* })
}

pub fn function(scope: Scope<'_>, id: LocationId) -> TokenStream {
    let Names { sid, check, node, holds, key, pass_type, check_lifetime, .. } = scope.names;
    let (location, name) = (scope.plan.program.locations[id], scope.contents_of(id));
    let begin = events::contents(scope, &type_name(&location.node).map(ToString::to_string).unwrap_or_default());
    let (revealed, ty) = (location.is_raw_pointer().then_some(key), types::node(scope.names, location));
    let is_revealed =
        |position| revealed.zip(Some(number(position))).map(|(name, position)| quote!(#name == #position));
    let arms = scope.plan.nodes(id).patterns.iter().zip(1..).map(|(it, at)| arm(scope, it, is_revealed(at)));
    let revealed = revealed.map(|name| quote!(#name: #sid::usize));
    let (conditions, receiver, parts) = (signature::conditions(scope), scope.receiver(), parts::types(scope));
    let (this, declared) = signature::receiver_lifetime(scope);
    quote! {
        #conditions
        fn #name<#declared #check_lifetime, #pass_type: #sid::Pass>(
            &#this #receiver,
            #check: &mut #sid::Check<'_, #check_lifetime, #pass_type, #parts>,
            #node: &#ty,
            #revealed
        ) {
            let #holds = #begin;
            #(#arms)*
        }
    }
}
