//! The module of one predicate.

use super::{Allowance, Context, TooLarge, checker, docs, prelude, state, transition::transition};
use crate::expand::number;
use proc_macro2::TokenStream;
use quote::quote;
use sid_core::internal::limits::MACRO_ARITY;
use sid_core::internal::plan::{Id, PredicateId};

/// The most arguments that Clippy lets a function have.
const FEW_ARGUMENTS: usize = 7;

/// The bodies of a predicate's public checkers.
struct Bodies {
    check: TokenStream,
    footprint: TokenStream,
    check_live: TokenStream,
}

fn checkers(context: &Context<'_>, predicate: PredicateId, bodies: Bodies) -> TokenStream {
    let Bodies { check, footprint, check_live } = bodies;
    let parameters = &context.names.parameters[predicate];
    let errors = quote! {
        #[doc = ""]
        #[doc = "# Errors"]
        #[doc = "Why not, or that the search ran out of budget: see `Violation::is_undecided`."]
    };
    let live = (!parameters.is_empty()).then(|| {
        quote! {
            #[doc = "Whether the predicate holds of live nodes that the arguments lead to, and of how many."]
            #errors
            #[doc = ""]
            #[doc = "# Panics"]
            #[doc = "If a `RefCell` on the way is borrowed mutably."]
            pub fn check_live(#(#parameters: impl sid::Link),*) -> Result<usize, sid::Violation<sid::Address>> {
                #check_live
            }
        }
    });
    quote! {
        #[doc = "Whether the predicate holds of the whole heap."]
        #errors
        pub fn check<H: sid::Heap>(heap: &H, #(#parameters: H::Value),*) -> Result<(), sid::Violation<H::Value>> {
            #check
        }

        #[doc = "The cells of a part of the heap of which the predicate holds, if there is such a part."]
        #errors
        pub fn footprint<H: sid::Heap>(
            heap: &H,
            #(#parameters: H::Value),*
        ) -> Result<sid::Footprint<H::Value>, sid::Violation<H::Value>> {
            #footprint
        }

        #live
    }
}

/// The function that the public checkers share, and their bodies.
fn runs(context: &Context<'_>, predicate: PredicateId) -> (TokenStream, Bodies) {
    let (entry, parameters) = (&context.plan.entries[predicate], &context.names.parameters[predicate]);
    let (first, is_affine, arity) = (parameters.first(), entry.is_affine, number(parameters.len()));
    let start = checker::start(context, predicate);
    let shared = quote! {
        #[inline(always)]
        fn __holds<W: sid::Walk>(walk: &mut W, arguments: [W::Value; #arity]) -> bool {
            #start
        }
    };
    let on_heap = |lists: bool, finish: TokenStream| {
        quote! {
            let __values = [#(heap.normalised(#parameters)),*];
            let mut __run = sid::HeapWalk::<H, #lists>::new(heap);
            let __held = __holds(&mut __run, __values);
            __run.#finish(__held, PREDICATE.0, &__values)
        }
    };
    let check_live = quote! {
        let __values = [#(sid::follow(&#parameters)),*];
        let mut __run = sid::live_walk::<#is_affine, _>(&#first);
        let __held = __holds(&mut __run, __values);
        __run.verdict(__held, PREDICATE.0, &__values)
    };
    (shared, Bodies { check: on_heap(false, quote!(verdict)), footprint: on_heap(true, quote!(footprint)), check_live })
}

pub fn module(
    context: &Context<'_>,
    predicate: PredicateId,
    allowance: &mut Allowance,
) -> Result<TokenStream, TooLarge> {
    let (definition, name) = (&context.system[predicate], &context.names.modules[predicate]);
    let (arity, index) = (number(definition.arity()), number(predicate.index()));
    let (prelude, doc) = (prelude(), docs::module(context, predicate));
    let hidden = context.settings(predicate).part_of.map(|_| quote!(#[doc(hidden)]));
    let (shared, bodies) = runs(context, predicate);
    let (checkers, state) = (checkers(context, predicate, bodies), state::definition(context, predicate));
    let head = quote! {
        #![doc = #doc]
        #prelude

        #[doc = "The handle that `Formula` and `Generator` take."]
        pub const PREDICATE: sid::Predicate<#arity> = sid::Predicate::new(|| &super::__tables::SPECIFICATION, #index);

        #checkers
        #shared
        #state
    };
    let mut items = vec![allowance.charge(head, predicate)?];
    for (position, rule) in definition.rules.iter().enumerate() {
        items.push(allowance.charge(transition(context, position, rule), predicate)?);
    }
    items.push(allowance.charge(state::tables(context, predicate), predicate)?);
    let widest = definition.rules.iter().map(|rule| rule.calls.len()).fold(definition.arity() + 1, usize::max);
    let wide = (widest > FEW_ARGUMENTS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    Ok(quote! {
        #hidden
        #wide
        pub mod #name {
            #(#items)*
        }
    })
}

/// A module that only keeps an error from causing others. It is never part of a program.
pub fn stub(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    /// Stubs, too, take time to compile.
    const MOST_STUBS: usize = 100;
    let (name, arity) = (&context.names.modules[predicate], context.system[predicate].arity());
    if predicate.index() >= MOST_STUBS || arity > 2 * MACRO_ARITY {
        return quote!(#[doc(hidden)] pub mod #name {});
    }
    let bodies = Bodies { check: quote!(loop {}), footprint: quote!(loop {}), check_live: quote!(loop {}) };
    let (prelude, checkers) = (prelude(), checkers(context, predicate, bodies));
    quote! {
        #[doc(hidden)]
        pub mod #name {
            #prelude

            pub const PREDICATE: sid::Predicate<#arity> = sid::Predicate::new(|| &SPECIFICATION, 0);
            static SPECIFICATION: sid::Specification = sid::Specification::new(&[], &[]);

            #checkers
        }
    }
}
