//! The form of a checker for a tree that is small: plain recursion, which nothing beats there, least
//! of all without optimisation. A call that is out of its `Reach` goes to another form.

use super::Context;
use super::function::Role;
use super::rules::{Form, Writer};
use super::signature::tuple;
use crate::validate::typed::program::{Rule, VariableId, reads};
use crate::validate::typed::spelling::can_move;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sid_core::internal::plan::PredicateId;
use std::ops::Range;

/// Base cases are copied to every call.
const MOST_BASE_CASES: usize = 2;

impl Context<'_> {
    /// How many of the first rules call nothing, and leave the inputs to the next rule if they are not chosen.
    fn base_cases(&self, id: PredicateId) -> usize {
        let (predicate, variables) = (&self.program.predicates[id], &self.program.variables);
        let moves = |variable: VariableId| predicate.inputs.contains(&variable) && can_move(&variables[variable]);
        let is_base = |rule: &&Rule| {
            !reads(&rule.steps[..rule.guard]).any(moves) && !rule.steps.iter().any(|step| step.action.descends())
        };
        // Each call of an idle predicate counts against the budget, once.
        let most = if self.is_idle[id] { 0 } else { MOST_BASE_CASES };
        predicate.rules.iter().take_while(is_base).take(most).count()
    }

    /// The expression that calls a predicate by recursion.
    pub(super) fn recurse(&self, callee: PredicateId, reach: &TokenStream, inputs: &[Ident]) -> TokenStream {
        let role = if self.base_cases(callee) > 0 { Role::Base } else { Role::Recursion };
        self.call(role, callee, Some(reach), inputs)
    }
}

/// The statements that try some rules of a predicate, and return from the function if one is chosen.
fn try_rules(context: &Context<'_>, id: PredicateId, tried: Range<usize>) -> TokenStream {
    let (sid, outputs) = (context.sid, tuple(&context.slots(&context.program.predicates[id].outputs)));
    let mut writer = Writer::new(context, id, Form::Recursion);
    let (locals, rules) = (writer.locals(), writer.rules(id, tried, quote!(return #sid::Ok(#outputs);)));
    quote!(#locals #rules)
}

/// The function for the first `count` rules, whose guards move nothing.
fn base(context: &Context<'_>, id: PredicateId, count: usize) -> TokenStream {
    let predicate = &context.program.predicates[id];
    let (parameters, mut slots) = (context.parameters(id), context.slots(&predicate.inputs));
    slots.push(context.way(predicate.caller));
    let (rules, others) =
        (try_rules(context, id, 0..count), context.call(Role::Recursion, id, Some(&quote!(reach)), &slots));
    context.function(
        Role::Base,
        id,
        &quote! {
            #(let #slots = #parameters;)*
            #rules
            #others
        },
    )
}

pub fn functions(context: &Context<'_>, id: PredicateId) -> TokenStream {
    let (predicate, base_cases) = (&context.program.predicates[id], context.base_cases(id));
    let (parameters, patterns) = (context.parameters(id), context.input_patterns(id, &predicate.rules[base_cases..]));
    let (is_out_of_reach, successor) = if context.has_levels(id) {
        (quote!(reach.is_too_deep() || reach.is_too_long()), Role::Levels)
    } else {
        (quote!(reach.is_too_deep()), Role::Machine)
    };
    let (handover, burn) =
        (context.call(successor, id, None, &parameters), context.is_idle[id].then(|| context.burn()));
    let rules = try_rules(context, id, base_cases..predicate.rules.len());
    let mut functions = context.function(
        Role::Recursion,
        id,
        &quote! {
            if #is_out_of_reach {
                return #handover;
            }
            #burn
            #(let #patterns = #parameters;)*
            #rules
        },
    );
    functions.extend((base_cases > 0).then(|| base(context, id, base_cases)));
    functions
}
