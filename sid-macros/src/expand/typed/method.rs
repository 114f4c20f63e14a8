//! A method, and the function that runs one pass of it.

use super::signature::{GenericLink, tuple, with_lifetime};
use super::{Context, Signatures, test::Site};
use crate::expand::unlinted;
use crate::validate::typed::program::{Action, Loop, Program, Rule, actions};
use crate::validate::typed::{marks, order};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::{ById, CallGraph, PredicateId};
use syn::ext::IdentExt;

/// The predicates that `rules` call before they have used a node.
fn idle_callees(rules: &[Rule]) -> Vec<PredicateId> {
    let mut found = Vec::new();
    for rule in rules {
        for step in rule.steps.iter().take_while(|step| !matches!(step.action, Action::Cell(_))) {
            match &step.action {
                Action::Call(call) => found.push(call.callee),
                Action::For(repetition) => found.extend(idle_callees(&repetition.rules)),
                _ => {}
            }
        }
    }
    found
}

/// Whether a loop can go round without using a node of its own.
pub fn can_idle(repetition: &Loop) -> bool {
    !repetition.rules.iter().all(|rule| rule.steps.iter().any(|step| matches!(step.action, Action::Cell(_))))
}

impl<'a> Context<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        signatures: &'a Signatures<'a>,
        sid: &'a TokenStream,
        method: PredicateId,
    ) -> Self {
        let calls = program.call_graph();
        let is_reached = calls.called_from([method]);
        let mut groups: ById<PredicateId, Vec<PredicateId>> = calls.map(|_| Vec::new());
        for group in calls.groups() {
            group.iter().for_each(|&member| groups[member].clone_from(&group));
        }
        let idle_calls: CallGraph<PredicateId> = program.predicates.map(|predicate| idle_callees(&predicate.rules));
        let is_idle = idle_calls.recursive();
        let (mut is_read, mut burns_fuel) = (program.locations.map(|_| false), false);
        for (id, predicate) in program.predicates.iter().filter(|&(id, _)| is_reached[id]) {
            burns_fuel |= is_idle[id];
            for action in actions(&predicate.rules) {
                match action {
                    Action::Cell(cell) => is_read[program.location_of(cell.source)] = true,
                    Action::For(repetition) => burns_fuel |= can_idle(repetition),
                    _ => {}
                }
            }
        }
        let is_unguarded = signatures.returns_reference(program.predicates[method].syntax);
        let marking = marks::plan(program, method, &is_read);
        let orders = groups.map(|group| order::of(program, group));
        Context {
            marking,
            orders,
            program,
            signatures,
            sid,
            method,
            is_unguarded,
            is_reached,
            groups,
            is_read,
            is_idle,
            burns_fuel,
        }
    }

    pub(super) fn receiver(&self) -> Ident {
        Ident::new("self", self.program.block.receiver)
    }

    pub(super) fn name(&self, predicate: PredicateId) -> Ident {
        self.program.predicates[predicate].syntax.name.unraw()
    }

    /// The `cfg` attributes of the method, which its functions need too.
    pub(super) fn conditions(&self) -> TokenStream {
        let attributes = &self.program.predicates[self.method].syntax.attributes;
        let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        quote!(#(#conditions)*)
    }
}

/// An input of the method, on its way to the first predicate.
struct Input {
    /// What the method does with it once.
    conversion: TokenStream,
    /// What it gives each pass.
    argument: TokenStream,
    /// For data, the expression for whether each pass can have its own, and the input itself.
    original: Option<[TokenStream; 2]>,
    /// The parameter of the pass, and its generics.
    parameter: TokenStream,
    generics: Option<TokenStream>,
    /// The statements that make a location of it.
    opening: TokenStream,
}

fn input(context: &Context<'_>, position: usize, lifetime: &syn::Lifetime) -> Input {
    let (sid, check, method) = (context.sid, &context.signatures.check, &context.program.predicates[context.method]);
    let (written, variable) = (&method.syntax.inputs[position], method.inputs[position]);
    let name = unlinted(&written.name);
    let Some(location) = context.program.variables[variable].location() else {
        let (value, ty) = (context.value(variable), with_lifetime(&written.ty, lifetime));
        return Input {
            conversion: quote!(),
            argument: quote!((&#sid::Input(&#name)).copy()),
            original: Some([quote!((&#sid::Input(&#name)).can_copy()), quote!(#name)]),
            parameter: quote!(#value: #ty),
            generics: None,
            opening: quote!(),
        };
    };
    let opening = context.input_link(variable, &name);
    match context.signatures.generic_link(method.syntax, position, check) {
        Some(GenericLink { ty, parameters }) => Input {
            conversion: quote!(),
            argument: if context.is_unguarded { quote!(#name) } else { quote!(&#name) },
            original: None,
            parameter: quote!(#name: &#check #ty),
            generics: Some(parameters),
            opening,
        },
        None => {
            let ty = context.signatures.value(context.program.locations[location], lifetime);
            let conversion = quote!(let #name = #sid::Into::into(#name););
            Input {
                conversion,
                argument: quote!(&#name),
                original: None,
                parameter: quote!(#name: &#ty),
                generics: None,
                opening,
            }
        }
    }
}

/// The statement that ends the method after a single pass, if one of its inputs is not `Clone`.
fn check_once(context: &Context<'_>, inputs: &[Input], title: &str, run: &Ident) -> Option<TokenStream> {
    let (sid, receiver) = (context.sid, context.receiver());
    let can_copy: Vec<_> = inputs.iter().filter_map(|input| Some(&input.original.as_ref()?[0])).collect();
    let arguments = inputs.iter().map(|input| input.original.as_ref().map_or(&input.argument, |[_, name]| name));
    (!can_copy.is_empty()).then(|| {
        quote! {
            use #sid::{Repeatable as _, Unique as _};
            if !(#(#can_copy)&&*) {
                return #sid::check_once(#title, |pass| #receiver.#run(pass, #(#arguments),*));
            }
        }
    })
}

pub fn expand(context: &Context<'_>) -> TokenStream {
    let (sid, receiver, signatures) = (context.sid, context.receiver(), context.signatures);
    let (method, check) = (&context.program.predicates[context.method], &signatures.check);
    let input_lifetime = if context.is_unguarded { check } else { &signatures.input };
    let inputs: Vec<Input> =
        (0..method.inputs.len()).map(|position| input(context, position, input_lifetime)).collect();
    let conversions = inputs.iter().map(|input| &input.conversion);
    let arguments: Vec<_> = inputs.iter().map(|input| &input.argument).collect();
    let title = context.name(context.method).to_string();
    let run = format_ident!("__sid_{title}");
    let careful =
        if context.can_doubt() { quote!(#receiver.#run(pass, #(#arguments),*)) } else { quote!(#sid::Err(stop)) };
    let once = check_once(context, &inputs, &title, &run);
    let public = signatures.method(
        method.syntax,
        &quote! {
            #(#conversions)*
            #once
            match #receiver.#run(&mut #sid::Hasty, #(#arguments),*) {
                #sid::Ok(outputs) => #sid::Ok(outputs),
                #sid::Err(stop) => #sid::conclude(
                    #title,
                    stop,
                    |pass| #careful,
                    |pass| #receiver.#run(pass, #(#arguments),*),
                ),
            }
        },
    );

    let parameters = inputs.iter().map(|input| &input.parameter);
    let generics = inputs.iter().filter_map(|input| input.generics.as_ref());
    let openings = inputs.iter().map(|input| &input.opening);
    let (input, output_type) = (&signatures.input, signatures.outputs(method.syntax, check));
    let (state, leaks, late_leaks) = (context.declare_state(), context.find_leaks(), context.add_leaks_to_failure());
    let (caller, mut given, results) =
        (context.way(method.caller), context.slots(&method.inputs), context.slots(&method.outputs));
    given.push(caller.clone());
    let (outputs, results) =
        (tuple(&Vec::from_iter(method.outputs.iter().map(|&output| context.value(output)))), tuple(&results));
    let (first, conditions, functions) =
        (context.enter(context.method, &given), context.conditions(), context.functions());
    quote! {
        #public

        #conditions
        #[doc(hidden)]
        #[inline(always)]
        fn #run<#check, #input: #check, __Pass: #sid::Pass, #(#generics),*>(
            &#check #receiver,
            pass: &mut __Pass,
            #(#parameters),*
        ) -> #sid::Result<#output_type, #sid::Stop> {
            use #sid::{ShowDebug as _, ShowNothing as _};
            let mut borrows = #sid::Buffer::uninit();
            let keeper = &mut unsafe { #sid::Keeper::new(&mut borrows) };
            #state
            #(#openings)*
            let #caller = __Pass::NOWHERE;
            let #results = match #first {
                #sid::Ok(results) => results,
                #sid::Err(stop) => {
                    #late_leaks
                    return #sid::Err(stop);
                }
            };
            if let #sid::Some(_) = keeper.obstacle {
                return #sid::Err(#sid::Stop::Refuted);
            }
            #leaks
            #sid::Ok(#outputs)
        }

        #functions
    }
}

impl Context<'_> {
    /// The site of what a method does outside its rules.
    pub(super) fn site_outside_rules(&self, tokens: impl quote::ToTokens) -> Site {
        Site::new(self.method, 0, 0, &tokens.into_token_stream())
    }
}
