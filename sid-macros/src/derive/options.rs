//! What the `#[sid(…)]` attributes of a type say, and its links or variants.

use super::item::{Item, Trees, attributes, contents, find, is, split, stream};
use crate::report::compile_error;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

/// The error is the code that reports it.
pub type Result<T> = std::result::Result<T, TokenStream>;

pub fn error(at: &Trees, message: &str) -> TokenStream {
    compile_error([at.first(), at.last()].map(|tree| tree.map_or_else(Span::call_site, TokenTree::span)), message)
}

#[derive(Default)]
pub struct Options {
    pub key: Option<TokenStream>,
    pub null: Option<TokenStream>,
    pub krate: Option<TokenStream>,
}

pub struct Link {
    pub name: Ident,
    pub ty: TokenStream,
    /// The place of the `unsafe` with which the user vouches for a raw pointer.
    pub vouched: Option<Span>,
}

pub fn options(item: &Item) -> Result<Options> {
    let (mut options, mut null) = (Options::default(), None);
    for attribute in &item.attributes {
        let mut rest = &attribute.arguments[..];
        while !rest.is_empty() {
            // A value may have `<` as an operator and commas between generic arguments.
            let ends = |&at: &usize| is(&rest[at], ',') && rest.get(at + 2).is_none_or(|next| is(next, '='));
            let (option, after) = rest.split_at((1..rest.len()).find(ends).unwrap_or(rest.len()));
            let value = option.get(2..).filter(|value| !value.is_empty() && is(&option[1], '='));
            match (option[0].to_string().as_str(), value) {
                ("key", Some(value)) => options.key = Some(stream(value)),
                ("null", Some(value)) => null = Some(value),
                ("crate", Some(value)) => options.krate = Some(stream(value)),
                _ => return Err(error(&option[..1], "expected `key = Type`, `null = VALUE` or `crate = path`")),
            }
            rest = after.get(1..).unwrap_or_default();
        }
    }
    match null {
        Some(null) if options.key.is_none() => Err(error(null, "`null` is for links that are keys: add `key = Type`")),
        _ => Ok(Options { null: null.map(stream), ..options }),
    }
}

/// The links among the fields of a struct.
pub fn links(body: &Trees) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    for (attributes, field) in split(body).into_iter().map(attributes) {
        let (Some(attribute), Some(colon)) = (attributes.last(), find(field, ':')) else { continue };
        let [.., TokenTree::Ident(name)] = &field[..colon] else { continue };
        let vouched = match stream(&attribute.arguments).to_string().replace(' ', "").as_str() {
            "link" => None,
            "unsafe(link)" => Some(attribute.arguments[0].span()),
            _ => return Err(error(&attribute.whole, "expected `#[sid(link)]` or `#[sid(unsafe(link))]`")),
        };
        links.push(Link { name: name.clone(), ty: stream(&field[colon + 1..]), vouched });
    }
    Ok(links)
}

/// The variants of an enum that hold a node.
pub fn occupied_variants(body: &Trees) -> Result<Vec<Ident>> {
    let mut variants = Vec::new();
    for (_, variant) in body.split(|tree| is(tree, ',')).map(attributes) {
        let [TokenTree::Ident(name), TokenTree::Group(fields), ..] = variant else { continue };
        if fields.delimiter() != Delimiter::Parenthesis || split(&contents(fields)).len() != 1 {
            return Err(error(
                &variant[1..2],
                "a variant holds one node, as in `Item(Item)`, or nothing if it is a vacant slot",
            ));
        }
        variants.push(name.clone());
    }
    Ok(variants)
}
