//! A guess at what the arguments of a macro mean. Only the compiler knows, so it checks the guess: a variable
//! that is missed is not in scope, and one that is wrongly found fails a [probe](super::program::Step::unproved).

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Expr, ExprLit, Ident, Lit, Macro, Pat, Token};

/// Every name in `tokens` but those after a `.`, and those that their strings would capture as format strings.
pub fn words(tokens: TokenStream) -> Vec<Ident> {
    let (mut found, mut dots) = (Vec::new(), 0);
    for token in tokens {
        match &token {
            TokenTree::Ident(name) if dots != 1 => found.push(name.clone()),
            TokenTree::Group(group) => found.extend(words(group.stream())),
            TokenTree::Literal(literal) => found.extend(captured(&literal.to_string(), literal.span())),
            _ => {}
        }
        dots = if matches!(token, TokenTree::Punct(punct) if punct.as_char() == '.') { dots + 1 } else { 0 };
    }
    found
}

/// The names in `{name}` and `{:width$}`.
fn captured(text: &str, span: Span) -> Vec<Ident> {
    let mut found = Vec::new();
    for field in text.replace("{{", "").split('{').skip(1).filter_map(|field| Some(field.split_once('}')?.0)) {
        let (name, options) = field.split_once(':').unwrap_or((field, ""));
        let counts = options
            .rsplit('$')
            .skip(1)
            .filter_map(|count| count.rsplit(|c: char| c.is_ascii_punctuation() && c != '_').next());
        found.extend(counts.chain([name]).filter_map(|word| syn::parse_str::<Ident>(word).ok()));
    }
    found.iter_mut().for_each(|name| name.set_span(span));
    found
}

pub fn variable(name: &Ident) -> Expr {
    Expr::Path(syn::ExprPath { attrs: Vec::new(), qself: None, path: name.clone().into() })
}

/// Takes `value, pattern if guard`, and any more arguments.
fn matching(input: ParseStream<'_>) -> syn::Result<Vec<Expr>> {
    let (value, _, pattern): (Expr, Token![,], _) =
        (input.parse()?, input.parse()?, Pat::parse_multi_with_leading_vert(input)?);
    let guard: Option<Expr> = input.parse::<Option<Token![if]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Option<Token![,]>>()?;
    Ok([vec![syn::parse2(quote!(match (#value) { #pattern => (#guard) }))?], list(input, true)?].concat())
}

/// Takes expressions with `,` or `;` between them.
fn list(input: ParseStream<'_>, may_format: bool) -> syn::Result<Vec<Expr>> {
    let (mut values, mut captures, mut named) = (Vec::new(), Vec::new(), Vec::new());
    while !input.is_empty() {
        match input.parse()? {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) if may_format => {
                captures.extend(captured(&text.value(), text.span()));
            }
            Expr::Assign(argument) if captures.iter().any(|name| is_named(&argument.left, name)) => {
                named.push(*argument.left);
                values.push(*argument.right);
            }
            value => values.push(value),
        }
        if !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
            input.parse::<Token![,]>()?;
        }
    }
    captures.retain(|name| !named.iter().any(|argument| is_named(argument, name)));
    Ok(values.into_iter().chain(captures.iter().map(variable)).collect())
}

fn is_named(expression: &Expr, name: &Ident) -> bool {
    matches!(expression, Expr::Path(path) if path.path.is_ident(name))
}

/// Expressions that read what the macro probably reads.
pub fn arguments(invocation: &Macro) -> Vec<Expr> {
    let name = invocation.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    let parsed = match name.as_str() {
        "cfg" | "offset_of" | "stringify" => Ok(Vec::new()),
        "matches" | "assert_matches" | "debug_assert_matches" => invocation.parse_body_with(matching),
        _ => invocation.parse_body_with(|input: ParseStream<'_>| list(input, name != "vec")),
    };
    parsed.unwrap_or_else(|_| words(invocation.tokens.clone()).iter().map(variable).collect())
}
