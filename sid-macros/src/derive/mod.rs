//! `#[derive(Node)]`.

mod item;
mod options;

use item::Item;
use options::{Link, Options, Result, error, links, occupied_variants, options};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

struct Derive {
    item: Item,
    options: Options,
    /// The path of the hidden module.
    private: TokenStream,
}

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    const MISUSE: &str = "`Node` is for structs with named fields, and for enums of them with `#[sid(key = Type)]`";
    let item = Item::parse(input).ok_or_else(|| error(&[], MISUSE))?;
    let options = options(&item)?;
    let krate = options.krate.clone().unwrap_or_else(|| quote!(::sid));
    let derive = Derive { item, options, private: quote!(#krate::__private) };
    match (derive.item.keyword.as_str(), &derive.item.body, &derive.options.key) {
        ("struct", Some(fields), key) => {
            let links = links(fields)?;
            let implementation =
                key.as_ref().map_or_else(|| derive.pointer_node(&links), |key| derive.keyed_struct(&links, key));
            Ok([derive.field_numbers(&links), implementation].into_iter().collect())
        }
        ("enum", Some(variants), Some(key)) => Ok(derive.keyed_enum(&occupied_variants(variants)?, key)),
        _ => Err(error(&[derive.item.name.into()], MISUSE)),
    }
}

fn unraw(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").into()
}

impl Derive {
    /// `impl Trait for TheType { items }`.
    fn implement(&self, name: &TokenStream, items: &TokenStream) -> TokenStream {
        let (private, ident) = (&self.private, &self.item.name);
        let [parameters, arguments, bounds] = &self.item.generics;
        quote!(#[automatically_derived] impl #parameters #private::#name for #ident #arguments #bounds { #items })
    }

    /// A constant with the struct's own name and a field for each link. Importing the struct
    /// imports it too, and it can be named without the struct's generic arguments.
    fn field_numbers(&self, links: &[Link]) -> TokenStream {
        let (Item { name: ident, visibility: vis, .. }, private) = (&self.item, &self.private);
        let (numbers, text) = (format_ident!("LinksOf{}", ident), unraw(ident));
        let (names, texts): (Vec<_>, Vec<_>) = links.iter().map(|link| (&link.name, unraw(&link.name))).unzip();
        let positions = 0..links.len();
        quote! {
            #[doc(hidden)]
            #[allow(dead_code, missing_copy_implementations, missing_debug_implementations, non_snake_case, clippy::pedantic)]
            #vis struct #numbers { #(pub #names: ::core::primitive::usize,)* pub __shape: #private::Shape }

            #[doc(hidden)]
            #[allow(dead_code, non_upper_case_globals)]
            #vis const #ident: #numbers = #numbers {
                #(#names: #positions,)*
                __shape: #private::Shape {
                    name: #text,
                    links: &[#(#texts),*],
                    kind: #private::kind_of(::core::concat!(::core::module_path!(), "::", #text, ":", ::core::line!())),
                },
            };
        }
    }

    fn pointer_node(&self, links: &[Link]) -> TokenStream {
        let (ident, private) = (&self.item.name, &self.private);
        let types = links.iter().map(|link| &link.ty);
        let next =
            links.first().map_or_else(|| quote!(Self), |Link { ty, .. }| quote!(<#ty as #private::AnyLink>::Target));
        let reads = links.iter().map(|Link { name, ty, vouched }| match *vouched {
            Some(span) => quote_spanned!(span=> #[allow(clippy::undocumented_unsafe_blocks)] unsafe { #private::follow_raw::<#ty>(&self.#name) }),
            None => quote!(#private::follow::<#ty>(&self.#name)),
        });
        let positions = 0..links.len();
        let node = quote! {
            const NEXT: &'static #private::Reader = #private::Reader::of::<#next>();
            const SHAPE: &'static #private::Shape = &#ident.__shape;
            const OWNS_TARGETS: ::core::primitive::bool = true #(&& <#types as #private::AnyLink>::OWNS)*;

            #[inline(always)]
            fn link(&self, __index: ::core::primitive::usize) -> #private::Pointer<'_> {
                match __index { #(#positions => { #reads })* _ => #private::Pointer::NULL }
            }
        };
        let link = quote! {
            type Target = Self;
            const OWNS: ::core::primitive::bool = true;

            #[inline(always)]
            fn pointer(&self, _: #private::Vouched) -> #private::Pointer<'_> { #private::Pointer::to(self) }
        };
        [(quote!(Node), node), (quote!(AnyLink), link), (quote!(Link), quote!())]
            .iter()
            .map(|(name, items)| self.implement(name, items))
            .collect()
    }

    fn keyed(
        &self,
        key: &TokenStream,
        vacancies: &TokenStream,
        shape: &TokenStream,
        link: &TokenStream,
    ) -> TokenStream {
        let private = &self.private;
        let items = quote! {
            type Key = #key;
            const VACANCIES: ::core::primitive::bool = #vacancies;

            #[inline]
            fn shape(&self) -> ::core::option::Option<&'static #private::Shape> { #shape }

            #[inline]
            fn link(&self, __index: ::core::primitive::usize) -> ::core::option::Option<#key> { #link }
        };
        self.implement(&quote!(KeyedNode), &items)
    }

    fn keyed_struct(&self, links: &[Link], key: &TokenStream) -> TokenStream {
        let (ident, private) = (&self.item.name, &self.private);
        let reads =
            links.iter().map(|Link { name, ty, .. }| quote!(<#ty as #private::KeyLink<#key>>::key(&self.#name)));
        let (positions, null) = (0..links.len(), self.options.null.iter());
        let link = quote!((match __index { #(#positions => #reads,)* _ => ::core::option::Option::None }) #(.filter(|__key| *__key != (#null)))*);
        self.keyed(key, &quote!(false), &quote!(::core::option::Option::Some(&#ident.__shape)), &link)
    }

    fn keyed_enum(&self, variants: &[Ident], key: &TokenStream) -> TokenStream {
        let private = &self.private;
        let each = |call: TokenStream| quote!(#[allow(unreachable_patterns)] match self { #(Self::#variants(__node) => #private::KeyedNode::#call,)* _ => ::core::option::Option::None });
        self.keyed(key, &quote!(true), &each(quote!(shape(__node))), &each(quote!(link(__node, __index))))
    }
}
