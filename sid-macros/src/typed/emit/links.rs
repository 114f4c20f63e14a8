//! From links to locations, and comparisons of those.

use super::names::{Names, located};
use super::scope::Scope;
use super::{events, types};
use crate::typed::plan::model::Part;
use crate::typed::plan::ops::{Access, Link, Local, Nested, Op, Owner, Purpose, Source};
use crate::typed::validate::mentions::{Surroundings, replaced};
use crate::typed::validate::program::{Code, ComparisonId, LocationId, Operand, VariableId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, spanned::Spanned};

/// The runtime's functions for the links of a pointer.
pub fn functions(scope: Scope<'_>, location: LocationId, access: Access) -> TokenStream {
    let (Names { sid, pass_type, .. }, location) = (scope.names, scope.plan.program.locations[location]);
    let (node, access) = (types::node(scope.names, location), types::access(scope.names, location, access));
    quote!(#sid::Links::<#node, #access, #pass_type>)
}

/// A reference to a link that is compared with a location of this type.
fn inferred(scope: Scope<'_>, link: &TokenStream, ty: &TokenStream) -> TokenStream {
    let sid = &scope.names.sid;
    quote_spanned!(located(link.span())=> (&&&#sid::Expected(&(#link), #sid::PhantomData::<#ty>)).__sid_infer())
}

/// The expression for a comparison of locations that is a part of another, unless it is left as it is.
fn nested(scope: Scope<'_>, id: ComparisonId) -> Option<TokenStream> {
    let (sid, not) = (&scope.names.sid, (!scope.plan.program.comparisons[id].comparison.equal).then(|| quote!(!)));
    Some(match *scope.plan.comparisons[id].as_ref()? {
        Nested::Linked(ref ops, left, right) => {
            let links = ops.iter().filter_map(|op| if let Op::Link(it) = op { Some(link(scope, it)) } else { None });
            let are_equal = are_equal(scope, left, right);
            quote!(({ #(#links)* #not(#are_equal) }))
        }
        Nested::Addressed(pointer, other) => {
            let (name, node) =
                (&scope.plan.variables[pointer].name, types::node(scope.names, scope.location_of(pointer)));
            let other = match other {
                Operand::Code(code) => expression(scope, code, &code.expression),
                other => other.variable().map(|variable| scope.value(variable)).into_token_stream(),
            };
            let (at, other) = (located(other.span()), inferred(scope, &other, &quote!(*const #node)));
            quote_spanned!(at=> (#not(#name == <_ as #sid::AsAddress<#node>>::address(#other))))
        }
    })
}

/// A `part` of some code, with its comparisons of locations.
pub fn expression(scope: Scope<'_>, code: &Code, part: &Expr) -> TokenStream {
    if code.comparisons.is_empty() {
        return part.to_token_stream();
    }
    let replace = |part: &Expr, surroundings: &Surroundings| {
        let is_it = |&&id: &&ComparisonId| {
            let known = &scope.plan.program.comparisons[id];
            known.surroundings == *surroundings && known.tokens.to_string() == part.to_token_stream().to_string()
        };
        nested(scope, *code.comparisons.iter().find(is_it)?).map(Expr::Verbatim)
    };
    replaced(part, replace).into_token_stream()
}

/// The statements that a link needs first, and a reference to it.
fn source(scope: Scope<'_>, link: &Link<'_>) -> (TokenStream, TokenStream) {
    let (aliases, value) = match link.source {
        Source::Field(field) => return (quote!(), scope.value(field).into_token_stream()),
        Source::Place(code) | Source::Temporary(code) => {
            (scope.aliases(code, Some(scope.plan.location_of(link.target))), expression(scope, code, &code.expression))
        }
        Source::Typed(code) => {
            let (id, value) = (scope.plan.location_of(link.target), expression(scope, code, &code.expression));
            let ty = types::value(scope.names, scope.plan.program.locations[id], &scope.names.check_lifetime);
            return (scope.aliases(code, Some(id)), inferred(scope, &value, &ty));
        }
        Source::Variable(variable) => (quote!(), scope.plain(variable)),
        Source::Sentinel(link) => (quote!(), link.to_token_stream()),
    };
    let at = if let Source::Variable(_) = link.source { scope.value(link.target).span() } else { value.span() };
    (aliases, quote_spanned!(located(at)=> &(#value)))
}

/// The statements that give the target of a link its value. That of a pointer's `null:` is a `Sentinel`.
pub fn link(scope: Scope<'_>, link: &Link<'_>) -> TokenStream {
    let (Names { sid, check, .. }, id) = (scope.names, scope.plan.location_of(link.target));
    let (target, (aliases, reference)) = (scope.value(link.target), source(scope, link));
    let event = events::link(scope, link, &are_equal(scope, link.target, None));
    let (at, is_sentinel) = (located(reference.span()), matches!(link.source, Source::Sentinel(_)));
    let sentinel = scope.part(Part::Null(id)).filter(|_| !is_sentinel);
    if let Some(key) = types::key(scope.names, scope.location_of(link.target)) {
        let value = quote_spanned!(at=> <_ as #sid::Key<#key, _>>::key(#reference));
        let null = sentinel.map(|sentinel| {
            let is_null = keys_are_equal(scope, link.target, &sentinel);
            quote!(let #target = if #is_null { #sid::None } else { #target };)
        });
        let data = events::data(scope, [&target]).filter(|_| link.purpose == Purpose::Rule);
        return quote!(#aliases let #target = #value; #data #null #event);
    }
    let sentinel = sentinel.map_or(quote!(()), |sentinel| quote!(&#sentinel));
    let owner = match link.owner {
        None => quote!(()),
        Some(Owner::Field) => quote!(#sid::Field),
        Some(Owner::Items(item)) => {
            let items = scope.local(Local::Items(item));
            quote!(&mut #items)
        }
    };
    let (guards, links) = (quote!(&mut #check.guards), functions(scope, id, link.access));
    let value = match link.source {
        Source::Sentinel(_) => quote_spanned!(at=> #links::sentinel(#reference, #guards)),
        _ if !scope.is_pointer(link.target) => quote_spanned!(at=> #links::address(#reference, #guards, #sentinel)),
        Source::Field(_) | Source::Place(_) => {
            quote_spanned!(at=> #links::follow(#reference, #guards, #sentinel, #owner))
        }
        _ => quote_spanned!(at=> #links::follow_temporary(#reference, #guards, #sentinel, #owner)),
    };
    let (failure, address) = (events::fail_to_link(scope, link), scope.plain(link.target));
    let data = events::address(scope, &quote!(#address as #sid::usize)).filter(|_| link.purpose == Purpose::Rule);
    quote! {
        #aliases
        let #sid::Some(#target) = #value else { #failure return #sid::FallBack };
        #event
        #data
    }
}

/// Gives a location the value of another, or null.
pub fn copy(scope: Scope<'_>, target: VariableId, source: Option<VariableId>) -> TokenStream {
    let (sid, name, ty) = (&scope.names.sid, scope.value(target), scope.type_of(Local::Value(target), false));
    let null = || {
        if scope.is_pointer(target) { quote!(#sid::Pointer::NULL) } else { scope.null(scope.plan.location_of(target)) }
    };
    let value = source.map_or_else(null, |source| scope.converted(source, target));
    let (path, known) = (scope.path(Some(target)), scope.path(source));
    let path = scope.observes.then(|| quote!(let #path = #known;));
    quote!(let #name: #ty = #value; #path)
}

fn keys_are_equal(scope: Scope<'_>, left: VariableId, right: &impl ToTokens) -> TokenStream {
    let (sid, value, key) =
        (&scope.names.sid, scope.value(left), scope.location_of(left).key.as_ref().map(|key| &key.ty));
    quote_spanned!(located(key.span())=> #sid::are_equal(&#value, &#right))
}

/// The expression for whether two locations are equal. `right` is null if there is none.
pub fn are_equal(scope: Scope<'_>, left: VariableId, right: Option<VariableId>) -> TokenStream {
    let (sid, value, address) = (&scope.names.sid, scope.value(left), scope.plain(left));
    match (&scope.location_of(left).key, right) {
        (Some(_), Some(right)) => keys_are_equal(scope, left, &scope.value(right)),
        (Some(_), None) => quote!(match #value { #sid::None => true, #sid::Some(_) => false }),
        (None, Some(right)) => {
            let other = scope.plain(right);
            quote!(#address == #other)
        }
        (None, None) => quote!(#address as #sid::usize == 0),
    }
}

/// The expression for a key as an index, if it is an integer and not null.
pub fn index(scope: Scope<'_>, key: VariableId) -> TokenStream {
    let (sid, value) = (&scope.names.sid, scope.value(key));
    quote!((&#sid::Probe(&#value)).__sid_index())
}

/// Refutes a rule in the fast pass if a child is one of the `earlier` ones.
pub fn apart(scope: Scope<'_>, child: VariableId, earlier: &[VariableId]) -> TokenStream {
    let Names { sid, pass_type, key, found, .. } = scope.names;
    let is_repeated = if scope.location_of(child).key.is_some() {
        let (own, others) = (index(scope, child), earlier.iter().map(|&other| index(scope, other)));
        quote!(let #sid::Some(#key) = #own && (#(match #others { #sid::Some(#found) => #found == #key, #sid::None => false })||*))
    } else {
        let (is_null, are_equal) =
            (are_equal(scope, child, None), earlier.iter().map(|&it| are_equal(scope, child, Some(it))));
        quote!((#(#are_equal)||*) && !(#is_null))
    };
    quote!(if #pass_type::ELIDES_MARKS && #is_repeated { return #sid::Refuted; })
}

/// The statement that gives `show` the node of an item of `all`, if that can be read.
pub fn show_listed(scope: Scope<'_>, item: VariableId, id: LocationId, show: &TokenStream) -> TokenStream {
    let (Names { check, node, .. }, links, item) =
        (scope.names, functions(scope, id, Access::Compared), scope.value(item));
    quote!(#links::show(&#item, #check.guards.leaks, |#node| { #show });)
}
