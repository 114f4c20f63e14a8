//! Asking for nodes before they are needed.

use super::names::{Names, located};
use super::scope::Scope;
use super::{links, nodes, signature, types};
use crate::typed::plan::model::Part;
use crate::typed::plan::ops::Access;
use crate::typed::validate::program::{LocationId, VariableId};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Ident, spanned::Spanned};

/// Asks for the node of a location or a field.
pub fn node(scope: Scope<'_>, child: VariableId, id: LocationId) -> TokenStream {
    let (Names { sid, check, key, .. }, location) = (scope.names, scope.plan.program.locations[id]);
    let (node, value) = (types::node(scope.names, location), scope.plain(child));
    if scope.plan.variables[child].is_field() {
        let links = links::functions(scope, id, Access::Guarded);
        let request = quote_spanned!(located(value.span())=> #links::prefetch(#value, &mut #check.guards));
        quote!(if #sid::PREFETCHES { #request; })
    } else if location.key.is_some() {
        let (index, used) = (links::index(scope, child), scope.part(Part::Used(id)));
        quote!(if #sid::PREFETCHES && let #sid::Some(#key) = #index { #sid::prefetch::<#node>(#sid::Used::predict(&#used, #key) as #sid::usize); })
    } else {
        quote!(if #sid::PREFETCHES { #sid::prefetch::<#node>(#value as #sid::usize); })
    }
}

/// The statement that sends the scout ahead from the node at hand, if that is due.
pub fn scout(scope: Scope<'_>, id: LocationId) -> TokenStream {
    let (Names { sid, node, pass_type, .. }, receiver) = (scope.names, scope.receiver());
    let (scout, used, trip) = (scope.part(Part::Scout(id)), scope.part(Part::Used(id)), trip_of(scope, id));
    quote! {
        if #sid::PREFETCHES && !#pass_type::OBSERVES && #used.count >= #scout.due {
            #receiver.#trip(&mut #scout, #used.count, #node);
        }
    }
}

fn trip_of(scope: Scope<'_>, id: LocationId) -> Ident {
    scope.names.trip_of(&scope.plan.program.predicates[scope.plan.method].syntax.name, id)
}

/// The function for that, which tells the scout where the children of a node are.
pub fn trip(scope: Scope<'_>, id: LocationId) -> TokenStream {
    let (Names { sid, node, found, check, item, check_lifetime, .. }, [label, _]) =
        (scope.names, scope.names.labels(0));
    let arms = scope.plan.nodes(id).branches.iter().map(|(cell, fields)| {
        let (matching, fields) =
            (nodes::matching(scope, cell, &quote!(break #label)), fields.iter().map(|&it| scope.value(it)));
        quote!(#label: { #matching #((&#sid::ChildrenOf(#fields, #check)).__sid_scout(#found);)* return; })
    });
    let (conditions, receiver, name) = (signature::conditions(scope), scope.receiver(), trip_of(scope, id));
    let (ty, (this, declared)) =
        (types::node(scope.names, scope.plan.program.locations[id]), signature::receiver_lifetime(scope));
    quote! {
        #conditions
        #[inline]
        fn #name<#declared #check_lifetime>(&#this #receiver, #found: &mut #sid::Scout, #item: #sid::usize, #node: &#ty) {
            let #check = #sid::PhantomData::<#ty>;
            #sid::Scout::trip(#found, #item, #node, |#node, #found| { #(#arms)* });
        }
    }
}
