//! Whether the borrow of an argument can outlast the method. The runtime's `borrows.rs` says why safety rests on this.

use super::shape::{arguments, ungrouped};
use crate::parse::text::type_name;
use crate::typed::plan::lifetimes::elides_lifetime;
use crate::typed::validate::macros::words;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{FnArg, Generics, Lifetime, Signature, Type, TypeParamBound, TypeReference, WherePredicate, ext::IdentExt};

/// What a signature says of a borrow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Borrow {
    Ends,
    /// It ends unless the result hides a lifetime.
    MayBeHidden,
    MayLast,
}

/// The reference that an argument is, alone or in a `Pin`.
pub fn reference(ty: &Type) -> Option<&TypeReference> {
    match ungrouped(ty) {
        Type::Reference(reference) => Some(reference),
        ty @ Type::Path(path) if type_name(ty).is_some_and(|name| name == "Pin") => match arguments(path)[..] {
            [only] if matches!(ungrouped(only), Type::Reference(_)) => reference(only),
            _ => None,
        },
        _ => None,
    }
}

/// The tokens, with those of groups in their place.
fn flat(tokens: TokenStream) -> Vec<TokenTree> {
    tokens
        .into_iter()
        .flat_map(|token| if let TokenTree::Group(group) = token { flat(group.stream()) } else { vec![token] })
        .collect()
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// Whether some tokens have a lifetime that `matters`, or a macro, which could stand for one.
fn mentions(tokens: impl ToTokens, matters: impl Fn(&TokenTree) -> bool) -> bool {
    let tokens = flat(tokens.into_token_stream());
    tokens.windows(2).any(|pair| {
        is_punct(&pair[0], '\'') && matters(&pair[1])
            || matches!(pair[0], TokenTree::Ident(_)) && is_punct(&pair[1], '!')
    })
}

/// The bounds of some generics, without the lifetimes that others must outlive. `T: 'a` lets no borrow for `'a` last.
fn bounds(generics: &Generics) -> TokenStream {
    fn traits<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> TokenStream {
        let traits = bounds.into_iter().filter(|bound| !matches!(bound, TypeParamBound::Lifetime(_)));
        quote!(#(#traits)*)
    }
    let lifetimes = generics.lifetimes().filter(|it| !it.bounds.is_empty()).map(|it| &it.lifetime);
    let types = generics.type_params().map(|it| traits(&it.bounds));
    let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates).map(|clause| match clause {
        WherePredicate::Lifetime(it) => it.lifetime.to_token_stream(),
        WherePredicate::Type(it) => [it.bounded_ty.to_token_stream(), traits(&it.bounds)].into_iter().collect(),
        other => other.to_token_stream(),
    });
    quote!(#(#lifetimes)* #(#types)* #(#clauses)*)
}

/// Whether a named lifetime is the method's own, and only that of the references which its arguments are.
fn is_confined(signature: &Signature, lifetime: &Lifetime, inputs: &[Type]) -> bool {
    let inner = inputs.iter().map(|ty| reference(ty).map_or(ty, |reference| &reference.elem));
    let (output, bounds) = (&signature.output, bounds(&signature.generics));
    signature.generics.lifetimes().any(|own| own.lifetime == *lifetime)
        && !mentions(
            quote!(#(#inner)* #output #bounds),
            |name| matches!(name, TokenTree::Ident(name) if name.unraw() == lifetime.ident.unraw()),
        )
}

/// The borrow of the argument at this position among the `inputs`, which is a reference.
pub fn of_argument(signature: &Signature, inputs: &[Type], position: usize, output: &Type) -> Borrow {
    let named = reference(&inputs[position]).and_then(|it| it.lifetime.as_ref()).filter(|it| it.ident != "_");
    if words(output.to_token_stream()).iter().any(|word| word == "impl")
        || mentions(output, |_| false)
        || named.is_some_and(|it| !is_confined(signature, it, inputs))
    {
        return Borrow::MayLast;
    }
    // What a result leaves out is the lifetime of `&self`, if there is one.
    let has_receiver = matches!(signature.inputs.first(), Some(FnArg::Receiver(_))) && reference(&inputs[0]).is_some();
    match output {
        _ if has_receiver && position > 0 && named.is_none() => Borrow::Ends,
        _ if elides_lifetime(output) => Borrow::MayLast,
        Type::Tuple(unit) if unit.elems.is_empty() => Borrow::Ends,
        Type::Never(_) => Borrow::MayLast,
        _ => Borrow::MayBeHidden,
    }
}
