//! The signatures of the method that users call, and of the one that other blocks do.

use super::names::{Names, check_of, entry_of, located};
use super::types::{self, tuple};
use crate::expand::unlinted;
use crate::typed::parse::syntax::{Block, Location, Parameter, Predicate};
use crate::typed::plan::lifetimes::{elides_lifetime, returned, returns_reference, with_lifetime};
use crate::typed::plan::ops::Access;
use crate::typed::validate::is_check;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Ident, Lifetime, VisRestricted, Visibility};

pub struct Method<'a> {
    pub block: &'a Block,
    pub syntax: &'a Predicate,
    pub names: &'a Names,
}

impl Method<'_> {
    pub fn location(&self, parameter: &Parameter) -> Option<&Location> {
        self.block.location_named_by(&parameter.ty).map(|position| &self.block.locations[position])
    }

    /// The type of an input that is a pointer, and so may be any link, and its generic parameters.
    pub fn generic_link(&self, position: usize, lifetime: &Lifetime) -> Option<(Ident, TokenStream)> {
        let location = self.location(&self.syntax.inputs[position]).filter(|location| location.key.is_none())?;
        let (sid, node, [ty, via]) =
            (&self.names.sid, with_lifetime(&location.node, lifetime), self.names.link_types(position));
        let access = if returns_reference(self.block, self.syntax) { Access::Unguarded } else { Access::Guarded };
        let access = types::access(self.names, location, access);
        Some((ty.clone(), quote!(#ty: #sid::Link<#node, #via, #access>, #via)))
    }

    /// The type of all outputs.
    pub fn outputs(&self, lifetime: &Lifetime) -> TokenStream {
        tuple(self.syntax.outputs.iter().map(|output| match self.location(output) {
            Some(location) => types::value(self.names, location, lifetime),
            None => with_lifetime(&output.ty, lifetime).into_token_stream(),
        }))
    }

    /// The method with this `body`, and the hidden one by which other blocks run it.
    pub fn with_bodies(&self, body: &TokenStream, entry: &TokenStream) -> TokenStream {
        let (Names { sid, outer, pass_type, check_lifetime, input_lifetime, .. }, method) = (self.names, self.syntax);
        let declared = returns_reference(self.block, method).then_some(check_lifetime);
        let lifetime = declared.cloned().unwrap_or_else(|| Lifetime::new("'_", Span::call_site()));
        let mut keys = method.inputs.iter().filter_map(|input| self.location(input)?.key.as_ref());
        let own = declared.or(keys.any(|key| elides_lifetime(&key.ty)).then_some(input_lifetime));
        let (mut generics, mut inputs) = (Vec::from_iter(own.map(|lifetime| quote!(#lifetime))), Vec::new());
        for (position, input) in method.inputs.iter().enumerate() {
            let (name, key) = (unlinted(&input.name), self.location(input).and_then(|location| location.key.as_ref()));
            inputs.push(match (self.generic_link(position, &lifetime), key) {
                (Some((ty, parameters)), _) => {
                    generics.push(parameters);
                    if declared.is_some() { quote!(#name: &#declared #ty) } else { quote!(#name: #ty) }
                }
                (_, Some(key)) => {
                    let key = with_lifetime(&key.ty, declared.unwrap_or(input_lifetime));
                    quote!(#name: impl #sid::Into<#sid::Option<#key>>)
                }
                _ => {
                    let ty = declared.map_or_else(|| input.ty.clone(), |lifetime| with_lifetime(&input.ty, lifetime));
                    quote!(#name: #ty)
                }
            });
        }
        let attributes = method.attributes.iter().filter(|attribute| !is_check(attribute));
        let is_documented = method.attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
        let summary = (!is_documented).then(|| format!("Checks the predicate `{}`.", method.name)).into_iter();
        let (mut visibility, outputs) = (method.method.clone(), self.outputs(&lifetime));
        // Clippy takes a method that starts with the user's token for one that they have written.
        if let Some(Visibility::Public(keyword) | Visibility::Restricted(VisRestricted { pub_token: keyword, .. })) =
            &mut visibility
        {
            keyword.span = located(keyword.span);
        }
        let (name, receiver) = (unlinted(&method.name), Ident::new("self", self.block.receiver));
        // A path can hide a lifetime, by which a reference would outlive the guards. A `where` clause refuses that.
        let unborrowed = Vec::from_iter(returned(self.block, method).filter(|_| declared.is_none()));
        let (conditions, hidden) =
            (method.attributes.iter().filter(|it| it.path().is_ident("cfg")), entry_of(&method.name));
        let (conditions, check) = (quote!(#(#conditions)*), check_of(&method.name));
        // A type such as `&'a &'_ T` implies a bound on the borrow of `self`, which a check for any borrow cannot meet.
        let written = self.outputs(&Lifetime::new("'_", Span::call_site())).to_string();
        let implies_bound = written.contains("'_") && written.replace("'_", "").contains('\'');
        let check = (inputs.is_empty() && !implies_bound).then(|| {
            quote! {
                #conditions
                #[doc(hidden)]
                #[inline]
                #visibility fn #check(&#receiver) -> #sid::Offered<Self> {
                    #sid::Offered(|#outer| #sid::violation(Self::#name(#outer)))
                }
            }
        });
        quote! {
            #check
            #(#attributes)*
            #(#[doc = #summary])*
            #[doc = ""]
            #[doc = "# Errors"]
            #[doc = "The violation, if the predicate does not hold or is undecided."]
            #visibility fn #name<#(#generics),*>(
                &#declared #receiver,
                #(#inputs),*
            ) -> #sid::Result<#outputs, #sid::Violation<#sid::Address>>
            where
                #(#unborrowed:,)*
            {
                #body
            }

            #conditions
            #[doc(hidden)]
            #[inline]
            #visibility fn #hidden<#(#generics,)* #pass_type: #sid::Pass>(
                &#declared #receiver,
                #(#inputs,)*
                #outer: #sid::Caller<'_, #pass_type>
            ) -> #sid::Outcome<#outputs>
            where
                #(#unborrowed:,)*
            {
                #entry
            }
        }
    }
}
