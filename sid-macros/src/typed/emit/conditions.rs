//! Data: giving it a name, and conditions on it.

use super::events::{self, Value};
use super::links;
use super::names::{Names, located};
use super::scope::Scope;
use crate::typed::plan::ops::{Condition, Form, Same, Shown, Test};
use crate::typed::validate::program::{Code, Kind, Operand, VariableId};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{ExprBinary, ExprMethodCall, spanned::Spanned};

/// The statements that an operand needs first, and its expression as data.
pub fn datum(scope: Scope<'_>, operand: &Operand) -> (TokenStream, TokenStream) {
    match operand {
        &Operand::Variable(variable, _) if scope.plan.variables[variable].is_location() => {
            (quote!(), scope.plain(variable))
        }
        &Operand::Variable(variable, at) => {
            let mut value = scope.value(variable);
            value.set_span(value.span().located_at(at));
            (quote!(), quote!(#value))
        }
        Operand::Code(code) => (scope.aliases(code, None), links::expression(scope, code, &code.expression)),
        Operand::Null => unreachable!("`null` as data is an error"),
    }
}

pub fn give(scope: Scope<'_>, target: VariableId, value: &Operand, clones: bool) -> TokenStream {
    let (sid, name, (aliases, value)) = (&scope.names.sid, scope.value(target), datum(scope, value));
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
        let (aliases, value) = datum(scope, side.value);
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

/// The expression for a part of a condition.
fn condition(scope: Scope<'_>, code: &Code, part: &Condition<'_>) -> TokenStream {
    let Names { left, right, holds, found, .. } = scope.names;
    match part {
        Condition::Plain(expression) => links::expression(scope, code, expression),
        Condition::Not(inner) => {
            let inner = condition(scope, code, inner);
            quote!(!(#inner))
        }
        Condition::Both(op, both) => {
            let [first, second] = both.each_ref().map(|inner| condition(scope, code, inner));
            quote!((#first) #op (#second))
        }
        Condition::Comparison(ExprBinary { left: first, op, right: second, .. }, names, is_spare) => {
            let [first, second] = [first, second].map(|side| {
                let value = links::expression(scope, code, side);
                quote_spanned!(located(side.span())=> &(#value))
            });
            let sides = sides(scope.names, op.span());
            let (event, [one, other]) = (events::operands(scope, *is_spare, &named(names.each_ref(), &sides)), sides);
            quote!(match (#first, #second) { (#left, #right) => { let #holds = #one #op #other; #event #holds } })
        }
        Condition::Verdict(ExprMethodCall { receiver, method, .. }, place) => {
            let (verdict, event) = (links::expression(scope, code, receiver), events::verdict(scope, *place));
            quote!(match #verdict { #[allow(unused_mut)] mut #found => { #event #found.#method() } })
        }
    }
}

pub fn test(scope: Scope<'_>, Test { code, form, shown, here, site }: &Test<'_>, exit: &TokenStream) -> TokenStream {
    let (Names { sid, holds, found, .. }, aliases) = (scope.names, scope.aliases(code, None));
    let (begin, failure) = (begin(scope, shown), events::fail(scope, &events::site(*site), [Some(*here), None], &[]));
    let value = || links::expression(scope, code, &code.expression);
    let statement = match form {
        Form::Condition(it) => {
            let condition = condition(scope, code, it);
            quote!(let #holds: #sid::bool = #condition; if !#holds { #failure #exit })
        }
        Form::Let(pattern, _, None) => {
            let value = value();
            quote!(let #pattern = (#value) else { #failure #exit };)
        }
        &Form::Let(pattern, _, Some(place)) => {
            let (value, event) = (value(), events::verdict(scope, place));
            quote!(let #pattern = (match #value { #found => { #event #found } }) else { #failure #exit };)
        }
    };
    quote!(#aliases #begin #statement)
}
