//! The `impl` blocks of an invocation. After an error, parsing goes on at the next item.

mod block;
pub mod depth;
mod location;
mod rule;
pub mod syntax;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syntax::Block;

/// An invocation, parted into its two languages.
pub struct Parts {
    /// The path of the `sid` crate in brackets, then all that is not in an `impl` block.
    pub untyped: TokenStream,
    pub blocks: Vec<Block>,
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The number of tokens in the `impl` block that `tokens` begin with, if they do.
fn block_length(tokens: &[TokenTree]) -> Option<usize> {
    let attributes =
        tokens.chunks_exact(2).take_while(|pair| is_punct(&pair[0], '#') && is_group(&pair[1], Delimiter::Bracket));
    let start = 2 * attributes.count();
    // `impl(x) <= …` is an untyped predicate.
    let [TokenTree::Ident(keyword), next, ..] = &tokens[start..] else { return None };
    if keyword != "impl" || is_group(next, Delimiter::Parenthesis) {
        return None;
    }
    let (mut angles, mut is_arrow) = (0_usize, false);
    let body = tokens.iter().position(|token| {
        let follows_dash = std::mem::take(&mut is_arrow);
        match token {
            TokenTree::Punct(punct) if punct.as_char() == '<' => angles += 1,
            TokenTree::Punct(punct) if punct.as_char() == '>' && !follows_dash => angles = angles.saturating_sub(1),
            TokenTree::Punct(punct) => is_arrow = punct.as_char() == '-' && punct.spacing() == Spacing::Joint,
            _ => {}
        }
        angles == 0 && is_group(token, Delimiter::Brace)
    });
    Some(body.map_or(tokens.len(), |body| body + 1))
}

/// The number of tokens in the inner attribute or the untyped item that `tokens` begin with.
fn item_length(tokens: &[TokenTree]) -> usize {
    match tokens {
        [hash, bang, _, ..] if is_punct(hash, '#') && is_punct(bang, '!') => 3,
        _ => tokens.iter().position(|token| is_punct(token, ';')).map_or(tokens.len(), |end| end + 1),
    }
}

pub fn split(input: TokenStream, errors: &mut Vec<syn::Error>) -> Parts {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let (krate, mut rest) = tokens.split_at(tokens.len().min(1));
    let (mut untyped, mut blocks) = (krate.to_vec(), Vec::new());
    while !rest.is_empty() {
        let Some(length) = block_length(rest) else {
            let (item, after) = rest.split_at(item_length(rest));
            untyped.extend_from_slice(item);
            rest = after;
            continue;
        };
        let block: TokenStream = rest[..length].iter().cloned().collect();
        match depth::limit(&block).and_then(|()| block::parse(block, errors)) {
            Ok(block) => blocks.push(block),
            Err(error) => errors.push(error),
        }
        rest = &rest[length..];
        if rest.first().is_some_and(|token| is_punct(token, ';')) {
            rest = &rest[1..];
        }
    }
    Parts { untyped: untyped.into_iter().collect(), blocks }
}
