//! The type under `#[derive(Node)]`, and what its `#[sid(…)]` attributes say.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Generics, Ident, Path, Result, Token, Type, Visibility};

/// Where to go with a type that the derive cannot describe.
const TYPED: &str = "help: typed predicates need no derive and match any type: write an `impl` block in `sid!`";

/// A type that derives `Node`.
pub struct Node {
    pub visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
    /// From `crate = …`.
    pub krate: Option<Path>,
    pub body: Body,
}

pub enum Body {
    /// A struct whose links are pointers, or else keys.
    Struct(Vec<Link>, Option<Keys>),
    /// An enum, with those of its variants that hold a node.
    Enum(Vec<Occupied>, Keys),
}

/// From `key = …` and `null = …`.
pub struct Keys {
    pub ty: Type,
    pub null: Option<Expr>,
}

/// A field that is marked as a link.
pub struct Link {
    pub name: Ident,
    pub ty: Type,
    /// The place of the `unsafe` with which the user vouches for a raw pointer.
    pub vouched: Option<Span>,
}

/// A variant that holds a node.
pub struct Occupied {
    pub name: Ident,
    pub node: Type,
}

#[derive(Default)]
struct Options {
    key: Option<Type>,
    null: Option<Expr>,
    krate: Option<Path>,
}

impl Options {
    fn add(&mut self, option: &ParseNestedMeta<'_>) -> Result<()> {
        let has_value = option.input.peek(Token![=]);
        match option.path.get_ident().filter(|_| has_value) {
            Some(name) if name == "key" => self.key = Some(option.value()?.parse()?),
            Some(name) if name == "null" => self.null = Some(option.value()?.parse()?),
            Some(name) if name == "crate" => self.krate = Some(option.value()?.parse()?),
            _ => {
                return Err(Error::new_spanned(
                    &option.path,
                    "expected `key = Type`, `null = VALUE` or `crate = path`",
                ));
            }
        }
        Ok(())
    }
}

fn ours(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("sid"))
}

impl Parse for Node {
    fn parse(input: ParseStream<'_>) -> Result<Node> {
        let DeriveInput { attrs, vis: visibility, ident: name, generics, data } = input.parse()?;
        let mut options = Options::default();
        for attribute in ours(&attrs).filter(|attribute| !matches!(attribute.meta, syn::Meta::Path(_))) {
            attribute.parse_nested_meta(|option| options.add(&option))?;
        }
        let keys = match (options.key, options.null) {
            (Some(ty), null) => Some(Keys { ty, null }),
            (None, Some(null)) => {
                return Err(Error::new_spanned(null, "`null` is for links that are keys: add `key = Type`"));
            }
            (None, None) => None,
        };
        let body = match (data, keys) {
            (Data::Struct(data), keys) if matches!(data.fields, Fields::Named(_)) => {
                Body::Struct(links(data.fields)?, keys)
            }
            (Data::Enum(data), Some(keys)) => Body::Enum(occupied(data.variants)?, keys),
            _ => {
                let message =
                    "`Node` is for structs with named fields, and for enums of them with `#[sid(key = Type)]`";
                return Err(Error::new(name.span(), format!("{message}\n{TYPED}")));
            }
        };
        Ok(Node { visibility, name, generics, krate: options.krate, body })
    }
}

/// Takes `link` or `unsafe(link)`, and gives the place of the `unsafe`.
fn link_marker(input: ParseStream<'_>) -> Result<Option<Span>> {
    syn::custom_keyword!(link);
    let Some(keyword) = input.parse::<Option<Token![unsafe]>>()? else { return input.parse::<link>().map(|_| None) };
    let inside;
    syn::parenthesized!(inside in input);
    inside.parse::<link>()?;
    Ok(Some(keyword.span))
}

fn links(fields: Fields) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    for field in fields {
        let (Some(attribute), Some(name)) = (ours(&field.attrs).last(), field.ident) else { continue };
        let vouched = attribute
            .parse_args_with(link_marker)
            .map_err(|_| Error::new_spanned(attribute, "expected `#[sid(link)]` or `#[sid(unsafe(link))]`"))?;
        links.push(Link { name, ty: field.ty, vouched });
    }
    Ok(links)
}

fn occupied(variants: impl IntoIterator<Item = syn::Variant>) -> Result<Vec<Occupied>> {
    let mut occupied = Vec::new();
    for variant in variants {
        match variant.fields {
            Fields::Unit => {}
            Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
                occupied.push(Occupied { name: variant.ident, node: fields.unnamed[0].ty.clone() });
            }
            fields => {
                let message = "a variant holds one node, as in `Item(Item)`, or nothing if it is a vacant slot";
                return Err(Error::new_spanned(fields, format!("{message}\n{TYPED}")));
            }
        }
    }
    Ok(occupied)
}
