//! The form of a checker that suits any group of predicates: a loop, with explicit stacks.
//!
//! A rule runs straight on until it calls into the group. It then saves what it still needs, and its
//! rest becomes a [`Point`]. A `for` whose body calls into the group has points too.

use super::function::Role;
use super::points::{Class, Dispatch, Point, dispatch, variant};
use super::rules::{Form, Position, Writer};
use super::{Context, located};
use crate::validate::typed::program::{Action, Call, Loop, Operand, Step, VariableId, reads};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::plan::{Id, PredicateId};
use std::collections::BTreeSet;
use syn::spanned::Spanned;

/// The statements that hand over to the inner loop.
fn go_to(variant: &Ident, fields: &[Ident]) -> TokenStream {
    quote! {
        next = __Next::#variant(#(#fields),*);
        break 'rules;
    }
}

impl Writer<'_> {
    /// Whether all that is left after a call is to return its results as they are.
    fn is_tail_call(&self, call: &Call, rest: &[Step], at: &Position) -> bool {
        let outputs = &self.context.program.predicates[at.predicate].outputs;
        let is_passed_on = |(output, result): (&VariableId, &VariableId)| {
            rest.iter().any(|step| matches!(&step.action, Action::Give(target, Operand::Variable(source, _)) if target == output && source == result))
        };
        let has_same_class = self.context.class(call.callee) == self.context.class(at.predicate);
        at.ending.returns
            && has_same_class
            && rest.len() == outputs.len()
            && outputs.iter().zip(&call.outputs).all(is_passed_on)
    }

    /// Adds a point, whose body is still to come.
    fn reserve(&mut self, class: Option<Class>, saved: &[Ident], results: Vec<Ident>) -> (usize, Ident) {
        let name = format_ident!("Point{}", self.points.len());
        self.points.push(Point {
            name: name.clone(),
            class,
            saved: saved.to_vec(),
            results,
            body: TokenStream::new(),
            turn_of: None,
        });
        (self.points.len() - 1, name)
    }

    pub fn call_within(&mut self, step: &Step, call: &Call, rest: &[Step], mut at: Position) -> TokenStream {
        let ((statements, arguments), callee) = (self.arguments(step, call, &at), variant(call.callee));
        let before_jump = if self.is_tail_call(call, rest, &at) {
            self.release(&at)
        } else {
            let needs: BTreeSet<VariableId> = reads(rest).chain(at.ending.needs.iter().copied()).collect();
            let (class, saved) = (self.context.class(call.callee), self.saved(&at, &needs));
            let (index, name) = self.reserve(Some(class), &saved, self.context.slots(&call.outputs));
            at.known.extend(&call.outputs);
            let (slices, rest) = (self.lend_slices(&at.slices, &needs), self.steps(rest, at));
            self.points[index].body = quote!(#slices #rest);
            let (stack, frame) = (class.stack(), class.frame());
            quote!(#stack.push(#frame::#name(#(#saved),*));)
        };
        quote! {
            #statements
            #before_jump
            call = __Call::#callee(#(#arguments),*);
            continue 'call;
        }
    }

    pub fn loop_with_points(&mut self, repetition: &Loop, rest: &[Step], mut at: Position) -> TokenStream {
        let (sid, iterable) = (self.context.sid, self.context.items(repetition, self.group));
        let (items, slices) = (self.begin_items(repetition, &at), self.begin_slices(repetition, &mut at));
        let (iterator, way) = (format_ident!("items_{}", repetition.item.index()), self.context.way(repetition.item));
        let after: BTreeSet<VariableId> = reads(rest).chain(at.ending.needs.iter().copied()).collect();
        let mut during: BTreeSet<VariableId> = after.iter().copied().chain(repetition.reads_in_body()).collect();
        during.retain(|variable| at.known.contains(variable));

        let mut inside = at.clone();
        inside.carried.push(iterator.clone());
        inside.known.push(repetition.item);
        let (saved, lend) = (self.saved(&inside, &during), self.lend_slices(&at.slices, &during));
        let (head_index, head) = self.reserve(None, &saved, Vec::new());
        let repeat = go_to(&head, &saved);
        let turn = self.turn(repetition, inside, &repeat, &Vec::from_iter(during));

        // What follows has a point of its own, after those that say what type the slices have.
        let saved = self.saved(&at, &after);
        let (end_index, end) = self.reserve(None, &saved, Vec::new());
        let finish = go_to(&end, &saved);
        self.points[head_index].body = quote! {
            let (mut #iterator, mut #way) = (#iterator, #way);
            let #sid::Some(item) = #sid::Iterator::next(&mut #iterator) else { #finish };
            #lend
            #turn
        };
        at.slices.extend(repetition.collected.iter().map(|collected| collected.slice));
        at.known.extend(repetition.collected.iter().map(|collected| collected.slice));
        let (lend, rest) = (self.lend_slices(&at.slices, &after), self.steps(rest, at));
        self.points[end_index].body = quote!(#lend #rest);
        let into_iterator = quote_spanned!(located(iterable.span())=> #sid::IntoIterator::into_iter(#iterable));
        quote! {
            #items
            #slices
            let #iterator = #into_iterator;
            #repeat
        }
    }
}

/// The function that checks `entered`, and all that it calls within its group.
pub fn function(context: &Context<'_>, entered: PredicateId) -> TokenStream {
    let mut writer = Writer::new(context, entered, Form::Machine);
    let arms = writer.arms(|class, outputs| go_to(&class.returned(), outputs));
    let (locals, (call_enum, call_type)) = (writer.locals(), context.declare_calls(entered));
    let Dispatch { declarations, ty: next_type, run } = dispatch(context, &context.classes(entered), &writer.points);
    let first = context.first_call(entered);
    context.function(
        Role::Machine,
        entered,
        &quote! {
            #call_enum
            #locals
            #declarations
            let mut call: #call_type = #first;
            'call: loop {
                let mut next: #next_type;
                'rules: {
                    match call {
                        #arms
                    }
                }
                loop {
                    'rules: {
                        #run
                    }
                }
            }
        },
    )
}
