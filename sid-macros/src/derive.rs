//! `#[derive(Node)]`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DataEnum, DeriveInput, Error, Expr, Fields, FieldsNamed, Ident, Path, Result, Token, Type};

#[derive(Default)]
struct Options {
    key: Option<Type>,
    null: Option<Expr>,
    krate: Option<Path>,
}

struct Link<'a> {
    name: &'a Ident,
    ty: &'a Type,
    /// The place of the `unsafe` with which the user vouches for a raw pointer.
    vouched: Option<Span>,
}

fn ours(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("sid"))
}

fn options(input: &DeriveInput) -> Result<Options> {
    let mut options = Options::default();
    for attribute in ours(&input.attrs) {
        attribute.parse_nested_meta(|meta| {
            match meta.path.get_ident().map(Ident::to_string).as_deref() {
                Some("key") => options.key = Some(meta.value()?.parse()?),
                Some("null") => options.null = Some(meta.value()?.parse()?),
                Some("crate") => options.krate = Some(meta.value()?.parse()?),
                _ => return Err(meta.error("expected `key = Type`, `null = VALUE` or `crate = path`")),
            }
            Ok(())
        })?;
    }
    match (&options.null, &options.key) {
        (Some(null), None) => Err(Error::new_spanned(null, "`null` is for links that are keys: add `key = Type`")),
        _ => Ok(options),
    }
}

fn links(fields: &FieldsNamed) -> Result<Vec<Link<'_>>> {
    let mut links = Vec::new();
    for (field, name) in fields.named.iter().filter_map(|field| Some((field, field.ident.as_ref()?))) {
        let Some(attribute) = ours(&field.attrs).last() else { continue };
        let vouched = attribute.parse_args_with(|input: syn::parse::ParseStream<'_>| {
            let vouched: Option<Token![unsafe]> = input.parse()?;
            let word = input.parse::<TokenStream>()?.to_string();
            match (vouched, word.replace(' ', "").as_str()) {
                (None, "link") => Ok(None),
                (Some(keyword), "(link)") => Ok(Some(keyword.span)),
                _ => Err(Error::new_spanned(attribute, "expected `#[sid(link)]` or `#[sid(unsafe(link))]`")),
            }
        })?;
        links.push(Link { name, ty: &field.ty, vouched });
    }
    Ok(links)
}

struct Derive<'a> {
    input: &'a DeriveInput,
    options: Options,
    /// The path of the hidden module.
    private: TokenStream,
}

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let options = options(input)?;
    let krate = options.krate.as_ref().map_or_else(|| quote!(::sid), ToTokens::to_token_stream);
    let derive = Derive { input, options, private: quote!(#krate::__private) };
    match (&input.data, &derive.options.key) {
        (Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }), key) => {
            let links = links(fields)?;
            let implementation =
                key.as_ref().map_or_else(|| derive.pointer_node(&links), |key| derive.keyed_struct(&links, key));
            Ok([derive.field_numbers(&links), implementation].into_iter().collect())
        }
        (Data::Enum(data), Some(key)) => derive.keyed_enum(data, key),
        _ => Err(Error::new_spanned(
            &input.ident,
            "`Node` is for structs with named fields, and for enums of them with `#[sid(key = Type)]`",
        )),
    }
}

impl Derive<'_> {
    /// `impl Trait for TheType { items }`.
    fn implement(&self, name: &TokenStream, items: &TokenStream) -> TokenStream {
        let (private, ident) = (&self.private, &self.input.ident);
        let (parameters, arguments, bounds) = self.input.generics.split_for_impl();
        quote!(#[automatically_derived] impl #parameters #private::#name for #ident #arguments #bounds { #items })
    }

    /// A constant with the struct's own name and a field for each link. Importing the struct
    /// imports it too, and it can be named without the struct's generic arguments.
    fn field_numbers(&self, links: &[Link<'_>]) -> TokenStream {
        let (DeriveInput { ident, vis, .. }, private) = (self.input, &self.private);
        let (numbers, text) = (format_ident!("LinksOf{}", ident), ident.unraw().to_string());
        let (names, texts): (Vec<_>, Vec<_>) =
            links.iter().map(|link| (link.name, link.name.unraw().to_string())).unzip();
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

    fn pointer_node(&self, links: &[Link<'_>]) -> TokenStream {
        let (ident, private) = (&self.input.ident, &self.private);
        let types = links.iter().map(|link| link.ty);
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

    fn keyed(&self, key: &Type, vacancies: &TokenStream, shape: &TokenStream, link: &TokenStream) -> TokenStream {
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

    fn keyed_struct(&self, links: &[Link<'_>], key: &Type) -> TokenStream {
        let (ident, private) = (&self.input.ident, &self.private);
        let reads = links.iter().map(
            |Link { name, ty, .. }| quote_spanned!(ty.span()=> <#ty as #private::KeyLink<#key>>::key(&self.#name)),
        );
        let (positions, null) = (0..links.len(), self.options.null.iter());
        let link = quote!((match __index { #(#positions => #reads,)* _ => ::core::option::Option::None }) #(.filter(|__key| *__key != #null))*);
        self.keyed(key, &quote!(false), &quote!(::core::option::Option::Some(&#ident.__shape)), &link)
    }

    fn keyed_enum(&self, data: &DataEnum, key: &Type) -> Result<TokenStream> {
        let (private, mut variants) = (&self.private, Vec::new());
        for variant in &data.variants {
            match &variant.fields {
                Fields::Unnamed(fields) if fields.unnamed.len() == 1 => variants.push(&variant.ident),
                Fields::Unit => {}
                fields => {
                    return Err(Error::new_spanned(
                        fields,
                        "a variant holds one node, as in `Item(Item)`, or nothing if it is a vacant slot",
                    ));
                }
            }
        }
        let each = |call: TokenStream| quote!(#[allow(unreachable_patterns)] match self { #(Self::#variants(__node) => #private::KeyedNode::#call,)* _ => ::core::option::Option::None });
        Ok(self.keyed(key, &quote!(true), &each(quote!(shape(__node))), &each(quote!(link(__node, __index)))))
    }
}
