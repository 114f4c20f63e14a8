//! The code of `#[derive(Node)]`.

use super::{promise, unlinted};
use crate::parse::derive::{Body, Keys, Link, Node, Occupied};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

struct Derive<'a> {
    node: &'a Node,
    /// The path of the hidden module.
    private: TokenStream,
}

pub fn expand(node: &Node) -> TokenStream {
    let private = node.krate.as_ref().map_or_else(|| quote!(::sid::__private), |krate| quote!(#krate::__private));
    let derive = Derive { node, private };
    match &node.body {
        Body::Struct(links, keys) => {
            let numbers = derive.field_numbers(links);
            let implementation = match keys {
                Some(keys) => derive.keyed_struct(links, keys),
                None => derive.pointer_struct(links),
            };
            quote!(#numbers #implementation)
        }
        Body::Enum(variants, keys) => derive.keyed_enum(variants, keys),
    }
}

/// The expression for whether `__key` is the type's own null.
fn is_own_null(keys: &Keys) -> TokenStream {
    keys.null.as_ref().map_or_else(|| quote!(false), |null| quote!(__key == (#null)))
}

impl Derive<'_> {
    /// A constant with the struct's own name and a field for each link. Importing the struct
    /// imports it too, and it can be named without the struct's generic arguments.
    fn field_numbers(&self, links: &[Link]) -> TokenStream {
        let (private, visibility) = (&self.private, &self.node.visibility);
        let (constant, name) = (unlinted(&self.node.name), self.node.name.unraw().to_string());
        let numbers = format_ident!("LinksOf{name}");
        let fields: Vec<_> = links.iter().map(|link| unlinted(&link.name)).collect();
        let field_names = links.iter().map(|link| link.name.unraw().to_string());
        let positions = 0..links.len();
        quote! {
            #[doc(hidden)]
            #visibility struct #numbers {
                #(pub #fields: ::core::primitive::usize,)*
                #[doc(hidden)]
                pub __shape: #private::Shape,
            }

            #[doc(hidden)]
            #visibility const #constant: #numbers = #numbers {
                #(#fields: #positions,)*
                __shape: #private::Shape {
                    name: #name,
                    links: &[#(#field_names),*],
                    kind: #private::kind_of(::core::concat!(::core::module_path!(), "::", #name, ":", ::core::line!())),
                },
            };
        }
    }

    /// The `unsafe impl`s hold because `link` only reads fields. They have the macro's spans, so a
    /// crate that forbids unsafe code can derive them.
    fn pointer_struct(&self, links: &[Link]) -> TokenStream {
        let (private, name) = (&self.private, &self.node.name);
        let (parameters, arguments, bounds) = self.node.generics.split_for_impl();
        let types = links.iter().map(|link| &link.ty);
        let next = match links.first() {
            Some(Link { ty, .. }) => quote!(<#ty as #private::AnyLink>::Target),
            None => quote!(Self),
        };
        let reads = links.iter().map(|Link { name, ty, vouched }| match *vouched {
            Some(span) => {
                let promise = promise(span);
                quote!(#promise unsafe { #private::follow_raw::<#ty>(&self.#name) })
            }
            None => quote!(#private::follow::<#ty>(&self.#name)),
        });
        let positions = 0..links.len();
        quote! {
            #[automatically_derived]
            unsafe impl #parameters #private::Node for #name #arguments #bounds {
                const NEXT: &'static #private::Reader = #private::Reader::of::<#next>();
                const SHAPE: &'static #private::Shape = &#name.__shape;
                const OWNS_TARGETS: ::core::primitive::bool = true #(&& <#types as #private::AnyLink>::OWNS)*;

                #[inline(always)]
                fn link(&self, __index: ::core::primitive::usize) -> #private::Pointer<'_> {
                    match __index {
                        #(#positions => { #reads })*
                        _ => #private::Pointer::NULL,
                    }
                }
            }

            #[automatically_derived]
            unsafe impl #parameters #private::AnyLink for #name #arguments #bounds {
                type Target = Self;
                const OWNS: ::core::primitive::bool = true;

                #[inline(always)]
                fn pointer(&self, _: #private::Vouched) -> #private::Pointer<'_> {
                    #private::Pointer::to(self)
                }
            }

            #[automatically_derived]
            impl #parameters #private::Link for #name #arguments #bounds {}
        }
    }

    fn keyed_struct(&self, links: &[Link], keys: &Keys) -> TokenStream {
        let (private, name, key) = (&self.private, &self.node.name, &keys.ty);
        let (parameters, arguments, bounds) = self.node.generics.split_for_impl();
        let (has_null, is_own_null) = (keys.null.is_some(), is_own_null(keys));
        let reads =
            links.iter().map(|Link { name, ty, .. }| quote!(<#ty as #private::KeyLink<#key>>::key(&self.#name)));
        let positions = 0..links.len();
        quote! {
            #[automatically_derived]
            impl #parameters #private::KeyedNode for #name #arguments #bounds {
                type Key = #key;
                const VACANCIES: ::core::primitive::bool = #has_null;

                #[inline]
                fn is_null(__key: #key) -> ::core::primitive::bool {
                    #is_own_null
                }

                #[inline]
                fn shape(&self, __at: ::core::option::Option<#key>) -> ::core::option::Option<&'static #private::Shape> {
                    match __at {
                        ::core::option::Option::Some(__key) if #is_own_null => ::core::option::Option::None,
                        _ => ::core::option::Option::Some(&#name.__shape),
                    }
                }

                #[inline]
                fn link(&self, __index: ::core::primitive::usize) -> ::core::option::Option<#key> {
                    let __link: ::core::option::Option<#key> = match __index {
                        #(#positions => #reads,)*
                        _ => ::core::option::Option::None,
                    };
                    match __link {
                        ::core::option::Option::Some(__key) if #is_own_null => ::core::option::Option::None,
                        _ => __link,
                    }
                }
            }
        }
    }

    fn keyed_enum(&self, variants: &[Occupied], keys: &Keys) -> TokenStream {
        let (private, name, key) = (&self.private, &self.node.name, &keys.ty);
        let (parameters, arguments, bounds) = self.node.generics.split_for_impl();
        let is_own_null = is_own_null(keys);
        let nodes = variants.iter().map(|variant| &variant.node);
        let variants: Vec<_> = variants.iter().map(|variant| &variant.name).collect();
        quote! {
            #[automatically_derived]
            impl #parameters #private::KeyedNode for #name #arguments #bounds {
                type Key = #key;
                const VACANCIES: ::core::primitive::bool = true;

                #[inline]
                fn is_null(__key: #key) -> ::core::primitive::bool {
                    #is_own_null #(|| <#nodes as #private::KeyedNode>::is_null(__key))*
                }

                #[inline]
                fn shape(&self, __at: ::core::option::Option<#key>) -> ::core::option::Option<&'static #private::Shape> {
                    match (self, __at) {
                        (_, ::core::option::Option::Some(__key)) if #is_own_null => ::core::option::Option::None,
                        #((Self::#variants(__node), _) => #private::KeyedNode::shape(__node, __at),)*
                        _ => ::core::option::Option::None,
                    }
                }

                #[inline]
                fn link(&self, __index: ::core::primitive::usize) -> ::core::option::Option<#key> {
                    let __link: ::core::option::Option<#key> = match self {
                        #(Self::#variants(__node) => #private::KeyedNode::link(__node, __index),)*
                        _ => ::core::option::Option::None,
                    };
                    match __link {
                        ::core::option::Option::Some(__key) if #is_own_null => ::core::option::Option::None,
                        _ => __link,
                    }
                }
            }
        }
    }
}
