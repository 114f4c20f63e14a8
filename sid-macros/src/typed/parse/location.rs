//! The grammar of a `location`.

use super::syntax::{Key, Location};
use quote::ToTokens;
use syn::parse::ParseStream;
use syn::{Error, Expr, Ident, Pat, Result, Token, Type, braced, parenthesized, token};

syn::custom_keyword!(location);
syn::custom_keyword!(shared);

/// Whether an item is a location. A predicate may be called `location` or `shared`.
pub fn begins(input: ParseStream<'_>) -> bool {
    input.peek(Token![unsafe])
        || input.peek(location) && !input.peek2(token::Paren)
        || input.peek(shared) && (input.peek2(location) || input.peek2(Token![unsafe]))
}

/// What stands in the braces of a location.
#[derive(Default)]
struct Clauses {
    at: Option<Expr>,
    null: Option<Expr>,
    all: Option<Expr>,
}

fn clauses(input: ParseStream<'_>) -> Result<Clauses> {
    let mut clauses = Clauses::default();
    while !input.is_empty() {
        let name: Ident = input.parse()?;
        let clause = match name.to_string().as_str() {
            "at" => &mut clauses.at,
            "null" => &mut clauses.null,
            "all" => &mut clauses.all,
            _ => return Err(Error::new(name.span(), format!("expected `at`, `null` or `all`, found `{name}`"))),
        };
        input.parse::<Token![:]>()?;
        if clause.replace(input.parse()?).is_some() {
            return Err(Error::new(name.span(), format!("`{name}` is given twice")));
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(clauses)
}

/// Takes `(key: Type)`, if it is there.
fn parameter(input: ParseStream<'_>) -> Result<Option<(Pat, Type)>> {
    if !input.peek(token::Paren) {
        return Ok(None);
    }
    let inside;
    parenthesized!(inside in input);
    let pattern = Pat::parse_single(&inside)?;
    if inside.parse::<Option<Token![:]>>()?.is_none() {
        return Err(Error::new_spanned(pattern, "a key needs a name and a type\nhelp: write it as in `(i: usize)`"));
    }
    Ok(Some((pattern, inside.parse()?)))
}

/// Takes `-> Node`.
fn node(input: ParseStream<'_>) -> Result<Type> {
    if input.parse::<Option<Token![->]>>()?.is_none() {
        return Err(input.error("expected `->`\nhelp: a location type is declared as in `location Ptr -> Node;`"));
    }
    let node = input.parse()?;
    if let Type::TraitObject(_) | Type::Slice(_) = node {
        let message = "a node needs a size that is known at build time\nhelp: make the `Box` that holds this the node";
        return Err(Error::new_spanned(node, message));
    }
    Ok(node)
}

/// A location whose head can be read is added even after an error, so that its uses cause no more.
pub fn declaration(input: ParseStream<'_>, locations: &mut Vec<Location>) -> Result<()> {
    let mut is_shared = input.parse::<Option<shared>>()?.is_some();
    let vouched = input.parse::<Option<Token![unsafe]>>()?.map(|keyword| keyword.span);
    is_shared = is_shared || input.parse::<Option<shared>>()?.is_some();
    input.parse::<location>()?;
    let (name, parameter, node) = (input.parse()?, parameter(input)?, node(input)?);
    let key = parameter.map(|(pattern, ty)| Key { pattern, ty, at: Expr::PLACEHOLDER });
    let mut declared = Location { vouched, is_shared, name, key, node, null: None, all: None };
    let outcome = complete(input, &mut declared);
    locations.push(declared);
    outcome
}

/// Takes what follows the type of the node.
fn complete(input: ParseStream<'_>, declared: &mut Location) -> Result<()> {
    let (name, mut given) = (&declared.name, Clauses::default());
    if input.peek(token::Brace) {
        let inside;
        braced!(inside in input);
        given = clauses(&inside)?;
    } else if input.parse::<Option<Token![;]>>()?.is_none() {
        return Err(Error::new_spanned(&declared.node, "expected `;` or `{` after the type of the node"));
    }
    (declared.null, declared.all) = (given.null, given.all);
    match (&mut declared.key, given.at) {
        (Some(key), Some(at)) => key.at = at,
        (None, None) => {}
        (Some(key), None) => {
            let key = key.pattern.to_token_stream();
            let message =
                format!("`{name}` needs `at` to find the node for a key\nhelp: add `{{ at: self.nodes.get({key}) }}`");
            return Err(Error::new(name.span(), message));
        }
        (None, Some(at)) => {
            let message = format!("`at` is for locations that are keys\nhelp: write `location {name}(key: Type)`");
            return Err(Error::new_spanned(at, message));
        }
    }
    Ok(())
}
