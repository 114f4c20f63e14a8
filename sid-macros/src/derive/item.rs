//! The struct or enum under a derive, split into its parts.
//!
//! The compiler has parsed it already, so brackets and commas are all it takes. `syn` would do the
//! same, and add a third to the clean build of every user.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;

pub type Trees = [TokenTree];

pub struct Item {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub keyword: String,
    pub name: Ident,
    /// The generics as they stand after `impl` and after the name, and the `where` clause.
    pub generics: [TokenStream; 3],
    /// What is in the braces, if there are braces.
    pub body: Option<Vec<TokenTree>>,
}

/// One `#[sid(…)]`.
pub struct Attribute {
    pub whole: Vec<TokenTree>,
    pub arguments: Vec<TokenTree>,
}

pub fn is(tree: &TokenTree, symbol: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub fn stream(trees: &Trees) -> TokenStream {
    trees.iter().cloned().collect()
}

/// The contents of a group, out of any wrapping that a `macro_rules!` has put round all of them.
pub fn contents(group: &Group) -> Vec<TokenTree> {
    let trees: Vec<TokenTree> = group.stream().into_iter().collect();
    match &trees[..] {
        [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::None => contents(inner),
        _ => trees,
    }
}

/// The position of the first `symbol` that is not inside angle brackets or part of `->`.
pub fn find(trees: &Trees, symbol: char) -> Option<usize> {
    let (mut depth, mut is_arrow) = (0, false);
    trees.iter().position(|tree| {
        let follows_dash = std::mem::replace(&mut is_arrow, false);
        let TokenTree::Punct(punct) = tree else { return false };
        match punct.as_char() {
            '>' if follows_dash => {}
            found if found == symbol && depth == 0 => return true,
            '<' => depth += 1,
            '>' => depth -= 1,
            '-' => is_arrow = punct.spacing() == Spacing::Joint,
            _ => {}
        }
        false
    })
}

/// The pieces of a list of fields or generic parameters.
pub fn split(mut trees: &Trees) -> Vec<&Trees> {
    let mut pieces = Vec::new();
    while !trees.is_empty() {
        let end = find(trees, ',').unwrap_or(trees.len());
        pieces.push(&trees[..end]);
        trees = trees.get(end + 1..).unwrap_or_default();
    }
    pieces
}

/// Our attributes among those that `trees` begins with, and what follows them all.
pub fn attributes(mut trees: &Trees) -> (Vec<Attribute>, &Trees) {
    let mut ours = Vec::new();
    while let [hash, TokenTree::Group(brackets), rest @ ..] = trees
        && is(hash, '#')
    {
        if let [TokenTree::Ident(path), arguments @ ..] = &contents(brackets)[..]
            && path == "sid"
        {
            let arguments = if let [TokenTree::Group(list)] = arguments { contents(list) } else { arguments.to_vec() };
            ours.push(Attribute { whole: trees[..2].to_vec(), arguments });
        }
        trees = rest;
    }
    (ours, trees)
}

/// The parameters without their defaults, and their bare names.
fn generics(list: &Trees) -> [TokenStream; 2] {
    let (mut parameters, mut names) = (Vec::new(), Vec::new());
    for parameter in split(list) {
        let parameter = &parameter[..find(parameter, '=').unwrap_or(parameter.len())];
        parameters.push(stream(parameter));
        names.push(match attributes(&parameter[..find(parameter, ':').unwrap_or(parameter.len())]).1 {
            [TokenTree::Ident(keyword), name] if keyword == "const" => quote!(#name),
            name => stream(name),
        });
    }
    [quote!(<#(#parameters),*>), quote!(<#(#names),*>)]
}

impl Item {
    pub fn parse(input: TokenStream) -> Option<Item> {
        let trees: Vec<TokenTree> = input.into_iter().collect();
        let (attributes, trees) = attributes(&trees);
        let is_keyword = |tree: &TokenTree| ["struct", "enum", "union"].contains(&tree.to_string().as_str());
        let (visibility, rest) = trees.split_at(trees.iter().position(is_keyword)?);
        let [keyword, TokenTree::Ident(name), rest @ ..] = rest else { return None };
        let ([parameters, arguments], rest) = match rest {
            [open, inside @ ..] if is(open, '<') => {
                let (list, rest) = inside.split_at(find(inside, '>')?);
                (generics(list), &rest[1..])
            }
            _ => (Default::default(), rest),
        };
        let (clause, body) = match rest {
            [clause @ .., TokenTree::Group(body)] if body.delimiter() == Delimiter::Brace => {
                (stream(clause), Some(contents(body)))
            }
            _ => (TokenStream::new(), None),
        };
        let (visibility, generics) = (stream(visibility), [parameters, arguments, clause]);
        Some(Item { attributes, visibility, keyword: keyword.to_string(), name: name.clone(), generics, body })
    }
}
