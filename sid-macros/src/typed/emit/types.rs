//! The types of locations, where the lifetimes that the user has left out need names.

use super::names::Names;
use crate::typed::parse::syntax::Location;
use crate::typed::plan::{lifetimes::with_lifetime, ops::Access};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Lifetime, Type};

/// `()`, the one item, or their tuple.
pub fn tuple(items: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
    let items = Vec::from_iter(items);
    if let [only] = &items[..] { quote!(#only) } else { quote!((#(#items),*)) }
}

pub fn node(names: &Names, location: &Location) -> Type {
    with_lifetime(&location.node, &names.check_lifetime)
}

pub fn key(names: &Names, location: &Location) -> Option<Type> {
    location.key.as_ref().map(|key| with_lifetime(&key.ty, &names.check_lifetime))
}

/// The type of a location in an expression.
pub fn value(Names { sid, .. }: &Names, location: &Location, lifetime: &Lifetime) -> TokenStream {
    let node = with_lifetime(&location.node, lifetime);
    match location.key.as_ref().map(|key| with_lifetime(&key.ty, lifetime)) {
        Some(key) => quote!(#sid::Option<#key>),
        None => quote!(*const #node),
    }
}

/// Which links are accepted.
pub fn access(Names { sid, .. }: &Names, location: &Location, access: Access) -> TokenStream {
    let own = if location.vouched.is_some() { quote!(#sid::Raw) } else { quote!(#sid::Safe) };
    match access {
        Access::Compared => quote!(#sid::Compared),
        Access::Guarded => own,
        Access::Unguarded => quote!(#sid::Unguarded<#own>),
    }
}
