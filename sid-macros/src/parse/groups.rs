//! The invisible groups that a `macro_rules!` puts round its fragments.
//!
//! The compiler ignores those that come back from a procedural macro, so `$size * 2` would be `1 + 1 * 2`.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::{Expr, Type};

/// Whether a token would take the nearest part of an expression beside it for an operand.
fn binds(token: &TokenTree) -> bool {
    match token {
        TokenTree::Punct(punct) => !matches!(punct.as_char(), ',' | ';' | ':' | '#'),
        TokenTree::Ident(word) => word == "as" || word == "mut",
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

/// Whether the fragment at this position means something else without its group.
fn needs_parentheses(tokens: &[TokenTree], at: usize, fragment: TokenStream) -> bool {
    let is_symbol = |at: usize, symbol| matches!(tokens.get(at), Some(TokenTree::Punct(it)) if it.as_char() == symbol);
    let has_postfix = match tokens.get(at + 1) {
        Some(TokenTree::Group(group)) => matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket),
        _ => is_symbol(at + 1, '?') || is_symbol(at + 1, '.') && !is_symbol(at + 2, '.'),
    };
    let has_prefix = tokens[..at].last().is_some_and(binds);
    if !(has_postfix || has_prefix || tokens.get(at + 1).is_some_and(binds)) {
        return false;
    }
    match syn::parse2(fragment.clone()) {
        Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Closure(_)) => true,
        Ok(Expr::Unary(_) | Expr::Reference(_) | Expr::RawAddr(_)) => has_postfix,
        Ok(_) => false,
        Err(_) => has_prefix && matches!(syn::parse2(fragment), Ok(Type::TraitObject(it)) if it.bounds.len() > 1),
    }
}

/// `None` if nothing changes, since a new group has lost the places of its brackets.
fn changed(tokens: TokenStream) -> Option<TokenStream> {
    let (mut tokens, mut has_changed) = (Vec::from_iter(tokens), false);
    for at in 0..tokens.len() {
        let TokenTree::Group(group) = &tokens[at] else { continue };
        let (delimiter, span) = match group.delimiter() {
            // With the user's span, the compiler would warn of those that turn out to be needless.
            Delimiter::None if needs_parentheses(&tokens, at, group.stream()) => {
                (Delimiter::Parenthesis, Span::mixed_site().located_at(group.span()))
            }
            other => (other, group.span()),
        };
        let Some(inside) = changed(group.stream()).or_else(|| (delimiter != group.delimiter()).then(|| group.stream()))
        else {
            continue;
        };
        let mut new = Group::new(delimiter, inside);
        new.set_span(span);
        (tokens[at], has_changed) = (new.into(), true);
    }
    has_changed.then(|| tokens.into_iter().collect())
}

fn has_fragment(tokens: TokenStream) -> bool {
    let mut rest = Vec::from_iter(tokens);
    while let Some(token) = rest.pop() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => return true,
            TokenTree::Group(group) => rest.extend(group.stream()),
            _ => {}
        }
    }
    false
}

/// What `compile` makes of `input`, with parentheses for each invisible group that matters.
pub fn keeping(
    input: proc_macro::TokenStream,
    compile: impl FnOnce(TokenStream) -> TokenStream,
) -> proc_macro::TokenStream {
    let (has_fragment, output) = (has_fragment(input.clone().into()), compile(input.into()));
    has_fragment.then(|| changed(output.clone())).flatten().unwrap_or(output).into()
}
