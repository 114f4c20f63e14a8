//! A method, which runs the passes, and the function that runs one.

use super::names::Names;
use super::public::Method;
use super::scope::Scope;
use super::types::{self, tuple};
use super::walk::{entry, explicit, native};
use super::{contents, events, nodes, parts, prefetch, proofs, rules, signature};
use crate::expand::unlinted;
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::{Part, Plan, Walk};
use crate::typed::plan::ops::{Local, Op};
use crate::typed::validate::program::VariableId;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, ext::IdentExt};

/// The statements that a method begins with, and what it gives a pass for its inputs: copies, and the inputs themselves.
fn arguments(scope: Scope<'_>, public: &Method<'_>) -> (TokenStream, [Vec<TokenStream>; 2]) {
    let (sid, mut conversions, mut copies, mut originals) =
        (&scope.names.sid, TokenStream::new(), Vec::new(), Vec::new());
    for input in &public.syntax.inputs {
        let name = unlinted(&input.name);
        let Some(location) = public.location(input) else {
            copies.push(quote!((&#sid::Probe(&#name)).__sid_clone()));
            originals.push(quote!(#name));
            continue;
        };
        conversions.extend(location.key.as_ref().map(|_| quote!(let #name = #sid::Into::into(#name);)));
        let link = if location.key.is_some() || scope.plan.is_guarded { quote!(&#name) } else { quote!(#name) };
        copies.push(link.clone());
        originals.push(link);
    }
    (conversions, [copies, originals])
}

/// The body of the public method.
fn passes(scope: Scope<'_>, public: &Method<'_>) -> TokenStream {
    let (Names { sid, pass, method, checking, results, stop, .. }, name) = (scope.names, &public.syntax.name);
    let (conversions, [copies, originals]) = arguments(scope, public);
    let (receiver, run, tables) = (scope.receiver(), scope.names.pass_of(name), scope.names.tables_of(name));
    let again = quote!(|#pass| #receiver.#run((#pass, #sid::None), #(#copies),*));
    let marking = if scope.plan.has_marking_pass { again.clone() } else { quote!(|_| #sid::FallBack) };
    let data = Vec::from_iter(
        public.syntax.inputs.iter().filter(|it| public.location(it).is_none()).map(|it| unlinted(&it.name)),
    );
    let once = (!data.is_empty()).then(|| {
        let only = quote!(|#pass| #receiver.#run((#pass, #sid::None), #(#originals),*));
        quote!(if !(#((&#sid::Probe(&#data)).__sid_is_clone())&&*) { return #method.check_once(#only); })
    });
    let hashing = scope.plan.fingerprint.as_ref().map(|_| {
        quote!(if let #sid::Some(#results) = #sid::Method::hash(#method, #again, #again) { return #sid::Ok(#results); })
    });
    let proofs = proofs::disposals(scope);
    quote! {
        #proofs
        #conversions
        let (#method, mut #pass, #checking) = (Self::#tables(), #sid::Fast::NEW, #sid::Checking::begin());
        #once
        #hashing
        match #receiver.#run((&mut #pass, #sid::None), #(#copies),*) {
            #sid::Holds(#results) => { #checking.measure(#pass.size); #sid::Ok(#results) }
            #stop => #method.conclude((#pass, #stop.passed_on()), &#checking, #marking, #again),
        }
    }
}

/// The body of the method that other blocks call.
fn hidden_entry(scope: Scope<'_>, public: &Method<'_>) -> TokenStream {
    let (Names { sid, pass, outer, .. }, name) = (scope.names, &public.syntax.name);
    let (conversions, [_, originals]) = arguments(scope, public);
    let (receiver, run, tables) = (scope.receiver(), scope.names.pass_of(name), scope.names.tables_of(name));
    quote!(#conversions #sid::Caller::call(#outer, Self::#tables(), |#pass| #receiver.#run(#pass, #(#originals),*)))
}

/// The function that gives the method's tables. `explore!` knows a method by their address.
fn tables(scope: Scope<'_>, name: &Ident) -> TokenStream {
    let (Names { sid, method_table, .. }, conditions, function) =
        (scope.names, signature::conditions(scope), scope.names.tables_of(name));
    let (title, sites) = (name.unraw().to_string(), events::sites(scope));
    let rules = scope.plan.rules.iter().map(|(_, name)| name).filter(|_| scope.plan.fingerprint.is_some());
    quote! {
        #conditions
        #[inline(always)]
        fn #function() -> &'static #sid::Method {
            static #method_table: #sid::Method = #sid::Method { name: #title, sites: #sites, rules: &[#(#rules),*] };
            &#method_table
        }
    }
}

/// The function that runs one pass. Its `unsafe` rests on the argument in the runtime's module `typed`.
fn run(scope: Scope<'_>, public: &Method<'_>) -> TokenStream {
    let Names { sid, check, pass, outer, pass_type, buffer, leaks, results, stop, .. } = scope.names;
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
    let (start, size) = (events::receiver(scope), events::size(scope));
    let (part_types, reads) = (parts::types(scope), events::data(scope, plan.fingerprint.iter().flatten()));
    quote! {
        #conditions
        #[inline(always)]
        fn #name<#declared #input_lifetime: #check_lifetime, #output_lifetime, #check_lifetime, #pass_type: #sid::Pass, #(#generics),*>(
            &#this #receiver,
            (#pass, #outer): (&mut #pass_type, #sid::Option<#sid::Outer<'_>>),
            #(#parameters),*
        ) -> #sid::Outcome<#output_type> {
            #(#finders)*
            #data
            let (#buffer, #leaks) = (&mut #sid::Buffer::uninit(), #is_leaky);
            let #check = &mut #sid::Check::<'_, #check_lifetime, _, #part_types> {
                pass: #pass,
                stack: match &#outer { #sid::Some(#outer) => #outer.stack, #sid::None => #sid::StackLimit::from_here() },
                parts: #parts,
                guards: unsafe { #sid::Guards::new(#buffer, #leaks) },
            };
            #reads
            #fill
            #links
            let #caller = if #pass_type::OBSERVES { #start } else { #pass_type::NOWHERE };
            let #results = #call;
            #find_leaks
            #size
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
        Walk::Loop if function.entries.len() > 1 => entry::function(scope, function),
        Walk::Loop | Walk::Group => explicit::function(scope, function),
        Walk::Direct | Walk::Recursion | Walk::Remainder => native::function(scope, function),
    });
    let shown = plan.locations.iter().filter(|(_, nodes)| nodes.is_some()).map(|(id, _)| contents::function(scope, id));
    let trips = plan
        .parts
        .iter()
        .filter_map(|&it| if let Part::Scout(id) = it { Some(prefetch::trip(scope, id)) } else { None });
    let own = [
        public.with_bodies(&passes(scope, &public), &hidden_entry(scope, &public)),
        tables(scope, &public.syntax.name),
        run(scope, &public),
    ];
    own.into_iter().chain(functions).chain(shown).chain(trips).collect()
}
