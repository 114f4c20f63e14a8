//! From a location to its node, and taking that into use.

use super::names::{Names, located};
use super::scope::Scope;
use super::{events, links, shared, types};
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::{Disposal, Marks, Part};
use crate::typed::plan::ops::{Access, Claim, Read, SiteId};
use crate::typed::validate::mentions::is_variable;
use crate::typed::validate::program::{Cell, LocationId, VariableId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{Ident, spanned::Spanned};

/// Puts the names of the fields in the place of the user's.
struct Renaming<Fields>(Fields);

impl<Fields: Iterator<Item = Ident>> VisitMut for Renaming<Fields> {
    fn visit_pat_ident_mut(&mut self, binding: &mut syn::PatIdent) {
        if is_variable(&binding.ident) {
            binding.ident = self.0.next().expect("each name has its field");
        }
        visit_mut::visit_pat_ident_mut(self, binding);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

/// The statement that binds the fields of a cell in the node, or else does `otherwise`.
pub fn matching(scope: Scope<'_>, cell: &Cell, otherwise: &TokenStream) -> TokenStream {
    let (mut pattern, mut node) = (cell.pattern.clone(), scope.names.node.clone());
    Renaming(cell.binders.iter().map(|&field| scope.value(field))).visit_pat_mut(&mut pattern);
    node.set_span(scope.value(cell.source).span());
    quote!(let #pattern = #node else { #otherwise };)
}

/// The closure that is a key location's `at`. It is made before any variable of a rule is in scope.
pub fn declare_at(scope: Scope<'_>, id: LocationId) -> Option<TokenStream> {
    let (sid, location) = (&scope.names.sid, scope.plan.program.locations[id]);
    let (key, ty) = location.key.as_ref().zip(types::key(scope.names, location))?;
    let (name, pattern, at) = (scope.names.at(id), &key.pattern, &key.at);
    let body = quote_spanned!(located(at.span())=> -> #sid::Option<_> { #at });
    Some(quote!(let #name = #sid::identity(#[inline(always)] |#pattern: #ty| #body);))
}

/// A call of a function of `Found`, the trait of what `at` gives.
pub fn found(scope: Scope<'_>, source: VariableId, call: &TokenStream) -> TokenStream {
    let (names, location) = (scope.names, scope.location_of(source));
    let access =
        types::access(names, location, if scope.plan.is_guarded { Access::Guarded } else { Access::Unguarded });
    let is_detached = matches!(scope.plan.disposals[scope.plan.location_of(source)], Some(Disposal::Detached));
    let node = with_lifetime(&location.node, if is_detached { &names.this_lifetime } else { &names.check_lifetime });
    let (sid, key) = (&names.sid, types::key(names, location));
    let at = located(location.key.as_ref().map(|key| &key.at).span());
    quote_spanned!(at=> <_ as #sid::Found<#node, #key, _, #access>>::#call)
}

/// The expression for the address of a location's node, once that has been found.
pub fn address(scope: Scope<'_>, source: VariableId) -> TokenStream {
    let (sid, value) = (&scope.names.sid, scope.plain(source));
    match scope.location_of(source).key {
        Some(_) => scope.names.address(source).into_token_stream(),
        None => quote!(#value as #sid::usize),
    }
}

/// The statements that call `at` for the key in `source`, or else do `otherwise`.
pub fn find(scope: Scope<'_>, source: VariableId, otherwise: &TokenStream) -> TokenStream {
    let (Names { sid, key, found: result, .. }, id) = (scope.names, scope.plan.location_of(source));
    let (value, at, views, name) =
        (scope.value(source), scope.names.at(id), scope.part(Part::Views(id)), address(scope, source));
    let ty = scope.location_of(source).key.as_ref().map(|key| &key.ty);
    let copy = quote_spanned!(located(ty.span())=> <_ as #sid::Clone>::clone(#key));
    let address = found(scope, source, &quote!(address(&#result, #key, &mut #views)));
    quote! {
        let #sid::Some(#key) = &#value else { #otherwise };
        let #sid::Some(#result) = #at(#copy) else { #otherwise };
        let #name = #address;
    }
}

/// The statement that ends the check at a node which `all` does not list, before it is read.
fn screen(scope: Scope<'_>, source: VariableId, site: SiteId) -> TokenStream {
    let (Names { sid, check, key, pass_type, .. }, id) = (scope.names, scope.plan.location_of(source));
    let (node, value) = (types::node(scope.names, scope.location_of(source)), scope.value(source));
    let (listed, address) = (scope.part(Part::Listed(id)), address(scope, source));
    let has_node = scope.is_pointer(source).then(|| quote!(&& !#value.has_no_node(&#check.guards)));
    let failure = events::fail(scope, &events::site(site), [Some(source), None], &[]);
    let by_set =
        quote!(if !#sid::Listed::contains::<#node>(&#listed, #address) #has_node { #failure return #sid::Refuted; });
    let Some(range) = scope.part(Part::Range(id)) else { return by_set };
    quote! {
        if #pass_type::ELIDES_MARKS {
            if !(#range.start <= *#key && *#key < #range.end) { return #sid::FallBack; }
        } else #by_set
    }
}

/// The statements that match a node with its pattern, or else `exit`. `leave` ends the call with what a memo has `found`.
pub fn read(scope: Scope<'_>, read: &Read<'_>, exit: &TokenStream, leave: Option<TokenStream>) -> TokenStream {
    let Names { sid, check, node, found: result, pass_type, this_lifetime, check_lifetime, .. } = scope.names;
    let (source, no_node) = (read.cell.source, events::fail_to_read(scope, read.no_node, read.cell.source));
    let (value, screen) = (scope.value(source), read.unlisted.map(|site| screen(scope, source, site)));
    let (slot, known) =
        (shared::slot(scope, source, &address(scope, source)), events::recall(scope, source, &address(scope, source)));
    let recall =
        read.recalls.as_ref().map(|&(predicate, _)| shared::recall(scope, source, predicate, &quote!(#known #leave)));
    let fetch = if scope.is_pointer(source) {
        let ty = types::node(scope.names, scope.location_of(source));
        quote! {
            #screen #slot #recall
            let #sid::Some(#node) = #sid::Pointer::<#ty>::read(#value, &mut #check.guards) else {
                #no_node
                if let #sid::Some(_) = #check.guards.obstacle { return #sid::FallBack; }
                #exit
            };
        }
    } else {
        let is_covariant = matches!(scope.plan.disposals[scope.plan.location_of(source)], Some(Disposal::Covariant(_)));
        let long = if is_covariant { check_lifetime } else { this_lifetime };
        let (find, read) = (
            find(scope, source, &quote!(#no_node #exit)),
            quote!(read(#result, &mut #check.guards, #sid::Outlives::<#long>(#sid::PhantomData))),
        );
        let read = found(scope, source, &read);
        let event = events::address(scope, &address(scope, source));
        quote!(#find #screen #event #slot #recall let #node = #read;)
    };
    let mut site = events::site(read.mismatch);
    if let Some((variant, inside)) = read.variant {
        let inside = events::site(inside);
        site = quote!(match (#node, true) { (#variant { .. }, true) => #inside, _ => #site });
    }
    let mismatch = events::fail(scope, &site, [Some(source), None], &[(String::new(), quote!(*#node))]);
    let (event, matching) =
        (events::node(scope, source, &address(scope, source)), matching(scope, read.cell, &quote!(#mismatch #exit)));
    let parts = read.parts.iter().map(|&field| scope.value(field));
    let parts = (!read.parts.is_empty()).then(|| {
        let are_parts = quote!(#sid::Bytes::of(#node).has_parts([#(#sid::Bytes::of(#parts)),*]));
        quote!(if #pass_type::ELIDES_MARKS && !#are_parts { return #sid::FallBack; })
    });
    quote!(#fetch #event #matching #parts)
}

/// The statement for one step that uses no new node.
pub fn spend(scope: Scope<'_>) -> TokenStream {
    let (sid, budget) = (&scope.names.sid, scope.plan.program.predicates[scope.plan.method].budget);
    let steps = scope.part(Part::Steps(budget));
    quote!(if !#sid::Steps::spend(&mut #steps) { return #sid::Exhausted; })
}

/// The statements that take a node into use. `is_bounded` says that the stack bounds the walk: unsafe
/// code can make even owners form a cycle, so any other watches for one.
pub fn claim(scope: Scope<'_>, claim @ &Claim { source, site, .. }: &Claim, is_bounded: bool) -> TokenStream {
    let (Names { sid, pass_type, .. }, id) = (scope.names, scope.plan.location_of(source));
    let event = events::claim(scope, source, &claim.data);
    let reward = scope.part(Part::Steps(None)).map(|steps| quote!(#steps.0 += #sid::Steps::PER_NODE;));
    let (used, node) = (scope.part(Part::Used(id)), types::node(scope.names, scope.location_of(source)));
    let (how, index) = match scope.plan.nodes(id).marks {
        Marks::Shared => {
            let claim = shared::claim(scope, claim, [quote!(#reward), spend(scope)]);
            return quote!(#claim #event);
        }
        Marks::Each => (quote!(claim), None),
        Marks::BackLinks => (quote!(claim_distinct), None),
        Marks::Owned if is_bounded => (quote!(claim_distinct), None),
        Marks::BackLinksFromFirst => (quote!(claim_unless_first), None),
        Marks::BackIndices => (quote!(claim_by_index), Some(links::index(scope, source))),
        Marks::Thread | Marks::Owned => (quote!(claim_unless_cycle), None),
    };
    let (address, failure) =
        (address(scope, source), events::fail(scope, &events::site(site), [Some(source), None], &[]));
    quote! {
        if !#sid::Used::#how::<#pass_type, #node>(&mut #used, #address, #index) { #failure return #sid::FallBack; }
        #event
        #reward
    }
}
