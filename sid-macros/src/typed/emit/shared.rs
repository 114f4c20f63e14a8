//! Shared nodes, and the memos of the calls for them.

use super::events;
use super::names::Names;
use super::scope::Scope;
use super::types::{self, tuple};
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::Part;
use crate::typed::plan::ops::{Claim, Local, Repeats};
use crate::typed::validate::program::{Kind, VariableId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sid_core::internal::plan::PredicateId;
use syn::ext::IdentExt;

/// The type in which a memo keeps a local. An input is kept as the user's expressions have it.
fn kept(scope: Scope<'_>, local: Local, is_input: bool) -> TokenStream {
    let (variable, lifetime) = (local.variable(), &scope.names.check_lifetime);
    match (local, &scope.plan.variables[variable].kind) {
        (Local::Value(_), Kind::Data(Some(ty))) => with_lifetime(ty, lifetime).into_token_stream(),
        _ if is_input => types::value(scope.names, scope.location_of(variable), lifetime),
        _ => scope.type_of(local, true),
    }
}

/// The type of a predicate's memo, and its first value.
pub fn memo(scope: Scope<'_>, id: PredicateId) -> [TokenStream; 2] {
    let (sid, inputs) = (&scope.names.sid, &scope.plan.program.predicates[id].inputs);
    let inputs = tuple(inputs.iter().map(|&input| kept(scope, Local::Value(input), true)));
    let outputs = tuple(scope.plan.predicate(id).outputs.iter().map(|&output| kept(scope, output, false)));
    [quote!(#sid::Memo<#inputs, #outputs>), quote!(#sid::Memo::none())]
}

/// A call of a function of `Shared`, the nodes of a location's type.
fn nodes(scope: Scope<'_>, source: VariableId, function: &TokenStream, argument: &TokenStream) -> TokenStream {
    let (sid, nodes) = (&scope.names.sid, scope.part(Part::Shared(scope.plan.location_of(source))));
    quote!(#sid::Shared::#function(&mut #nodes, #argument))
}

/// The statement that finds the slot of the node at `address`, if it is shared.
pub fn slot(scope: Scope<'_>, source: VariableId, address: &TokenStream) -> Option<TokenStream> {
    let node = types::node(scope.names, scope.location_of(source));
    let (slot, value) = (scope.local(Local::Slot(source)), nodes(scope, source, &quote!(slot::<#node>), address));
    scope.plan.program.is_shared(source).then(|| quote!(let #slot = #value;))
}

/// The statement that goes on with `leave` if this call has been made, whose outputs are then the results.
pub fn recall(scope: Scope<'_>, source: VariableId, id: PredicateId, leave: &TokenStream) -> TokenStream {
    let (Names { sid, found, .. }, memo) = (scope.names, scope.part(Part::Memo(id)));
    let copy = |&input: &VariableId| match (scope.plan.variables[input].is_location(), scope.plain(input)) {
        (true, location) => location,
        (false, value) => quote!((&#sid::Probe(&#value)).__sid_clone()),
    };
    let inputs = tuple(scope.plan.program.predicates[id].inputs.iter().map(copy));
    let [slot, entry] = [Local::Slot(source), Local::Entry(source)].map(|local| scope.local(local));
    quote! {
        let #entry = match #sid::Memo::recall((&&&#sid::Probe(&#memo)).__sid_tools(), &mut #memo, #slot, || #inputs) {
            #sid::Ok(#found) => { #leave }
            #sid::Err(#found) => #found,
        };
    }
}

/// The expression for `outputs`, which are kept for the next such call.
pub fn remember(scope: Scope<'_>, source: VariableId, id: PredicateId, outputs: &TokenStream) -> TokenStream {
    let (sid, memo, entry) = (&scope.names.sid, scope.part(Part::Memo(id)), scope.local(Local::Entry(source)));
    quote!(#sid::Memo::remember((&&&#sid::Probe(&#memo)).__sid_tools(), &mut #memo, #entry, #outputs))
}

/// The expression for the reason why a predicate with a memo has come to a node again.
fn reason(scope: Scope<'_>, id: PredicateId) -> TokenStream {
    let (sid, predicate) = (&scope.names.sid, &scope.plan.program.predicates[id]);
    let inputs = predicate.inputs.iter().map(|it| (it, "input", "`Clone + PartialEq`", quote!(__sid_is_comparable)));
    let outputs = predicate.outputs.iter().map(|it| (it, "output", "`Clone`", quote!(__sid_is_cloneable)));
    let tests = inputs.chain(outputs).filter(|(it, ..)| !scope.plan.variables[**it].is_location()).map(
        |(&it, role, bound, test)| {
            let (ty, name) = (kept(scope, Local::Value(it), true), scope.plan.variables[it].name.unraw());
            let reason = format!("its {role} `{name}` is not {bound}, so no call can be remembered");
            quote!(if !(&#sid::Probe(&#sid::PhantomData::<#ty>)).#test() { #reason } else)
        },
    );
    quote!(#(#tests)* { "its inputs differ from one way to the next" })
}

/// The statements that take a shared node into use. They do `first` the first time, and else `again`.
pub fn claim(scope: Scope<'_>, claim: &Claim, [first, again]: [TokenStream; 2]) -> TokenStream {
    let (sid, source) = (&scope.names.sid, claim.source);
    let blame = claim.repeats.map(|repeats| {
        let (id, reason) = match repeats {
            Repeats::ByTypes(id) => (id, reason(scope, id)),
            Repeats::Mutable(id) => (id, quote!("it has a mutable input, so no call can be remembered")),
            Repeats::NoInput(id) => (id, quote!("a call is remembered only for a node at one of its inputs")),
        };
        events::repeats(scope, id, &reason)
    });
    let failure = events::fail(scope, &events::site(claim.site), [Some(source), None], &[]);
    let outcome = nodes(scope, source, &quote!(claim), &scope.local(Local::Slot(source)));
    quote! {
        match #outcome {
            #sid::Use::First => { #first }
            #sid::Use::Again => { #blame #again }
            #sid::Use::Cycle => { #failure return #sid::Refuted; }
        }
    }
}

/// The statement at which the call for a node begins or ends.
pub fn enclose(scope: Scope<'_>, source: VariableId, opens: bool) -> TokenStream {
    let call =
        nodes(scope, source, &if opens { quote!(open) } else { quote!(close) }, &scope.local(Local::Slot(source)));
    quote!(#call;)
}
