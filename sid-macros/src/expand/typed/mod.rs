//! The code of typed predicates: ordinary methods in the user's scope, with the user's spans.
//!
//! A predicate that is marked `fn` gets its method, a private one that runs a pass, and private ones
//! for each *group* of predicates that call each other. Every group has a [`machine`]. A pass that only
//! decides walks a tree by [`recursion`] instead, or by [`levels`] if the tree is large.
//!
//! The macro's own names are hygienic, so the user's expressions cannot see them.
//! Each `unsafe` block holds only the macro's code, and rests on the
//! argument in the runtime's module `typed`.

mod ahead;
mod footprint;
mod function;
mod haste;
mod items;
mod levels;
mod link;
mod loops;
mod machine;
mod method;
mod points;
mod recursion;
mod rules;
mod sides;
mod signature;
mod test;
mod way;

use crate::parse::typed::syntax::Block;
use crate::validate::typed::is_check;
use crate::validate::typed::marks::Marking;
use crate::validate::typed::order::Order;
use crate::validate::typed::program::{LocationId, Program, VariableId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use sid_core::internal::plan::{ById, Id, PredicateId};
use signature::Signatures;

/// What the parts of one method's expansion share.
struct Context<'a> {
    program: &'a Program<'a>,
    signatures: &'a Signatures<'a>,
    /// The path of the runtime's hidden module.
    sid: &'a TokenStream,
    method: PredicateId,
    /// Whether the method returns a reference, so that nothing may be held only while it runs.
    is_unguarded: bool,
    /// The predicates that the method calls, at any depth.
    is_reached: ById<PredicateId, bool>,
    /// For each predicate, those that it calls and is called by.
    groups: ById<PredicateId, Vec<PredicateId>>,
    /// The location types whose nodes it reads.
    is_read: ById<LocationId, bool>,
    /// The predicates that can come back to themselves without using a node.
    is_idle: ById<PredicateId, bool>,
    /// Whether any of its steps count against the budget.
    burns_fuel: bool,
    marking: Marking,
    /// How a pass that only decides makes the calls of each predicate's group.
    orders: ById<PredicateId, Order>,
}

impl Context<'_> {
    /// A variable's name in generated code.
    fn value(&self, variable: VariableId) -> Ident {
        crate::validate::typed::local(variable, &self.program.variables[variable])
    }

    /// The name of what an explaining pass remembers of the way to a location or a place.
    fn way(&self, variable: VariableId) -> Ident {
        format_ident!("way_{}", variable.index())
    }
}

/// The macro's own span, which lints leave alone, moved to where an error should point.
fn located(at: Span) -> Span {
    Span::call_site().located_at(at)
}

/// Without a program, the methods only keep its errors from causing others.
pub fn expand(krate: &TokenStream, block: &Block, program: Option<&Program<'_>>) -> TokenStream {
    let sid = quote!(#krate::__private::typed);
    let signatures = Signatures::new(block, &sid);
    let methods = match program {
        Some(program) => {
            program.methods().map(|id| method::expand(&Context::new(program, &signatures, &sid, id))).collect()
        }
        None => block
            .predicates
            .iter()
            .filter(|predicate| predicate.method.is_some())
            .map(|method| signatures.method(method, &quote!(loop {})))
            .collect::<TokenStream>(),
    };
    let attributes: Vec<_> = block.attributes.iter().filter(|attribute| !is_check(attribute)).collect();
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let promises = block.locations.iter().filter_map(|location| location.vouched).map(super::promise);
    let (self_type, (parameters, _, bounds)) = (&block.self_type, block.generics.split_for_impl());
    quote! {
        #(#attributes)*
        impl #parameters #self_type #bounds {
            #methods
        }

        #(#conditions)*
        const _: () = { #({ #promises })* };
    }
}
