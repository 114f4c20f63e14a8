//! The code of a `for`, and of the slices that it collects. Each slice lies on top of a stack of its own.

use super::method::can_idle;
use super::rules::{Ending, Position, Writer};
use super::way::Way;
use crate::validate::typed::program::{Action, Loop, Rule, Step, VariableId, actions, reads};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::plan::Id;
use std::collections::BTreeSet;
use syn::Lifetime;

/// The stack that holds the values of a slice, and the local for where they start.
fn collection(slice: VariableId) -> [Ident; 2] {
    ["values", "start"].map(|part| format_ident!("{part}_{}", slice.index()))
}

/// The slices that the loops of `rules` collect.
fn all_slices(rules: &[Rule]) -> Vec<VariableId> {
    actions(rules).into_iter().filter(|action| matches!(action, Action::For(_))).flat_map(Action::gives).collect()
}

/// The label of the block that is one turn of the loop with this item.
pub fn turn_label(item: VariableId) -> Lifetime {
    Lifetime::new(&format!("'turn_{}", item.index()), Span::call_site())
}

impl Writer<'_> {
    /// The statements that make the stacks for the slices of a rule.
    pub fn declare_stacks(&self, rule: &Rule) -> TokenStream {
        let sid = self.context.sid;
        let values = all_slices(std::slice::from_ref(rule)).into_iter().map(collection).map(|[values, _]| values);
        quote! {
            #(
                let mut buffer = #sid::Buffer::uninit();
                let mut #values = #sid::Stack::new(&mut buffer);
            )*
        }
    }

    /// The statements that drop the values of a rule's own slices.
    pub fn release(&self, at: &Position) -> TokenStream {
        let own = at.slices[at.outer_slices..].iter().copied().map(collection);
        own.map(|[values, start]| quote!(#values.truncate(#start);)).collect()
    }

    /// The statements that give the slices among `needs` their values.
    pub fn lend_slices(&self, slices: &[VariableId], needs: &BTreeSet<VariableId>) -> TokenStream {
        let lend = |&slice: &VariableId| {
            let (name, [values, start]) = (self.context.value(slice), collection(slice));
            let name = quote_spanned!(name.span()=> #name);
            quote!(let #name = #values.above(#start); let _ = #name;)
        };
        slices.iter().filter(|slice| needs.contains(slice)).map(lend).collect()
    }

    /// The statements that a loop's iterable and the way to its items need.
    pub fn begin_items(&self, repetition: &Loop, at: &Position) -> TokenStream {
        let (context, item) = (self.context, self.context.way(repetition.item));
        let (Way { from, label }, aliases) =
            (context.way_of_collection(&repetition.iterable, at.here), context.aliases(&repetition.iterable, None));
        quote! {
            #aliases
            let mut #item = if __Pass::EXPLAINS { let from = #from; pass.step(from, &#label) } else { __Pass::NOWHERE };
        }
    }

    /// The statements that note where the values of a loop's slices start.
    pub fn begin_slices(&self, repetition: &Loop, at: &mut Position) -> TokenStream {
        let mut statements = TokenStream::new();
        for [values, start] in repetition.collected.iter().map(|collected| collection(collected.slice)) {
            statements.extend(quote!(let #start = #values.height();));
            at.carried.push(start);
        }
        statements
    }

    /// The statements that give a loop's slices to the `rest` of its rule.
    pub fn end_slices(&self, repetition: &Loop, rest: &[Step], at: &mut Position) -> TokenStream {
        let slices: Vec<VariableId> = repetition.collected.iter().map(|collected| collected.slice).collect();
        at.slices.extend(&slices);
        self.lend_slices(&slices, &reads(rest).collect())
    }

    /// One turn of a loop, for the value in `item`. `leave` goes on to the next, and `needs` these variables.
    pub fn turn(
        &mut self,
        repetition: &Loop,
        mut at: Position,
        leave: &TokenStream,
        needs: &[VariableId],
    ) -> TokenStream {
        let (context, pattern, way) = (self.context, &repetition.pattern, self.context.way(repetition.item));
        let ending = |number: usize| {
            let (mut deliver, mut needs) = (TokenStream::new(), needs.to_vec());
            let inner_slices: Vec<VariableId> = all_slices(&repetition.rules);
            for collected in &repetition.collected {
                let (inner, [values, _]) = (collected.inner[number], collection(collected.slice));
                let (value, [inner_values, inner_start]) = (context.value(inner), collection(inner));
                let value = if inner_slices.contains(&inner) {
                    quote!(#inner_values.split_off(#inner_start))
                } else {
                    quote!(#value)
                };
                deliver.extend(quote!(#values.push(#value);));
                needs.push(inner);
            }
            Ending { deliver, leave: leave.clone(), needs, returns: false }
        };
        at.turn = Some((repetition.item, at.known.len()));
        at.known.extend(&repetition.bound);
        let (burn, rules) = (
            can_idle(repetition).then(|| context.burn()),
            self.choice(&repetition.rules, 0..repetition.rules.len(), &at, &ending),
        );
        quote! {
            if __Pass::EXPLAINS {
                #way = pass.item(#way);
            }
            #burn
            let #pattern = item;
            #rules
        }
    }

    /// A loop that is a loop in Rust.
    pub fn plain_loop(&mut self, repetition: &Loop, rest: &[Step], at: &mut Position) -> TokenStream {
        let (items, slices) = (self.begin_items(repetition, at), self.begin_slices(repetition, at));
        let (label, iterable) = (turn_label(repetition.item), self.context.items(repetition, self.group));
        let turn = self.turn(repetition, at.clone(), &quote!(break #label;), &[]);
        let lend = self.end_slices(repetition, rest, at);
        quote! {
            #items
            #slices
            for item in (#iterable) {
                #label: { #turn }
            }
            #lend
        }
    }
}
