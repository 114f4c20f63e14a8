//! The `impl` block, in a scope of its own for the imports.

use super::names::Names;
use super::{method, public::Method};
use crate::expand::promise;
use crate::typed::{parse::syntax::Block, plan::model::Plan, validate::is_check};
use proc_macro2::TokenStream;
use quote::quote;

/// Without plans, the methods only keep the block's errors from causing others.
pub fn emit(krate: &TokenStream, names: &Names, block: &Block, plans: Option<Vec<Plan<'_>>>) -> TokenStream {
    let declared = block.predicates.iter().filter(|predicate| predicate.method.is_some());
    let methods: TokenStream = match plans {
        Some(plans) => plans.iter().map(|plan| method::method(plan, names)).collect(),
        None => declared
            .map(|syntax| Method { block, syntax, names }.with_bodies(&quote!(loop {}), &quote!(loop {})))
            .collect(),
    };
    let attributes: Vec<_> = block.attributes.iter().filter(|attribute| !is_check(attribute)).collect();
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let promises = block.locations.iter().filter_map(|location| location.vouched).map(promise);
    let (sid, self_type, (parameters, _, bounds)) = (&names.sid, &block.self_type, block.generics.split_for_impl());
    quote! {
        #(#conditions)*
        const _: () = {
            use #krate::__private::typed::{self as #sid, probes::*};

            #(#attributes)*
            impl #parameters #self_type #bounds {
                #methods
            }

            #({ #promises })*
        };
    }
}
