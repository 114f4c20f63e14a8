//! The walk in which calls and loops are Rust's own: that of a predicate which is not recursive, and the
//! recursion over a tree, which leaves a call to the [loop](super::explicit) when the stack is used up.

use crate::typed::emit::rules::{self, Control};
use crate::typed::emit::{events, scope::Scope, signature};
use crate::typed::plan::locals::needs;
use crate::typed::plan::model::{Function, Walk};
use crate::typed::plan::ops::{Call, CallKind, FrameId, Local, Loop};
use proc_macro2::TokenStream;
use quote::quote;
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;

pub struct Native;

impl Control for Native {
    const IS_BOUNDED: bool = true;

    fn call(&mut self, scope: Scope<'_>, call: &Call, rest: TokenStream) -> TokenStream {
        if call.kind == CallKind::Tail {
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

    fn next(&self, scope: Scope<'_>, _: FrameId) -> TokenStream {
        rules::plain_next(scope)
    }

    fn leave(&self, scope: Scope<'_>, _: PredicateId, outputs: TokenStream) -> TokenStream {
        let sid = &scope.names.sid;
        quote!(return #sid::Holds(#outputs);)
    }
}

pub fn function(scope: Scope<'_>, function: &Function) -> TokenStream {
    let scope = Scope { observes: function.walk == Walk::Direct, ..scope };
    let (check, (id, tried)) = (&scope.names.check, &function.rules[0]);
    let (predicate, locals) = (scope.plan.predicate(*id), signature::locals(scope, function));
    let hand_on = |walk: Walk| signature::call(scope, walk, *id, |input| signature::hidden(scope, input));
    // The data that some rules read gets the user's names.
    let reveal = |needs: &BTreeSet<Local>| -> TokenStream {
        let is_data = |input: &&Local| matches!(input, Local::Value(id) if !scope.plan.variables[*id].is_location());
        let data = predicate.inputs.iter().filter(is_data).filter(|input| needs.contains(input));
        let (names, values): (Vec<_>, Vec<_>) = data.map(|&it| (scope.local(it), signature::hidden(scope, it))).unzip();
        quote!(#(let #names = #values;)*)
    };
    let body = if function.walk == Walk::BaseCases {
        let cases = predicate.rules[tried.clone()]
            .iter()
            .map(|rule| rules::rule(scope, rule, &reveal(&needs(&rule.body)), &mut Native));
        let others = hand_on(Walk::Recursion);
        quote!(#locals #(#cases)* #others)
    } else {
        let limit = (function.walk == Walk::Recursion).then(|| hand_on(Walk::Loop)).into_iter();
        let (begin, data) = (rules::begin(scope, *id), reveal(&function.needs));
        let rules = rules::choice(scope, &predicate.rules[tried.clone()], &mut Native);
        quote!(#(if #check.stack.is_reached() { return #limit; })* #locals #begin #data #rules)
    };
    signature::function(scope, function, &body)
}
