//! Statements that build only if what the plan has read from the user's types is true, as far as safety rests
//! on it. They stand in the public method, where no lifetime of the pass can be named.

use super::names::{Names, located};
use super::scope::Scope;
use super::types;
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::Disposal;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Type, spanned::Spanned};

/// The result of a function without parameters cannot leave a lifetime out.
fn hides_no_lifetime(Names { sid, .. }: &Names, ty: &Type) -> TokenStream {
    quote_spanned!(located(ty.span())=> let _: #sid::PhantomData<fn() -> *const #ty>;)
}

fn is_covariant(Names { node, long_lifetime, short_lifetime, .. }: &Names, ty: &Type) -> TokenStream {
    let [long, short] = [long_lifetime, short_lifetime].map(|lifetime| with_lifetime(ty, lifetime));
    let mut node = node.clone();
    node.set_span(located(ty.span()));
    quote_spanned! {located(ty.span())=>
        let _: for<#long_lifetime, #short_lifetime> fn(*const #long, &#short_lifetime &#long_lifetime ()) -> *const #short = |#node, _| #node;
    }
}

/// The premises of what becomes of each node that only the check owns.
pub fn disposals(Scope { plan, names, .. }: Scope<'_>) -> TokenStream {
    let mut proofs = TokenStream::new();
    for (id, disposal) in plan.disposals.iter().filter(|_| plan.is_guarded) {
        let location = plan.program.locations[id];
        match disposal {
            // That of a view is a bound where it is read.
            Some(Disposal::Lasting) if location.key.is_none() => {
                proofs.extend(hides_no_lifetime(names, &location.node))
            }
            Some(Disposal::Covariant(leaves)) => {
                proofs.extend(is_covariant(names, &location.node));
                proofs.extend(leaves.iter().map(|leaf| hides_no_lifetime(names, leaf)));
            }
            _ => {}
        }
    }
    proofs
}

/// The expression for whether the guards leak the nodes behind pointers that only they own.
pub fn leaks(Scope { plan, names, .. }: Scope<'_>) -> TokenStream {
    let leaked = plan.disposals.iter().filter(|(_, disposal)| matches!(disposal, Some(Disposal::Leaked)));
    let (sid, nodes) = (&names.sid, leaked.map(|(id, _)| types::node(names, plan.program.locations[id])));
    quote!(#(#sid::needs_drop::<#nodes>() ||)* false)
}
