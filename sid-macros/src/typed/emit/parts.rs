//! What a pass keeps for the whole method: its budget, and for each location type its null, the nodes that it
//! has used, and those of `all`.

use super::names::Names;
use super::scope::Scope;
use super::{events, links, nodes, shared, types};
use crate::typed::plan::model::{Marks, Part};
use crate::typed::validate::program::{LocationId, VariableId};
use proc_macro2::TokenStream;
use quote::quote;

/// The type of a part, and its first value.
fn part(scope: Scope<'_>, part: Part) -> [TokenStream; 2] {
    let (sid, locations) = (&scope.names.sid, &scope.plan.program.locations);
    let key = |id: LocationId| types::key(scope.names, locations[id]);
    match part {
        Part::Steps(Some(steps)) => [quote!(#sid::Steps), quote!(#sid::Steps(#steps))],
        Part::Steps(None) => [quote!(#sid::Steps), quote!(#sid::Steps(#sid::Steps::BASE))],
        Part::Null(id) => match key(id) {
            Some(key) => [quote!(#sid::Option<#key>), quote!(#sid::None)],
            None => [quote!(#sid::Sentinel), quote!(#sid::Sentinel::NONE)],
        },
        Part::Used(id) => {
            let node = types::node(scope.names, locations[id]);
            [quote!(#sid::Used), quote!(#sid::Used::none::<#node>())]
        }
        Part::Shared(id) => {
            let node = types::node(scope.names, locations[id]);
            [quote!(#sid::Shared), quote!(#sid::Shared::none::<#node>())]
        }
        Part::Scout(id) => {
            let node = types::node(scope.names, locations[id]);
            [quote!(#sid::Scout), quote!(#sid::Scout::new::<#node>())]
        }
        Part::Memo(predicate) => shared::memo(scope, predicate),
        Part::Outer => {
            let outer = &scope.names.outer;
            [quote!(#sid::Option<&mut #sid::Steps>), quote!(#sid::Outer::steps(#outer))]
        }
        Part::Listed(_) => [quote!(#sid::Listed), quote!(#sid::Listed::none())],
        Part::Range(id) => {
            let (key, all) = (key(id), &locations[id].all);
            [quote!(#sid::Range<#key>), quote!(#all)]
        }
        Part::Views(id) => {
            let key = key(id);
            [quote!(#sid::Views<#key>), quote!(#sid::Views::NONE)]
        }
    }
}

pub fn types(scope: Scope<'_>) -> TokenStream {
    let types = scope.plan.parts.iter().map(|&it| part(scope, it)).map(|[ty, _]| ty);
    quote!((#(#types,)*))
}

pub fn first_values(scope: Scope<'_>) -> TokenStream {
    let values = scope.plan.parts.iter().map(|&it| part(scope, it)).map(|[_, value]| value);
    quote!((#(#values,)*))
}

/// The location types that have an `all`.
pub fn listed(scope: Scope<'_>) -> impl Iterator<Item = LocationId> {
    scope.plan.parts.iter().filter_map(|&part| if let Part::Listed(id) = part { Some(id) } else { None })
}

/// A loop over the nodes that `all` lists. `body` is given the variable for each.
fn for_each_listed(scope: Scope<'_>, id: LocationId, body: impl Fn(VariableId) -> TokenStream) -> Option<TokenStream> {
    let (sid, (all, link)) = (&scope.names.sid, scope.plan.nodes(id).all.as_ref()?);
    let all = scope.part(Part::Range(id)).map_or(quote!(#all), |range| quote!(#sid::Clone::clone(&#range)));
    let (item, value, body) = (scope.value(link.source.mentions()[0]), links::link(scope, link), body(link.target));
    let is_null = links::are_equal(scope, link.target, None);
    let find = match scope.plan.program.locations[id].key {
        Some(_) => nodes::find(scope, link.target, &quote!(continue)),
        None => quote!(if #is_null { continue; }),
    };
    Some(quote!(for #item in (#all) { #value #find #body }))
}

/// The statements that fill the parts before the walk.
pub fn fill(scope: Scope<'_>) -> TokenStream {
    let (Names { sid, pass_type, .. }, mut statements) = (scope.names, TokenStream::new());
    for (id, _) in
        scope.plan.locations.iter().filter(|(_, nodes)| nodes.as_ref().is_some_and(|it| it.marks == Marks::Owned))
    {
        let node = types::node(scope.names, scope.plan.program.locations[id]);
        let is_reference = quote!((&#sid::Probe(&#sid::PhantomData::<#node>)).__sid_is_reference());
        statements.extend(quote!(if #pass_type::ELIDES_MARKS && #is_reference { return #sid::FallBack; }));
    }
    for link in &scope.plan.sentinels {
        let (part, value) = (scope.part(Part::Null(scope.plan.location_of(link.target))), scope.value(link.target));
        let link = links::link(scope, link);
        statements.extend(quote!(#link #part = #value;));
    }
    for id in listed(scope) {
        let (listed, node) = (scope.part(Part::Listed(id)), types::node(scope.names, scope.plan.program.locations[id]));
        let fill = for_each_listed(scope, id, |location| {
            let address = nodes::address(scope, location);
            quote!(#sid::Listed::insert::<#node>(&mut #listed, #address);)
        });
        statements.extend(match scope.part(Part::Range(id)) {
            Some(_) => Some(quote!(if !#pass_type::ELIDES_MARKS { #fill })),
            None => fill,
        });
    }
    statements
}

/// The statements that show the node at a `location` of `all`. A raw pointer there may dangle.
fn show_listed(scope: Scope<'_>, location: VariableId) -> TokenStream {
    let (Names { node, found, .. }, id) = (scope.names, scope.plan.location_of(location));
    let (whole, show) = (events::value(scope, "", &quote!(#node)), events::show(scope, id));
    if scope.location_of(location).key.is_some() {
        let value = nodes::found(scope, location, &quote!(node(&#found)));
        return quote!(let #node = #value; #whole #show);
    }
    let item = scope.plan.nodes(id).all.as_ref().filter(|_| scope.location_of(location).is_safe_pointer());
    item.map(|(_, link)| links::show_listed(scope, link.source.mentions()[0], id, &quote!(#whole #show)))
        .unwrap_or_default()
}

/// The statements that fail a walk which has left a listed node over. Only listed nodes are ever used.
pub fn find_leaks(scope: Scope<'_>) -> TokenStream {
    let Names { sid, pass_type, results, holds, .. } = scope.names;
    let find = |id: LocationId| {
        let (used, listed) =
            (scope.part(Part::Used(id)).or(scope.part(Part::Shared(id))), scope.part(Part::Listed(id)));
        let node = types::node(scope.names, scope.plan.program.locations[id]);
        let (mut count, mut failure) = (quote!(#sid::Listed::count(&#listed)), quote!(#sid::Refuted));
        // Keys of a range may be null, vacant or name one node, which only a set tells.
        if let Some(range) = scope.part(Part::Range(id)) {
            count = quote!(if #pass_type::ELIDES_MARKS { #sid::Iterator::count(#sid::Clone::clone(&#range)) } else { #count });
            failure = quote!(if #pass_type::ELIDES_MARKS { #sid::FallBack } else { #failure });
        }
        let search = for_each_listed(scope, id, |location| {
            let address = nodes::address(scope, location);
            let leak = events::leak(scope, location, &address, &show_listed(scope, location));
            let claim = match scope.plan.nodes(id).marks {
                Marks::Shared => quote!(#sid::Shared::claim_leftover::<#node>),
                _ => quote!(#sid::Used::claim::<#pass_type, #node>),
            };
            quote!(if #claim(&mut #used, #address) { #leak })
        });
        let search = events::seek_leaks(scope, &quote!(!#holds), &quote!(#search));
        quote! {
            let #holds = #used.count == #count;
            #search
            if !#holds && let #sid::Holds(_) = #results { return #failure; }
        }
    };
    listed(scope).map(find).collect()
}
