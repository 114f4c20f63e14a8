//! The private functions of a method: their signatures, and calls of them.

use super::names::Names;
use super::scope::Scope;
use super::types::tuple;
use super::{nodes, parts};
use crate::typed::plan::model::{Function, Part, Walk};
use crate::typed::plan::ops::{Call, Local};
use crate::typed::validate::program::VariableId;
use proc_macro2::TokenStream;
use quote::quote;
use sid_core::internal::plan::PredicateId;
use syn::{Ident, Lifetime};

/// Clippy objects to more than these, `self` and the state, and a crate may forbid allowing that.
const MOST_PARAMETERS: usize = 5;
/// The bytes that the values of a slice take before they are moved to the heap.
const SLICE_BYTES: usize = 256;

/// The `cfg` attributes of the method, which its functions need too.
pub fn conditions(scope: Scope<'_>) -> TokenStream {
    let attributes = &scope.plan.program.predicates[scope.plan.method].syntax.attributes;
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#(#conditions)*)
}

/// What a function takes for the inputs of its predicate, each as `write` has it. A recursion takes
/// them apart, so that they stay in registers.
fn parameters(scope: Scope<'_>, walk: Walk, id: PredicateId, write: impl Fn(Local) -> TokenStream) -> Vec<TokenStream> {
    let inputs = scope.plan.function(walk, id).into_iter().flat_map(|function| function.inputs.iter().copied());
    if let Walk::Direct | Walk::Loop = walk {
        return vec![tuple(inputs.map(write))];
    }
    let mut values: Vec<TokenStream> = inputs.map(write).collect();
    if values.len() > MOST_PARAMETERS {
        let rest = tuple(values.split_off(MOST_PARAMETERS - 1));
        values.push(rest);
    }
    values
}

pub fn name(scope: Scope<'_>, walk: Walk, id: PredicateId) -> Ident {
    scope.names.function(&scope.plan.program.predicates[scope.plan.method].syntax.name, walk, id)
}

/// The expression that calls a function, with `argument` for each of its inputs.
pub fn call(scope: Scope<'_>, walk: Walk, callee: PredicateId, argument: impl Fn(Local) -> TokenStream) -> TokenStream {
    let name = name(scope, walk, callee);
    let (receiver, check, arguments) =
        (scope.receiver(), &scope.names.check, parameters(scope, walk, callee, argument));
    quote!(#receiver.#name(#check, #(#arguments),*))
}

/// What a call has for an input of its callee.
pub fn argument(scope: Scope<'_>, call: &Call, input: Local) -> TokenStream {
    let parameters = &scope.plan.program.predicates[call.callee].inputs;
    let given = parameters.iter().position(|&parameter| parameter == input.variable()).map(|at| call.inputs[at]);
    match (input, given) {
        (Local::Value(parameter), Some(given)) => scope.converted(given, parameter),
        _ => scope.path(given.or(Some(call.here))),
    }
}

/// The expression for a call that is one in Rust too.
pub fn enter(scope: Scope<'_>, it: &Call) -> TokenStream {
    let (entry, pass) = (scope.plan.predicate(it.callee).entry, &scope.names.pass_type);
    let by = |walk: Walk| call(scope, walk, it.callee, |input| argument(scope, it, input));
    if !scope.observes || matches!(entry, Walk::Direct | Walk::Loop) {
        return by(entry);
    }
    let (in_loop, recursion) = (by(Walk::Loop), by(entry));
    quote!(if #pass::OBSERVES { #in_loop } else { #recursion })
}

/// An input, before the user's expressions can see it.
pub fn hidden(scope: Scope<'_>, input: Local) -> TokenStream {
    let Local::Value(id) = input else { return scope.local(input) };
    let name = scope.names.hidden(id, &scope.plan.variables[id]);
    quote!(#name)
}

/// The statements that make a stack with this name.
pub fn declare_stack(names: &Names, name: &Ident, bytes: usize) -> TokenStream {
    let Names { sid, buffer, .. } = names;
    quote!(let #buffer = &mut #sid::Buffer::<#bytes>::uninit(); let #name = &mut #sid::Stack::new(#buffer);)
}

/// The statements that make the stack for the values of a slice.
pub fn declare_values(scope: Scope<'_>, slice: VariableId) -> TokenStream {
    declare_stack(scope.names, &scope.names.values(slice), SLICE_BYTES)
}

/// The statements that make each `at` that a function calls.
pub fn finders(scope: Scope<'_>, function: &Function) -> TokenStream {
    function.keys.iter().filter_map(|&location| nodes::declare_at(scope, location)).collect()
}

/// The lifetime for which `self` is borrowed, and its declaration. Only a view needs one that outlives the pass.
pub fn receiver_lifetime(scope: Scope<'_>) -> (&Lifetime, Option<TokenStream>) {
    let Names { this_lifetime, check_lifetime, .. } = scope.names;
    match scope.plan.parts.iter().any(|part| matches!(part, Part::Views(_))) {
        true => (this_lifetime, Some(quote!(#this_lifetime: #check_lifetime,))),
        false => (check_lifetime, None),
    }
}

/// The type of some locals in a signature.
pub fn types_of(scope: Scope<'_>, locals: &[Local]) -> TokenStream {
    tuple(locals.iter().map(|&local| scope.type_of(local, true)))
}

/// A function with this body, which takes the inputs of its predicate as they are [`hidden`], and gives its outputs.
pub fn function(
    scope: Scope<'_>,
    function @ &Function { walk, predicate, .. }: &Function,
    body: &TokenStream,
) -> TokenStream {
    let patterns = parameters(scope, walk, predicate, |input| hidden(scope, input));
    let types = parameters(scope, walk, predicate, |input| scope.type_of(input, true));
    let outputs = &scope.plan.predicate(predicate).outputs;
    let outputs = (!outputs.is_empty()).then(|| types_of(scope, outputs));
    with_types(scope, function, (&quote!(#(#patterns: #types),*), outputs), body)
}

/// The same with other parameters, and with other outputs if it has any.
pub fn with_types(
    scope: Scope<'_>,
    &Function { walk, predicate, .. }: &Function,
    (parameters, outputs): (&TokenStream, Option<TokenStream>),
    body: &TokenStream,
) -> TokenStream {
    let Names { sid, check, pass_type, check_lifetime, data_lifetime, .. } = scope.names;
    let (name, (this, declared)) = (name(scope, walk, predicate), receiver_lifetime(scope));
    let outputs = match outputs {
        // A lifetime that a path hides would be that of `self`, and must be that of the nodes.
        Some(outputs) if declared.is_some() => quote!(<fn(&()) -> #outputs as #sid::Elided<#check_lifetime>>::Type),
        outputs => outputs.unwrap_or(quote!(())),
    };
    let (conditions, receiver, parts) = (conditions(scope), scope.receiver(), parts::types(scope));
    let inline = if walk == Walk::Recursion && scope.plan.function(Walk::Remainder, predicate).is_some() {
        quote!(#[inline(always)])
    } else {
        quote!(#[inline])
    };
    quote! {
        #conditions
        #inline
        fn #name<#declared #check_lifetime: #data_lifetime, #data_lifetime, #pass_type: #sid::Pass>(
            &#this #receiver,
            #check: &mut #sid::Check<'_, #check_lifetime, #pass_type, #parts>,
            #parameters
        ) -> #sid::Outcome<#outputs> {
            #body
        }
    }
}
