//! A method, which runs the passes, and the function that runs one.

use super::names::Names;
use super::public::Method;
use super::scope::Scope;
use super::types::{self, tuple};
use super::walk::{explicit, native};
use super::{events, nodes, parts, proofs, rules, signature};
use crate::expand::unlinted;
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::{Plan, Walk};
use crate::typed::plan::ops::{Local, Op};
use crate::typed::validate::program::VariableId;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

/// The body of the public method.
fn passes(scope: Scope<'_>, public: &Method<'_>) -> TokenStream {
    let Names { sid, pass, method, results, stop, .. } = scope.names;
    let (mut conversions, mut are_clone) = (TokenStream::new(), Vec::new());
    let (mut copies, mut originals) = (Vec::new(), Vec::new());
    for input in &public.syntax.inputs {
        let name = unlinted(&input.name);
        let Some(location) = public.location(input) else {
            are_clone.push(quote!((&#sid::Probe(&#name)).__sid_is_clone()));
            copies.push(quote!((&#sid::Probe(&#name)).__sid_clone()));
            originals.push(quote!(#name));
            continue;
        };
        conversions.extend(location.key.as_ref().map(|_| quote!(let #name = #sid::Into::into(#name);)));
        let link = if location.key.is_some() || scope.plan.is_guarded { quote!(&#name) } else { quote!(#name) };
        copies.push(link.clone());
        originals.push(link);
    }
    let (receiver, run) = (scope.receiver(), scope.names.pass_of(&public.syntax.name));
    let again = quote!(|#pass| #receiver.#run(#pass, #(#copies),*));
    let marking = if scope.plan.has_marking_pass { again.clone() } else { quote!(|_| #sid::FallBack) };
    let once = (!are_clone.is_empty())
        .then(|| quote!(if !(#(#are_clone)&&*) { return #method.check_once(|#pass| #receiver.#run(#pass, #(#originals),*)); }));
    let hashing = scope.plan.fingerprint.as_ref().map(|_| {
        let (rules, names) = (&scope.names.rules, scope.plan.rules.iter().map(|(_, name)| name));
        quote! {
            static #rules: #sid::Rules = #sid::Rules(&[#(#names),*]);
            if let #sid::Some(#results) = #sid::Rules::hash(&#rules, #again, #again) { return #sid::Ok(#results); }
        }
    });
    let (title, sites, proofs) =
        (public.syntax.name.unraw().to_string(), events::sites(scope), proofs::disposals(scope));
    quote! {
        const #method: #sid::Method = #sid::Method(#title, #sites);
        #proofs
        #conversions
        #once
        #hashing
        match #receiver.#run(&mut #sid::Fast, #(#copies),*) {
            #sid::Holds(#results) => #sid::Ok(#results),
            #stop => #method.conclude(#stop.passed_on(), #marking, #again),
        }
    }
}

/// The function that runs one pass. Its `unsafe` rests on the argument in the runtime's module `typed`.
fn run(scope: Scope<'_>, public: &Method<'_>) -> TokenStream {
    let Names { sid, check, pass, pass_type, buffer, leaks, results, stop, .. } = scope.names;
    let (Names { input_lifetime, output_lifetime, check_lifetime, .. }, (this, declared)) =
        (scope.names, signature::receiver_lifetime(scope));
    let (plan, lifetime) = (scope.plan, if scope.plan.is_guarded { input_lifetime } else { check_lifetime });
    let (mut generics, mut parameters, mut data) = (Vec::new(), Vec::new(), TokenStream::new());
    for (position, (input, &variable)) in public.syntax.inputs.iter().zip(&plan.inputs).enumerate() {
        let ty = match (public.generic_link(position, check_lifetime), public.location(input)) {
            (Some((ty, bounds)), _) => {
                generics.push(bounds);
                quote!(&#check_lifetime #ty)
            }
            (_, Some(location)) => {
                let key = types::value(scope.names, location, lifetime);
                quote!(&#key)
            }
            _ => with_lifetime(&input.ty, lifetime).into_token_stream(),
        };
        let (hidden, name) = (signature::hidden(scope, Local::Value(variable)), scope.value(variable));
        parameters.push(quote!(#hidden: #ty));
        data.extend(plan.variables[variable].is_named.then(|| quote!(let #name = #hidden;)));
    }
    let Some((Op::Call(first), links)) = plan.start.split_last() else { unreachable!("a method calls its predicate") };
    let (links, call) = (rules::ops(scope, links, &quote!(), &mut native::Native), signature::enter(scope, first));
    let pattern = tuple(first.results.iter().map(|&result| scope.binding(result)));
    // A node's type can imply bounds on its lifetimes, so it must not stand in the signature with that of the pass.
    let output = |&output: &VariableId| match (scope.plain(output), plan.variables[output].location()) {
        (pointer, Some(id)) if plan.program.locations[id].key.is_none() => quote!(#pointer.cast()),
        (value, _) => value,
    };
    let outputs = tuple(plan.program.predicates[plan.method].outputs.iter().map(output));
    let finders = parts::listed(scope).filter_map(|location| nodes::declare_at(scope, location));
    let (parts, fill, find_leaks) = (parts::first_values(scope), parts::fill(scope), parts::find_leaks(scope));
    let (conditions, receiver, name) =
        (signature::conditions(scope), scope.receiver(), scope.names.pass_of(&public.syntax.name));
    let (output_type, is_leaky, caller) = (
        public.outputs(if plan.is_guarded { output_lifetime } else { check_lifetime }),
        proofs::leaks(scope),
        scope.path(Some(first.here)),
    );
    let (part_types, reads) = (parts::types(scope), events::data(scope, plan.fingerprint.iter().flatten()));
    quote! {
        #conditions
        #[inline(always)]
        fn #name<#declared #input_lifetime: #check_lifetime, #output_lifetime, #check_lifetime, #pass_type: #sid::Pass, #(#generics),*>(
            &#this #receiver,
            #pass: &mut #pass_type,
            #(#parameters),*
        ) -> #sid::Outcome<#output_type> {
            #(#finders)*
            #data
            let (#buffer, #leaks) = (&mut #sid::Buffer::uninit(), #is_leaky);
            let #check = &mut #sid::Check::<'_, #check_lifetime, _, #part_types> {
                pass: #pass,
                parts: #parts,
                stack: #sid::StackLimit::from_here(),
                guards: unsafe { #sid::Guards::new(#buffer, #leaks) },
            };
            #reads
            #fill
            #links
            let #caller = #pass_type::NOWHERE;
            let #results = #call;
            #find_leaks
            match #results {
                #sid::Holds(#pattern) => #sid::Holds(#outputs),
                #stop => #stop.passed_on(),
            }
        }
    }
}

pub fn method(plan: &Plan<'_>, names: &Names) -> TokenStream {
    let scope = Scope { plan, names, observes: true, depth: 0, probed: None };
    let public = Method { block: plan.program.block, syntax: plan.program.predicates[plan.method].syntax, names };
    let functions = plan.functions.iter().map(|function| match function.walk {
        Walk::Loop => explicit::function(scope, function),
        Walk::Direct | Walk::Recursion | Walk::Remainder => native::function(scope, function),
    });
    [public.with_body(&passes(scope, &public)), run(scope, &public)].into_iter().chain(functions).collect()
}
