//! Data: giving it a name, and conditions on it.

use super::events::{self, Value};
use super::names::{Names, located};
use super::scope::Scope;
use crate::typed::plan::ops::{Form, Same, Shown, Test};
use crate::typed::validate::program::{Kind, Operand, VariableId};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{ExprBinary, spanned::Spanned};

pub fn give(scope: Scope<'_>, target: VariableId, value: &Operand, clones: bool) -> TokenStream {
    let (sid, name, (aliases, value)) = (&scope.names.sid, scope.value(target), scope.datum(value));
    match &scope.plan.variables[target].kind {
        Kind::Data(Some(ty)) if clones => {
            quote_spanned!(located(value.span())=> let #name: #ty = <#ty as #sid::Clone>::clone(#value);)
        }
        Kind::Data(Some(ty)) => quote!(#aliases let #name: #ty = #value;),
        _ => quote!(#aliases let #name = #value;),
    }
}

fn begin(scope: Scope<'_>, shown: &[Shown<'_>]) -> Option<TokenStream> {
    events::test(scope, &Vec::from_iter(shown.iter().map(|(name, value)| (name.clone(), value.to_token_stream()))))
}

/// The places that hold the two sides, for errors to point `at`.
fn sides(names: &Names, at: Span) -> [TokenStream; 2] {
    [&names.left, &names.right].map(|side| {
        let mut side = side.clone();
        side.set_span(located(at));
        quote_spanned!(located(at)=> *#side)
    })
}

/// The sides that have a name.
fn named(names: [&Option<String>; 2], sides: &[TokenStream; 2]) -> Vec<Value> {
    names.into_iter().zip(sides).filter_map(|(name, side)| Some((name.clone()?, side.clone()))).collect()
}

/// The sides stand in an array, so that the second is inferred from the first or coerced to it.
pub fn same(scope: Scope<'_>, same: &Same<'_>, exit: &TokenStream) -> TokenStream {
    let Names { left, right, .. } = scope.names;
    let [(first_aliases, first), (second_aliases, second)] = same.sides.each_ref().map(|side| {
        let (aliases, value) = scope.datum(side.value);
        (aliases, if side.is_reference { value } else { quote_spanned!(located(value.span())=> &(#value)) })
    });
    let (sides, begin) = (sides(scope.names, second.span()), same.shown.as_ref().and_then(|shown| begin(scope, shown)));
    let values = named(same.sides.each_ref().map(|side| &side.name), &sides);
    let (failure, [one, other]) =
        (events::fail(scope, &events::site(same.site), [Some(same.here), None], &values), sides);
    let differ = quote_spanned!(located(second.span())=> #one != #other);
    let (pair, pattern) = match same.is_text {
        true => (quote!((#first, #second)), quote!((#left, #right))),
        false => (quote!([#first, #second]), quote!([#left, #right])),
    };
    quote! {
        #first_aliases
        #second_aliases
        #begin
        match #pair {
            #pattern => if #differ { #failure #exit },
        }
    }
}

pub fn test(scope: Scope<'_>, test: &Test<'_>, exit: &TokenStream) -> TokenStream {
    let (Names { sid, left, right, holds, .. }, expression) = (scope.names, &test.code.expression);
    let fail = |values: &[Value]| events::fail(scope, &events::site(test.site), [Some(test.here), None], values);
    let (aliases, begin, failure) = (scope.aliases(test.code, None), begin(scope, &test.shown), fail(&[]));
    let statement = match &test.form {
        Form::Plain => quote!(let #holds: #sid::bool = #expression; if !#holds { #failure #exit }),
        Form::Let(pattern, _) => quote!(let #pattern = (#expression) else { #failure #exit };),
        Form::Comparison(ExprBinary { left: first, op, right: second, .. }, names) => {
            let [first, second] = [first, second].map(|side| quote_spanned!(located(side.span())=> &(#side)));
            let sides = sides(scope.names, op.span());
            let (failure, [one, other]) = (fail(&named(names.each_ref(), &sides)), sides);
            quote! {
                match (#first, #second) {
                    (#left, #right) => if !(#one #op #other) { #failure #exit },
                }
            }
        }
    };
    quote!(#aliases #begin #statement)
}
