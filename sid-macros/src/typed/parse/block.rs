//! The grammar of an `impl` block: its items, and the heads of its predicates.

use super::location::{begins, declaration, location};
use super::rule::rules;
use super::syntax::{Block, Parameter, Predicate};
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Generics, Ident, Result, Token, Type, Visibility, braced, parenthesized, token};

/// The span of the first `self` in `tokens`.
fn first_self(tokens: TokenStream) -> Option<Span> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) if name == "self" => Some(name.span()),
        TokenTree::Group(group) => first_self(group.stream()),
        _ => None,
    })
}

/// An error in the head is returned, and those in the items go to `errors`.
pub fn parse(tokens: TokenStream, errors: &mut Vec<Error>) -> Result<Block> {
    let receiver = first_self(tokens.clone());
    let head = |input: ParseStream<'_>| {
        let attributes = input.call(Attribute::parse_outer)?;
        let keyword: Token![impl] = input.parse()?;
        let mut generics: Generics = input.parse()?;
        let self_type = input.parse()?;
        if input.peek(Token![for]) {
            return Err(input.error("predicates go in an `impl` block of the type itself, not in that of a trait"));
        }
        generics.where_clause = input.parse()?;
        let body;
        braced!(body in input);
        let (receiver, locations, predicates) = (receiver.unwrap_or(keyword.span), Vec::new(), Vec::new());
        let block = Block { attributes, generics, self_type, receiver, locations, predicates, is_broken: false };
        Ok((block, body.parse::<TokenStream>()?))
    };
    let (mut block, mut rest) = head.parse2(tokens)?;
    while !rest.is_empty() {
        let (item, after) = take_item.parse2(rest)?;
        if let Err(error) = (|input: ParseStream<'_>| self::item(input, &mut block)).parse2(item) {
            errors.push(error);
            block.is_broken = true;
        }
        rest = after;
    }
    Ok(block)
}

/// The tokens of the first item, and those after it.
fn take_item(input: ParseStream<'_>) -> Result<(TokenStream, TokenStream)> {
    let (mut item, mut is_location) = (Vec::new(), false);
    // A location that lacks its `;` must not take a method with it.
    while !(input.is_empty()
        || is_location && (input.peek(Token![pub]) || input.peek(Token![fn]) && input.peek2(Ident)))
    {
        is_location |= input.peek(location) && input.peek2(Ident) && !input.peek3(Token![.]);
        let ends = input.peek(Token![;]) || is_location && input.peek(token::Brace);
        item.push(input.parse::<TokenTree>()?);
        if ends {
            break;
        }
    }
    if is_location {
        input.parse::<Option<Token![;]>>()?;
    }
    Ok((item.into_iter().collect(), input.parse()?))
}

fn item(input: ParseStream<'_>, block: &mut Block) -> Result<()> {
    let attributes = input.call(Attribute::parse_outer)?;
    if begins(input) {
        if let Some(attribute) = attributes.iter().find(|attribute| !attribute.path().is_ident("doc")) {
            return Err(Error::new_spanned(attribute, "a location takes no attributes"));
        }
        return declaration(input, &mut block.locations);
    }
    let visibility: Visibility = input.parse()?;
    let is_method = input.parse::<Option<Token![fn]>>()?.is_some();
    if !is_method && !matches!(visibility, Visibility::Inherited) {
        let message = "only a method has a visibility\nhelp: write `fn` before the predicate's name, or leave this out";
        return Err(Error::new_spanned(visibility, message));
    }
    let name: Ident =
        input.parse().map_err(|error| Error::new(error.span(), "expected a predicate or a `location`"))?;
    if ["assert", "refine", "include"].iter().any(|word| name == word) && !input.peek(token::Paren) {
        let message = format!(
            "`{name}` is for untyped predicates, outside an `impl` block; typed ones have data, which it cannot reason about"
        );
        return Err(Error::new(name.span(), message));
    }
    if input.peek(Token![<]) {
        return Err(
            input.error("a predicate has no generics of its own\nhelp: put them on the `impl`, or take a `&dyn Trait`")
        );
    }
    let list;
    parenthesized!(list in input);
    let inputs = parameters(&list)?;
    let outputs = if list.parse::<Option<Token![;]>>()?.is_some() { parameters(&list)? } else { Vec::new() };
    if !list.is_empty() {
        return Err(list.error("expected `,` or `)`: one `;` parts the inputs from the outputs"));
    }
    // The head is kept even if the rules are faulty, so that calls of the method cause no more errors.
    let body = body(input);
    let mut predicate =
        Predicate { attributes, method: is_method.then_some(visibility), name, inputs, outputs, rules: Vec::new() };
    let outcome = body.map(|rules| predicate.rules = rules);
    block.predicates.push(predicate);
    outcome
}

fn body(input: ParseStream<'_>) -> Result<Vec<super::syntax::Rule>> {
    if input.peek(Token![->]) {
        return Err(
            input.error("expected `<=`\nhelp: outputs go in the parentheses, after a `;`, as in `size(; n: usize)`")
        );
    }
    if input.parse::<Option<Token![<=]>>()?.is_none() {
        return Err(input.error("expected `<=`\nhelp: a predicate is `name(inputs; outputs) <= rule | rule;`"));
    }
    let rules = rules(input)?;
    input.parse::<Option<Token![;]>>()?;
    Ok(rules)
}

/// Takes `a: A, b: B`, up to a `;` or the end.
fn parameters(input: ParseStream<'_>) -> Result<Vec<Parameter>> {
    let mut parameters = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        if input.peek(Token![self]) || input.peek(Token![&]) && input.peek2(Token![self]) {
            return Err(input.error("every predicate of the block sees `self`\nhelp: leave it out"));
        }
        let name: Ident = input.parse()?;
        if !input.peek(Token![:]) {
            let message =
                format!("`{name}` needs a type\nhelp: write `{name}: Type`, with a location or any Rust type");
            return Err(Error::new(name.span(), message));
        }
        input.parse::<Token![:]>()?;
        let ty = input.parse()?;
        if let Type::ImplTrait(_) = ty {
            let message = "a predicate has no generics of its own\nhelp: take a `&dyn Trait`, or a function pointer";
            return Err(Error::new_spanned(ty, message));
        }
        parameters.push(Parameter { name, ty });
        if !input.is_empty() && !input.peek(Token![;]) {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(parameters)
}
