//! The static tables from which the search and `Formula` work.

use super::Context;
use crate::expand::number;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sid_core::internal::States;
use sid_core::internal::plan::{ById, CallGraph, Id, PredicateId};
use sid_core::internal::runtime::automata::table::StateTable;
use sid_core::{SymbolicHeap, System};

/// The most states of a predicate that are compiled in.
const MOST_STATES: usize = 128;

/// The states of each predicate, if they and those of all that it calls are few enough to compile in.
pub fn compiled_tables<'a>(system: &System, states: &'a States) -> ById<PredicateId, Option<&'a StateTable>> {
    let calls = CallGraph::of(system);
    let table = |predicate: PredicateId| states.table(predicate.index());
    let is_large = |&predicate: &PredicateId| table(predicate).is_none_or(|table| table.count() > MOST_STATES);
    let needs_large = calls.calling(PredicateId::all(system).filter(is_large));
    PredicateId::all(system).map(|predicate| table(predicate).filter(|_| !needs_large[predicate])).collect()
}

fn rule(context: &Context<'_>, rule: &SymbolicHeap) -> TokenStream {
    let cells = rule.cells.iter().map(|cell| {
        let source = number(cell.source);
        let fields = cell.fields.iter().map(|field| match field.map(number) {
            Some(variable) => quote!(#variable),
            None => quote!(PAYLOAD),
        });
        match cell.record.as_ref().map(|record| number(context.records.position(record))) {
            Some(record) => quote!(Record(#record, #source, &[#(#fields),*])),
            None => quote!(Cell(#source, &[#(#fields),*])),
        }
    });
    let calls = rule.calls.iter().map(|call| {
        let (callee, arguments) = (number(call.predicate), call.arguments.iter().copied().map(number));
        quote!(Call(#callee, &[#(#arguments),*]))
    });
    let comparisons = rule.pure.iter().map(|atom| {
        let (left, right) = (number(atom.left), number(atom.right));
        if atom.equal { quote!(Equal(#left, #right)) } else { quote!(Unequal(#left, #right)) }
    });
    let atoms = cells.chain(calls).chain(comparisons);
    let existentials = rule.variables[rule.arity + 1..].iter().map(|name| &name.text);
    quote!((&[#(#existentials),*], &[#(#atoms),*]))
}

fn states(table: &StateTable) -> TokenStream {
    let rows = (0..table.count()).map(|state| {
        let (rule, children) = table.first_step(state);
        let summary = table.summary(state).0.iter().copied().map(Literal::u32_unsuffixed);
        let (rule, children) = (Literal::u32_unsuffixed(rule), children.iter().copied().map(Literal::u32_unsuffixed));
        quote!((&[#(#summary),*], #rule, &[#(#children),*]))
    });
    quote!(&[#(#rows),*])
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

pub fn predicate(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let definition = &context.system[predicate];
    let name = &definition.name.text;
    let parameters = definition.parameters.iter().map(|name| &name.text);
    let rules = definition.rules.iter().map(|body| rule(context, body));
    let states = optional(context.tables[predicate].map(states));
    let budget = optional(context.settings(predicate).attributes.budget);
    quote! {
        sid::PredicateRow {
            name: #name,
            parameters: &[#(#parameters),*],
            rules: &[#(#rules),*],
            states: #states,
            budget: #budget,
        }
    }
}
