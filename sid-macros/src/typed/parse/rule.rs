//! The grammar of a typed rule.

use super::syntax::{Atom, AtomKind, Existential, Rule};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::buffer::Cursor;
use syn::parse::{ParseStream, Parser, discouraged::Speculative};
use syn::{Error, Expr, Ident, Pat, Result, Token, braced, parenthesized, token};

syn::custom_keyword!(emp);
syn::custom_keyword!(exists);

/// The tokens from one position up to a later one in the same group.
fn between<'a>(mut start: Cursor<'a>, end: Cursor<'a>) -> TokenStream {
    let mut tokens = Vec::new();
    while let Some((token, next)) = start.token_tree().filter(|_| start < end) {
        tokens.push(token);
        start = next;
    }
    tokens.into_iter().collect()
}

/// Takes rules with `|` between them, up to a `;` or the end.
pub fn rules(input: ParseStream<'_>) -> Result<Vec<Rule>> {
    input.parse::<Option<Token![|]>>()?;
    let mut rules = vec![rule(input)?];
    while !input.is_empty() && !input.peek(Token![;]) {
        if input.parse::<Option<Token![|]>>()?.is_none() {
            return Err(unexpected_after_rule(input));
        }
        rules.push(rule(input)?);
    }
    Ok(rules)
}

const CONDITIONS: &str = "conditions come last, in braces and with commas between them: `emp : { x = null, n = 0 }`";

fn unexpected_after_rule(input: ParseStream<'_>) -> Error {
    let help = if input.peek(Token![if]) || input.peek(Token![where]) || input.peek(token::Brace) {
        CONDITIONS
    } else if input.peek(Token![&]) || input.peek(Token![,]) {
        "atoms have a `*` between them"
    } else {
        "each predicate ends in a `;`"
    };
    input.error(format!("expected `*`, `:`, `|` or `;`\nhelp: {help}"))
}

/// Takes `{ a, b }`.
fn conditions(input: ParseStream<'_>) -> Result<Vec<Expr>> {
    if !input.peek(token::Brace) {
        return Err(input.error(format!("expected `{{`\nhelp: {CONDITIONS}")));
    }
    let inside;
    braced!(inside in input);
    let mut conditions = Vec::new();
    while !inside.is_empty() {
        conditions.push(inside.parse()?);
        if !inside.is_empty() && inside.parse::<Option<Token![,]>>()?.is_none() {
            return Err(inside.error(format!("expected `,`\nhelp: {CONDITIONS}")));
        }
    }
    Ok(conditions)
}

fn pattern(input: ParseStream<'_>) -> Result<Pat> {
    let help = "a cell has a Rust pattern; to compare a field with an expression, name it and add a condition";
    Pat::parse_single(input).map_err(|error| Error::new(error.span(), format!("{error}\nhelp: {help}")))
}

fn rule(input: ParseStream<'_>) -> Result<Rule> {
    let (start, mut bound) = (input.cursor(), Vec::new());
    while input.peek(exists) && input.peek2(Ident) {
        input.parse::<exists>()?;
        while input.parse::<Option<Token![.]>>()?.is_none() {
            bound.push(existential(input)?);
        }
    }
    let mut atoms = Vec::from_iter(atom(input)?);
    while input.parse::<Option<Token![*]>>()?.is_some() {
        atoms.extend(atom(input)?);
    }
    let conditions = if input.parse::<Option<Token![:]>>()?.is_some() { conditions(input)? } else { Vec::new() };
    Ok(Rule { exists: bound, atoms, conditions, tokens: between(start, input.cursor()) })
}

fn existential(input: ParseStream<'_>) -> Result<Existential> {
    if !input.peek(Ident) {
        return Err(input.error("expected a variable or `.`\nhelp: a quantifier ends in a dot: `exists u v. …`"));
    }
    let name = input.parse()?;
    let location = if input.parse::<Option<Token![:]>>()?.is_some() { Some(input.parse()?) } else { None };
    input.parse::<Option<Token![,]>>()?;
    Ok(Existential { name, location })
}

/// Takes an atom. `emp` is none.
fn atom(input: ParseStream<'_>) -> Result<Option<Atom>> {
    let start = input.cursor();
    let kind = if input.peek(Token![for]) {
        repetition(input)?
    } else if let Some(source) = source(input)? {
        AtomKind::Cell { source, pattern: pattern(input)? }
    } else if let Some(method) = method(input)? {
        method
    } else if input.peek(Ident) && input.peek2(token::Paren) {
        call(input)?
    } else if input.peek(emp) {
        return input.parse::<emp>().map(|_| None);
    } else {
        let is_call = matches!(input.fork().parse(), Ok(Expr::Call(_) | Expr::MethodCall(_)));
        let help = "\nhelp: call a predicate of this block by its name alone, and one of another as a method, as in `self.part.valid()`";
        let own = if is_call { help } else { "" };
        return Err(input.error(format!("expected `emp`, a cell, a call or `for`{own}\nhelp: {CONDITIONS}")));
    };
    Ok(Some(Atom { kind, tokens: between(start, input.cursor()) }))
}

/// Takes the tokens up to a `->` or the end of the atom.
fn operand(input: ParseStream<'_>) -> Result<Vec<TokenTree>> {
    let mut tokens = Vec::new();
    loop {
        // A `*` that follows nothing but other stars is a dereference.
        let is_star = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == '*');
        let separates = input.peek(Token![*]) && !tokens.iter().all(is_star);
        if input.peek(Token![::]) {
            tokens.extend([input.parse::<TokenTree>()?, input.parse()?]);
        } else if input.is_empty()
            || separates
            || input.peek(Token![->])
            || input.peek(Token![|])
            || input.peek(Token![:])
            || input.peek(Token![;])
        {
            return Ok(tokens);
        } else {
            tokens.push(input.parse()?);
        }
    }
}

/// Takes `receiver.name(inputs; outputs)`, if the atom is that.
fn method(input: ParseStream<'_>) -> Result<Option<AtomKind>> {
    let ahead = input.fork();
    let mut tokens = operand(&ahead)?;
    let Some(list @ TokenTree::Group(_)) = tokens.pop() else { return Ok(None) };
    let Ok(Expr::MethodCall(call)) = syn::parse2(quote!(#(#tokens)*())) else { return Ok(None) };
    if let Some(generics) = call.turbofish {
        return Err(Error::new_spanned(generics, "a method of `sid!` has no generics of its own"));
    }
    let [inputs, outputs] = lists.parse2(list.into())?;
    input.advance_to(&ahead);
    Ok(Some(AtomKind::Method { receiver: *call.receiver, name: call.method, inputs, outputs }))
}

/// Takes `expression ->`, if the atom is a cell.
fn source(input: ParseStream<'_>) -> Result<Option<Expr>> {
    let ahead = input.fork();
    let tokens = operand(&ahead)?;
    if !ahead.peek(Token![->]) {
        return Ok(None);
    }
    if tokens.is_empty() {
        return Err(input.error("expected a location before `->`"));
    }
    input.advance_to(&ahead);
    input.parse::<Token![->]>()?;
    let tokens: TokenStream = tokens.into_iter().collect();
    let message = "expected one location before `->`\nhelp: atoms have a `*` between them, and items a `;`";
    syn::parse2(tokens.clone()).map(Some).map_err(|_| Error::new_spanned(tokens, message))
}

fn call(input: ParseStream<'_>) -> Result<AtomKind> {
    let (name, [inputs, outputs]) = (input.parse()?, lists(input)?);
    Ok(AtomKind::Call { name, inputs, outputs })
}

/// Takes `(inputs; outputs)`.
fn lists(input: ParseStream<'_>) -> Result<[Vec<Expr>; 2]> {
    let list;
    parenthesized!(list in input);
    let inputs = arguments(&list)?;
    let outputs = if list.parse::<Option<Token![;]>>()?.is_some() { arguments(&list)? } else { Vec::new() };
    if !list.is_empty() {
        return Err(list.error("expected `,` or `)`: one `;` parts the inputs from the outputs"));
    }
    Ok([inputs, outputs])
}

/// Takes expressions up to a `;` or the end.
fn arguments(input: ParseStream<'_>) -> Result<Vec<Expr>> {
    let mut arguments = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        arguments.push(input.parse()?);
        if !input.is_empty() && !input.peek(Token![;]) {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(arguments)
}

fn repetition(input: ParseStream<'_>) -> Result<AtomKind> {
    input.parse::<Token![for]>()?;
    let pattern = Pat::parse_multi_with_leading_vert(input)?;
    input.parse::<Token![in]>()?;
    let iterable = Expr::parse_without_eager_brace(input)?;
    let body;
    braced!(body in input);
    let rules = rules(&body)?;
    if !body.is_empty() {
        return Err(body.error("the body of a `for` is a rule, with no `;` after it"));
    }
    Ok(AtomKind::For { pattern, iterable, rules })
}
