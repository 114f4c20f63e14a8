//! Types in generated signatures, where the lifetimes that the user has left out need names.

use crate::parse::typed::syntax::{Block, Location, Parameter, Predicate};
use crate::validate::typed::is_check;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Type, VisRestricted, Visibility};

pub struct Signatures<'a> {
    block: &'a Block,
    sid: &'a TokenStream,
    /// Lasts for a whole pass. Nodes are borrowed for it.
    pub check: Lifetime,
    /// That of a method's inputs. It outlives `check`, so that no reference to a node can be left in them.
    pub input: Lifetime,
    /// That of the data that one predicate gives another.
    pub data: Lifetime,
}

struct Naming<'a> {
    lifetime: &'a Lifetime,
    has_named: bool,
}

impl VisitMut for Naming<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            // These have elided lifetimes of their own.
            Type::FnPtr(_) => return,
            Type::Reference(reference) => _ = reference.lifetime.get_or_insert(Lifetime::new("'_", Span::call_site())),
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut syn::ParenthesizedGenericArguments) {}

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            (*lifetime, self.has_named) = (self.lifetime.clone(), true);
        }
    }
}

/// `ty` with `lifetime` wherever one is left out.
pub fn with_lifetime(ty: &Type, lifetime: &Lifetime) -> Type {
    let mut ty = ty.clone();
    Naming { lifetime, has_named: false }.visit_type_mut(&mut ty);
    ty
}

/// Whether `ty` has a reference without a lifetime, or a `'_`.
pub fn elides_lifetime(ty: &Type) -> bool {
    let mut naming = Naming { lifetime: &Lifetime::new("'_", Span::call_site()), has_named: false };
    naming.visit_type_mut(&mut ty.clone());
    naming.has_named
}

/// `()`, the one item, or their tuple.
pub fn tuple(items: &[impl quote::ToTokens]) -> TokenStream {
    if let [only] = items { quote!(#only) } else { quote!((#(#items),*)) }
}

/// An input of a method that is a pointer, and so may be any link.
pub struct GenericLink {
    pub ty: syn::Ident,
    /// Its generic parameters, with their bounds.
    pub parameters: TokenStream,
}

impl<'a> Signatures<'a> {
    pub fn new(block: &'a Block, sid: &'a TokenStream) -> Self {
        let unused = |name: &str| {
            let mut name = name.to_owned();
            while block.generics.lifetimes().any(|taken| taken.lifetime.ident == name) {
                name.push('_');
            }
            Lifetime::new(&format!("'{name}"), Span::call_site())
        };
        Signatures { block, sid, check: unused("check"), input: unused("input"), data: unused("data") }
    }

    pub fn location(&self, parameter: &Parameter) -> Option<&'a Location> {
        self.block.location_named_by(&parameter.ty).map(|position| &self.block.locations[position])
    }

    /// The types of the data and the keys that a method returns.
    fn returned<'m>(&self, method: &'m Predicate) -> impl Iterator<Item = &'m Type>
    where
        'a: 'm,
    {
        method.outputs.iter().filter_map(|output| match self.location(output) {
            Some(location) => location.key.as_ref().map(|key| &key.ty),
            None => Some(&output.ty),
        })
    }

    /// Whether an output of a method borrows from `self`.
    pub fn returns_reference(&self, method: &Predicate) -> bool {
        self.returned(method).any(elides_lifetime)
    }

    pub fn node(&self, location: &Location) -> Type {
        with_lifetime(&location.node, &self.check)
    }

    /// The type of a variable of this location type.
    pub fn value(&self, location: &Location, lifetime: &Lifetime) -> TokenStream {
        let (sid, node) = (self.sid, with_lifetime(&location.node, lifetime));
        match location.key.as_ref().map(|key| with_lifetime(&key.ty, lifetime)) {
            Some(key) => quote!(#sid::Option<#key>),
            None => quote!(*const #node),
        }
    }

    /// Which links a location type accepts where nodes are read through them.
    pub fn access(&self, location: &Location, is_unguarded: bool) -> TokenStream {
        let sid = self.sid;
        let access = if location.vouched.is_some() { quote!(#sid::Raw) } else { quote!(#sid::Safe) };
        if is_unguarded { quote!(#sid::Unguarded<#access>) } else { access }
    }

    pub fn generic_link(&self, method: &Predicate, position: usize, lifetime: &Lifetime) -> Option<GenericLink> {
        let location = self.location(&method.inputs[position]).filter(|location| location.key.is_none())?;
        let (sid, node) = (self.sid, with_lifetime(&location.node, lifetime));
        let (ty, path) = (format_ident!("__Link{position}"), format_ident!("__Path{position}"));
        let access = self.access(location, self.returns_reference(method));
        Some(GenericLink { parameters: quote!(#ty: #sid::Link<#node, #path, #access>, #path), ty })
    }

    /// The type of all outputs of a method.
    pub fn outputs(&self, method: &Predicate, lifetime: &Lifetime) -> TokenStream {
        let ty = |output: &Parameter| match self.location(output) {
            Some(location) => self.value(location, lifetime),
            None => quote::ToTokens::into_token_stream(with_lifetime(&output.ty, lifetime)),
        };
        tuple(&method.outputs.iter().map(ty).collect::<Vec<_>>())
    }

    /// The method that users call.
    pub fn method(&self, method: &Predicate, body: &TokenStream) -> TokenStream {
        let (sid, receiver) = (self.sid, syn::Ident::new("self", self.block.receiver));
        let declared = self.returns_reference(method).then_some(&self.check);
        let lifetime = declared.cloned().unwrap_or_else(|| Lifetime::new("'_", Span::call_site()));
        let mut keys = method.inputs.iter().filter_map(|input| self.location(input)?.key.as_ref());
        let own = declared.or(keys.any(|key| elides_lifetime(&key.ty)).then_some(&self.input));
        let (mut generics, mut inputs) = (Vec::from_iter(own.map(|lifetime| quote!(#lifetime))), Vec::new());
        for (position, input) in method.inputs.iter().enumerate() {
            let name = crate::expand::unlinted(&input.name);
            let key = self.location(input).and_then(|location| location.key.as_ref());
            inputs.push(match (self.generic_link(method, position, &lifetime), key.map(|key| &key.ty)) {
                (Some(GenericLink { ty, parameters }), _) => {
                    generics.push(parameters);
                    if declared.is_some() { quote!(#name: &#declared #ty) } else { quote!(#name: #ty) }
                }
                (_, Some(key)) => {
                    let key = with_lifetime(key, declared.unwrap_or(&self.input));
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
        let (mut visibility, outputs) = (method.method.clone(), self.outputs(method, &lifetime));
        // Clippy takes a method that starts with the user's token for one that they have written.
        if let Some(Visibility::Public(keyword) | Visibility::Restricted(VisRestricted { pub_token: keyword, .. })) =
            &mut visibility
        {
            keyword.span = super::located(keyword.span);
        }
        let name = crate::expand::unlinted(&method.name);
        // A path can hide a lifetime, by which a reference would outlive the keeper. A `where` clause refuses that.
        let unborrowed = self.returned(method).filter(|_| declared.is_none());
        quote! {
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
        }
    }
}
