//! The walk in which calls and loops are Rust's own: that of a predicate which is not recursive, and the
//! recursion over a tree, which leaves a call to the [loop](super::explicit) when the stack is used up.

use crate::typed::emit::rules::{self, Control};
use crate::typed::emit::{events, names::Names, scope::Scope, signature, types::tuple};
use crate::typed::plan::model::{Function, Walk};
use crate::typed::plan::ops::{Call, CallKind, FrameId, Local, Loop};
use proc_macro2::TokenStream;
use quote::quote;
use sid_core::internal::plan::PredicateId;

pub struct Native;

impl Control<'_> for Native {
    const IS_BOUNDED: bool = true;
    const SHARES_SLICES: bool = false;

    fn part(&self, scope: Scope<'_>, statements: TokenStream, frame: FrameId) -> TokenStream {
        let Some(survivors) = &scope.plan.frames[frame].survivors else { return statements };
        let (patterns, values) =
            (tuple(survivors.iter().map(|&it| scope.binding(it))), tuple(survivors.iter().map(|&it| scope.local(it))));
        quote!(let #patterns = { #statements #values };)
    }

    fn call(&mut self, scope: Scope<'_>, call: &Call, rest: TokenStream) -> TokenStream {
        if let CallKind::Tail(_) = call.kind {
            let (event, outcome) = (events::leave(scope), signature::enter(scope, call));
            return quote!(#event return #outcome;);
        }
        let call = rules::plain_call(scope, call);
        quote!(#call #rest)
    }

    fn repeat(
        &mut self,
        scope: Scope<'_>,
        it: &Loop<'_>,
        _: [FrameId; 2],
        iteration: TokenStream,
        rest: TokenStream,
    ) -> TokenStream {
        let walk = rules::plain_loop(scope, &scope.local(Local::Iterator(it.item)), &iteration);
        quote!(#walk #rest)
    }

    fn next(&mut self, scope: Scope<'_>, _: FrameId) -> TokenStream {
        rules::plain_next(scope)
    }

    fn leave(&self, scope: Scope<'_>, _: PredicateId, outputs: TokenStream) -> TokenStream {
        let sid = &scope.names.sid;
        quote!(return #sid::Holds(#outputs);)
    }
}

pub fn function(scope: Scope<'_>, function: &Function) -> TokenStream {
    let scope = Scope { observes: function.walk == Walk::Direct, ..scope };
    let (Names { sid, check, .. }, id, tried) = (scope.names, function.predicate, function.pieces[0].rules.clone());
    let begin = (function.walk != Walk::Remainder).then(|| rules::begin(scope, id));
    let (mut handover, mut remainder) = (None, None);
    if function.walk == Walk::Recursion {
        let in_loop = signature::call(scope, Walk::Loop, id, |input| signature::hidden(scope, input));
        handover = Some(quote!(if #sid::StackLimit::is_reached(&#check.stack) { return #in_loop; }));
        remainder = scope.plan.function(Walk::Remainder, id);
    }
    // The data that is read gets the user's names.
    let is_read =
        |input: &&Local| function.needs.contains(input) || remainder.is_some_and(|it| it.inputs.contains(input));
    let data = function
        .inputs
        .iter()
        .filter(is_read)
        .filter(|input| matches!(input, Local::Value(id) if !scope.plan.variables[*id].is_location()));
    let (names, values): (Vec<_>, Vec<_>) = data.map(|&it| (scope.local(it), signature::hidden(scope, it))).unzip();
    let (finders, rules) = (
        signature::finders(scope, function),
        rules::choice(scope, &scope.plan.predicate(id).rules[tried], &mut Native),
    );
    let remainder = remainder.map(|_| signature::call(scope, Walk::Remainder, id, |input| scope.local(input)));
    let shown = events::inputs(scope, id);
    signature::function(
        scope,
        function,
        &quote!(#handover #finders #begin #(let #names = #values;)* #shown #rules #remainder),
    )
}
