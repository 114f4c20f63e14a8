//! The generated checkers: one loop for each group of procedures that call each other.
//!
//! A group's `Step` enum has a variant for each of its procedures, and one for each point at which
//! a procedure resumes after a call within the group. The explicit stack holds a `Frame` enum of
//! just those steps that are ever put off, which is smaller and often needs no tag.

use super::Context;
use crate::expand::number;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::{
    Block, Call, Case, End, GroupId, Id, Mode, PredicateId, ProcedureId, Read, Register, Rest, Step, Test, Thread,
};
use std::collections::BTreeSet;

/// The body of a function that runs a predicate's checker on `walk` with its `arguments`.
pub fn start(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let entry = &context.plan.entries[predicate];
    let Some(procedure) = entry.procedure else {
        let predicate = number(predicate.index());
        return quote! {
            walk.defer(#predicate, &arguments.map(Some));
            true
        };
    };
    let inputs = context.plan.procedures[procedure].inputs();
    let (names, run) = (values(&inputs), run(context, procedure, &inputs, &quote!(super::__walk::)));
    let run = match entry.thread.filter(|_| !inputs.is_empty()) {
        None if entry.has_back_links => quote!(sid::by_back_links(walk, |walk| #run)),
        None => run,
        Some(Thread { header, types_differ, end }) => {
            let header_kind = number(header.map_or(0, |_| if types_differ { 1 } else { 2 }));
            let watches_end = end != Register::NULL;
            let (header, end) = (value(header.unwrap_or(Register::NULL)), value(end));
            quote!(sid::along_thread::<#header_kind, #watches_end, _, _>(walk, [#header, #end], |walk| #run))
        }
    };
    quote! {
        let [#(#names),*] = arguments;
        #run.is_some()
    }
}

/// The expression that runs one procedure, from a module that reaches the checkers by `path`.
fn run(context: &Context<'_>, procedure: ProcedureId, inputs: &[Register], path: &TokenStream) -> TokenStream {
    let GroupNames { function, step, .. } = GroupNames::of(context.plan.procedures[procedure].group);
    let (check, inputs) = (check(procedure), values(inputs));
    quote!(#path #function(walk, #path #step::#check(#(#inputs),*)))
}

fn check(procedure: ProcedureId) -> Ident {
    format_ident!("Check{}", procedure.index())
}

fn value(register: Register) -> TokenStream {
    if register == Register::NULL {
        return quote!(W::NULL);
    }
    let local = format_ident!("v{}", register.index());
    quote!(#local)
}

fn values(registers: &[Register]) -> Vec<TokenStream> {
    registers.iter().copied().map(value).collect()
}

struct GroupNames {
    function: Ident,
    step: Ident,
    frame: Ident,
}

impl GroupNames {
    fn of(group: GroupId) -> GroupNames {
        let index = group.index();
        let (step, frame) = (format_ident!("Step{index}"), format_ident!("Frame{index}"));
        GroupNames { function: format_ident!("walk_{index}"), step, frame }
    }
}

/// A variant of a `Step` or `Frame` enum.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    name: Ident,
    arity: usize,
}

struct Group<'a> {
    context: &'a Context<'a>,
    id: GroupId,
    names: GroupNames,
    steps: Vec<Variant>,
    /// The match arm of each step.
    arms: Vec<TokenStream>,
    /// The steps that go on the stack.
    frames: BTreeSet<Variant>,
    /// Whether any procedure can return.
    returns: bool,
}

impl Group<'_> {
    /// The pattern for a cell and those of its fields that `rest` needs, and the expression that reads it.
    fn read(&self, read: &Read, rest: Rest<'_>) -> [TokenStream; 2] {
        let needed = rest.needs();
        let wanted = read.fields.iter().enumerate().filter(|(_, field)| needed.contains(field));
        let (positions, fields): (Vec<_>, Vec<_>) = wanted.map(|(at, &field)| (number(at), value(field))).unzip();
        let pattern = match &read.record {
            None => {
                let count = number(read.fields.len());
                quote!(sid::Pattern { kind: sid::UNTYPED, count: #count, wanted: [#(#positions),*] })
            }
            Some(record) => {
                let row = self.context.records.row(record);
                quote!(const {
                    sid::Pattern { kind: #row.shape.kind, count: #row.shape.links.len(), wanted: [#(#row.positions[#positions]),*] }
                })
            }
        };
        let at = value(read.at);
        [quote!((cell, [#(#fields),*])), quote!(walk.read(#at, #pattern))]
    }

    fn contains(&self, procedure: ProcedureId) -> bool {
        self.context.plan.procedures[procedure].group == self.id
    }

    /// The step with this name and these values, as an expression or a pattern.
    fn step(&self, name: &Ident, registers: &[Register]) -> TokenStream {
        let (step, values) = (&self.names.step, values(registers));
        quote!(#step::#name(#(#values),*))
    }

    fn add_step(&mut self, name: Ident, registers: &[Register], body: &TokenStream) {
        let pattern = self.step(&name, registers);
        self.arms.push(quote!(#pattern => { #body }));
        self.steps.push(Variant { name, arity: registers.len() });
    }

    /// The call, if all of `rest` is one call within the group.
    fn tail_call<'s>(&self, rest: Rest<'s>) -> Option<&'s Call> {
        let ([Step::Call(call)], End::Return(results)) = (rest.steps, rest.end) else { return None };
        (self.contains(call.callee) && call.outputs.starts_with(results)).then_some(call)
    }

    fn push(&mut self, name: Ident, saved: &[Register]) -> TokenStream {
        let (frame, values) = (&self.names.frame, values(saved));
        let statement = quote!(stack.push(#frame::#name(#(#values),*)););
        self.frames.insert(Variant { name, arity: saved.len() });
        statement
    }

    /// Puts a call on the stack, unless its first test shows that it has nothing to do.
    fn push_call(&mut self, call: &Call) -> TokenStream {
        let push = self.push(check(call.callee), &call.inputs);
        let is_idle =
            |block: &Block| block.steps.is_empty() && matches!(&block.end, End::Return(all) if all.is_empty());
        match &self.context.plan.procedures[call.callee].body {
            Block { steps, end: End::Branch(branch) } if steps.is_empty() && is_idle(&branch.if_equal) => {
                let [left, right] = [branch.left, branch.right].map(|side| value(side.in_caller(&call.inputs)));
                quote!(if #left != #right { #push })
            }
            _ => push,
        }
    }

    /// Puts off `rest` until a call has returned `outputs`.
    fn put_off(&mut self, outputs: &[Register], rest: Rest<'_>) -> TokenStream {
        let is_independent = |call: &&Call| call.inputs.iter().all(|input| !outputs.contains(input));
        if let Some(call) = self.tail_call(rest).filter(is_independent) {
            return self.push_call(call);
        }
        let saved: Vec<Register> = rest.needs().into_iter().filter(|register| !outputs.contains(register)).collect();
        let (outputs, rest) = (values(outputs), self.block(rest));
        let name = format_ident!("Resume{}", self.steps.len());
        let body = quote! {
            let [#(#outputs,)* ..] = results;
            #rest
        };
        self.add_step(name.clone(), &saved, &body);
        self.push(name, &saved)
    }

    /// Statements that go on with the next step, fail, or else run to their end with the results set.
    fn block(&mut self, mut rest: Rest<'_>) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some((step, after)) = rest.split_first() {
            statements.extend(match step {
                Step::Call(call) if self.contains(call.callee) => {
                    let put_off = self.tail_call(rest).is_none().then(|| self.put_off(&call.outputs, after));
                    let next = self.step(&check(call.callee), &call.inputs);
                    return quote! {
                        #statements
                        #put_off
                        step = #next;
                        continue;
                    };
                }
                Step::Call(call) => {
                    let (outputs, run) =
                        (values(&call.outputs), run(self.context, call.callee, &call.inputs, &quote!()));
                    quote!(let [#(#outputs,)* ..] = #run?;)
                }
                &Step::Require(Test { left, right, equal }) => {
                    let (left, right) = (value(left), value(right));
                    let fails = if equal { quote!(#left != #right) } else { quote!(#left == #right) };
                    quote!(if #fails { return None; })
                }
                &Step::Apart(left, right) => {
                    let (left, right) = (value(left), value(right));
                    quote!(if #left == #right && #left != W::NULL { return None; })
                }
                Step::Read(read) => {
                    let [cell, read] = self.read(read, after);
                    quote! {
                        let #cell = #read?;
                        walk.claim(cell)?;
                    }
                }
                Step::Defer { predicate, arguments } => {
                    let predicate = number(predicate.index());
                    let arguments = arguments.iter().map(|argument| match argument.map(value) {
                        Some(known) => quote!(Some(#known)),
                        None => quote!(None),
                    });
                    quote!(walk.defer(#predicate, &[#(#arguments),*]);)
                }
            });
            rest = after;
        }
        let end = self.end(rest.end);
        quote!(#statements #end)
    }

    fn end(&mut self, end: &End) -> TokenStream {
        match end {
            End::Fail => quote!(return None;),
            End::Return(results) => {
                let (positions, results) = ((0..results.len()).map(number), values(results));
                self.returns = true;
                quote!(#(results[#positions] = #results;)*)
            }
            End::Branch(branch) => {
                let (left, right) = (value(branch.left), value(branch.right));
                let (if_equal, otherwise) = (self.block(branch.if_equal.rest()), self.block(branch.otherwise.rest()));
                quote!(if #left == #right { #if_equal } else { #otherwise })
            }
            End::Switch(cases) => {
                let cases = cases.iter().map(|Case { read, block }| {
                    let ([cell, read], block) = (self.read(read, block.rest()), self.block(block.rest()));
                    quote! {
                        if let Some(#cell) = #read {
                            walk.claim(cell)?;
                            #block
                        }
                    }
                });
                quote!(#(#cases else)* { return None; })
            }
        }
    }
}

/// The declaration of an enum whose variants hold values of type `V`.
fn declare<'a>(name: &Ident, variants: impl Iterator<Item = &'a Variant> + Clone) -> TokenStream {
    let declared = variants.clone().map(|Variant { name, arity }| {
        let fields = std::iter::repeat_n(quote!(V), *arity);
        quote!(#name(#(#fields),*))
    });
    // An enum must use its parameter, but need not be able to hold this variant.
    let is_empty = variants.into_iter().all(|variant| variant.arity == 0);
    let never = is_empty.then(|| quote!(Never(::core::convert::Infallible, V)));
    quote! {
        pub enum #name<V> {
            #(#declared,)*
            #never
        }
    }
}

pub fn group(context: &Context<'_>, id: GroupId) -> TokenStream {
    let names = GroupNames::of(id);
    let mut group =
        Group { context, id, names, steps: Vec::new(), arms: Vec::new(), frames: BTreeSet::new(), returns: false };
    let (mut legend, mut results) = (Vec::new(), 0);
    for &member in &context.plan.groups[id] {
        let procedure = &context.plan.procedures[member];
        let body = group.block(procedure.body.rest());
        group.add_step(check(member), &procedure.inputs(), &body);
        results = results.max(procedure.count(Mode::Unknown));
        let modes: Vec<String> = procedure.modes.iter().map(|mode| format!("{mode:?}").to_lowercase()).collect();
        legend.push(format!(
            "`{}` is `{}({})`",
            check(member),
            context.names.modules[procedure.predicate],
            modes.join(", ")
        ));
    }
    let Group { names: GroupNames { function, step, frame }, steps, arms, frames, returns, .. } = group;
    let (legend, results, steps) = (legend.join("; "), number(results), declare(&step, steps.iter()));
    let (frame_enum, stack, resume) = if frames.is_empty() {
        (quote!(), quote!(), quote!(return Some(results);))
    } else {
        let popped = frames.iter().map(|Variant { name, arity }| {
            let saved: Vec<TokenStream> = (1..=*arity).map(Register::at).map(value).collect();
            quote!(Some(#frame::#name(#(#saved),*)) => #step::#name(#(#saved),*))
        });
        let resume = quote! {
            step = match stack.pop() {
                #(#popped,)*
                None => return Some(results),
            };
        };
        (declare(&frame, frames.iter()), quote!(let mut stack = sid::Stack::<#frame<W::Value>>::default();), resume)
    };
    // The compiler would warn of unreachable code, even in a macro.
    let resume = returns.then_some(resume);
    quote! {
        #[doc = #legend]
        #steps
        #frame_enum

        #[inline]
        pub fn #function<W: sid::Walk>(walk: &mut W, mut step: #step<W::Value>) -> Option<[W::Value; #results]> {
            let mut results = [W::NULL; #results];
            #stack
            loop {
                match step {
                    #(#arms)*
                }
                #resume
            }
        }
    }
}
