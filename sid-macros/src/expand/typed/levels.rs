//! The form of a checker for a tree that is large or deep, on the runtime's `Levels`.
//!
//! A rule *begins* by putting off all its calls into the group. It saves what it still needs in a frame,
//! and is *resumed* when they all have their results. A turn of a `for` does the same, and is resumed as
//! a part of its rule.

use super::Context;
use super::function::Role;
use super::loops::turn_label;
use super::points::{Point, Variant, declare, inferred, variant};
use super::rules::{Form, Position, Writer};
use super::signature::{elides_lifetime, tuple};
use crate::validate::typed::order::reads_on_resuming;
use crate::validate::typed::program::{Action, Call, Loop, Step};
use crate::validate::typed::spelling::{is_primitive, option_payload};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::{Id, PredicateId};
use syn::Type;

/// The local that counts the turns of a loop.
fn turns(repetition: &Loop) -> Ident {
    format_ident!("turns_{}", repetition.item.index())
}

impl Writer<'_> {
    /// The statements that begin every turn of a loop.
    fn begin_turns(&mut self, repetition: &Loop, at: &Position) -> TokenStream {
        let (items, turns) = (self.begin_items(repetition, at), turns(repetition));
        let (label, iterable) = (turn_label(repetition.item), self.context.items(repetition, self.group));
        let mut inside = at.clone();
        inside.known.push(repetition.item);
        let turn = self.turn(repetition, inside, &quote!(), &[]);
        quote! {
            #items
            let mut #turns = 0_usize;
            for item in (#iterable) {
                #turns += 1;
                #label: { #turn }
            }
        }
    }

    /// The statements that put off the calls among the last `steps` of a rule, and the rule itself.
    pub fn put_off(&mut self, steps: &[Step], at: Position) -> TokenStream {
        let (mut calls, mut counts) = (TokenStream::new(), Vec::new());
        for step in steps.iter().filter(|step| step.action.calls_into(self.group)) {
            if let Action::For(repetition) = &step.action {
                calls.extend(self.begin_turns(repetition, &at));
                counts.push(turns(repetition));
            } else if let Action::Call(call) = &step.action {
                let ((statements, arguments), callee) = (self.arguments(step, call, &at), variant(call.callee));
                calls.extend(quote!(#statements levels.put_off(__Call::#callee(#(#arguments),*), &mut ask);));
            }
        }
        let mut needs = reads_on_resuming(steps, self.group);
        needs.extend(&at.ending.needs);
        // A turn is resumed within the scope of its rule's frame.
        let (turn_of, outer) = at.turn.unzip();
        needs.retain(|variable| !at.known[..outer.unwrap_or(0)].contains(variable));
        let saved = [self.saved(&at, &needs), counts].concat();
        let body = self.in_form(Form::Resumption, |writer| writer.steps(steps, at));
        let name = format_ident!("Point{}", self.points.len());
        let frame = quote!(__Frame::#name(#(#saved),*));
        self.points.push(Point { name, class: None, saved, results: Vec::new(), body, turn_of });
        match turn_of {
            None => quote!(#calls levels.wait(#frame); break 'rules;),
            Some(item) => {
                let (place, label) = (format_ident!("place_{}", item.index()), turn_label(item));
                quote!(let #place = levels.reserve(); #calls levels.note(#place, #frame); break #label;)
            }
        }
    }

    /// The statement that takes the results of a call that was put off.
    pub fn take_results(&self, call: &Call) -> TokenStream {
        let (sid, returned) = (self.context.sid, self.context.class(call.callee).returned());
        let results = self.context.slots(&call.outputs);
        quote!(let #sid::Some(__Next::#returned(#(#results),*)) = levels.results() else { #sid::never() };)
    }

    /// The arms that resume the turns of a loop, or else the rules.
    fn resumptions(&self, repetition: Option<&Loop>) -> TokenStream {
        let points = self.points.iter().filter(|point| point.turn_of == repetition.map(|repetition| repetition.item));
        let sid = self.context.sid;
        let arms = points.map(|Point { name, saved, body, .. }| quote!(__Frame::#name(#(#saved),*) => { #body }));
        quote!(#(#arms)* _ => #sid::never(),)
    }

    /// The statements that resume each turn of a loop.
    pub fn take_turns(&self, repetition: &Loop, rest: &[Step], at: &mut Position) -> TokenStream {
        let (slices, turns) = (self.begin_slices(repetition, at), turns(repetition));
        let (arms, lend) = (self.resumptions(Some(repetition)), self.end_slices(repetition, rest, at));
        quote! {
            #slices
            for _ in 0..#turns {
                match levels.noted() {
                    #arms
                }
            }
            #lend
        }
    }
}

/// The statements that let borrows end early, if no reference to a node can get out of a call.
fn seal(context: &Context<'_>, group: &[PredicateId]) -> Option<TokenStream> {
    let (sid, program, mut proofs) = (context.sid, context.program, TokenStream::new());
    for predicate in group.iter().map(|&member| &program.predicates[member]) {
        predicate.syntax.outputs.iter().all(|output| is_primitive(&output.ty)).then_some(())?;
        for input in &predicate.syntax.inputs {
            let payload = option_payload(&input.ty).filter(|payload| elides_lifetime(payload));
            let referent = match payload.unwrap_or(&input.ty) {
                Type::Reference(reference) => &reference.elem,
                other => other,
            };
            (!elides_lifetime(referent)).then_some(())?;
            // The name could be that of another type.
            let ty = &input.ty;
            proofs.extend(payload.map(|_| quote!(let _: #ty = #sid::None;)));
        }
    }
    Some(quote!(#proofs unsafe { levels.seal() };))
}

/// The function that checks `entered`, and all that it calls within its group.
pub fn function(context: &Context<'_>, entered: PredicateId) -> TokenStream {
    let (sid, mut writer) = (context.sid, Writer::new(context, entered, Form::Beginning));
    let beginnings = writer.arms(|class, outputs| {
        let returned = class.returned();
        quote!(levels.finish(__Next::#returned(#(#outputs),*)); break 'rules;)
    });
    let (resumptions, locals) = (writer.resumptions(None), writer.locals());

    let frames: Vec<Variant> = writer.points.iter().map(|point| inferred(&point.name, point.saved.len())).collect();
    let returns =
        context.classes(entered).into_iter().map(|(class, fields)| Variant { name: class.returned(), fields });
    let (call_enum, call_type) = context.declare_calls(entered);
    let (frame_enum, frame_type) = declare(&format_ident!("__Frame"), &frames);
    let (next_enum, next_type) = declare(&format_ident!("__Next"), &Vec::from_iter(returns));

    let (first, returned) = (context.first_call(entered), context.class(entered).returned());
    let results = 0..context.slots(&context.program.predicates[entered].outputs).len();
    let results: Vec<Ident> = results.map(|result| format_ident!("result_{result}")).collect();
    let seal = seal(context, writer.group);
    let (ask, outputs) = (context.ask_ahead(writer.group), tuple(&results));
    context.function(
        Role::Levels,
        entered,
        &quote! {
            #call_enum
            #frame_enum
            #next_enum
            #locals
            let mut buffers = #sid::LevelBuffers::uninit();
            let mut levels = #sid::Levels::<#call_type, #frame_type, #next_type>::new(&mut buffers, #first, keeper);
            #seal
            let mut ask = #sid::identity(#[inline(always)] |call: &#call_type, stage: #sid::Stage| #ask);
            loop {
                while let #sid::Some(call) = levels.begin(keeper, &mut ask) {
                    'rules: {
                        match call {
                            #beginnings
                        }
                    }
                }
                while let #sid::Some(frame) = levels.resume(keeper) {
                    'rules: {
                        match frame {
                            #resumptions
                        }
                    }
                }
                if let #sid::Some(__Next::#returned(#(#results),*)) = levels.outcome() {
                    return #sid::Ok(#outputs);
                }
            }
        },
    )
}
