//! What the attribute stands on: an `impl` block, a trait, or one method. It says what it cannot see.

use super::arguments::Arguments;
use super::method::{Context, Method, Role, is_by_reference};
use super::shape::referred;
use crate::parse::text::type_name;
use crate::report::{rust_errors, warning};
use crate::typed::emit::names::ENTRY;
use crate::typed::validate::macros::words;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Error, Generics, Ident, ImplItem, ImplItemFn, ItemImpl, ItemTrait, Result, TraitItem, Visibility};

const PLACE: &str = "put it on the `impl` block that has the type's methods, such as `insert` and `remove`";

fn context<'a>(arguments: &'a Arguments, name: Option<&Ident>, generics: Generics) -> Context<'a> {
    let krate = arguments.krate.as_ref().map_or_else(|| quote!(::sid), ToTokens::to_token_stream);
    let (sid, name) = (quote!(#krate::__private::invariant), name.map(ToString::to_string));
    Context {
        arguments,
        sid,
        name,
        self_type: None,
        generics,
        associated: Vec::new(),
        is_strict: false,
        tracks_caller: false,
    }
}

/// Wraps some methods, each with whether it is public, and gives the errors and warnings.
fn wrap_all(
    mut context: Context<'_>,
    mut methods: Vec<(Method<'_>, bool)>,
    macros: &[&syn::Macro],
    is_drop: bool,
) -> TokenStream {
    let (Arguments { check, except, also, .. }, mut messages) = (context.arguments, TokenStream::new());
    let macros = Vec::from_iter(macros.iter().filter_map(|it| Some(&it.path.segments.last()?.ident)));
    for (name, is_also) in except.iter().map(|name| (name, false)).chain(also.iter().map(|name| (name, true))) {
        let message = match methods.iter().find(|(method, _)| method.signature.ident == *name) {
            None if is_also || !macros.contains(&name) => format!("this block has no method `{name}`"),
            Some((method, _)) if is_also && method.signature.constness.is_some() => {
                format!("`{name}` is `const`, so it cannot run a check")
            }
            _ => continue,
        };
        messages.extend(rust_errors(Error::new(name.span(), message)));
    }
    for name in macros.into_iter().filter(|name| !except.contains(name)) {
        let text = format!(
            "`invariant` cannot see the methods that `{name}!` makes; put `#[sid::invariant({check})]` on each of them \
            inside the macro, and add `except({name})` here"
        );
        messages.extend(warning("unchecked_methods", name.span(), &text));
    }
    methods.retain(|(method, _)| method.signature.constness.is_none() && method.signature.ident != *check);
    let role = |(method, is_public): &(Method<'_>, bool)| match &method.signature.ident {
        name if except.contains(name) => Role::Excepted,
        _ if is_drop => Role::Drop,
        name if also.contains(name) => Role::Named,
        _ if *is_public => Role::Public,
        _ => Role::Silent,
    };
    let mut unnamed = methods.iter().map(|(method, _)| &method.signature.ident).filter(|name| !except.contains(name));
    if let Some(name) = unnamed.next().filter(|_| {
        context.arguments.owner.is_none() && methods.iter().all(|it| matches!(role(it), Role::Silent | Role::Excepted))
    }) {
        let text = format!(
            "no method of this block is `pub`, so none is checked; name them, as in `also({name})`, or in `except(…)`"
        );
        messages.extend(warning("nothing_is_checked", check.span(), &text));
    }
    context.is_strict = context.arguments.owner.is_some()
        || methods.iter().any(|it| {
            let signature = &it.0.signature;
            matches!(role(it), Role::Public | Role::Named)
                && is_by_reference(signature)
                && signature.generics.where_clause.is_none()
        });
    for it in methods {
        let role = role(&it);
        context.wrap(it.0, role);
    }
    messages
}

fn block(arguments: &Arguments, mut block: ItemImpl) -> Result<TokenStream> {
    let is_generated =
        |item: &ImplItem| matches!(item, ImplItem::Fn(it) if it.sig.ident.to_string().starts_with(ENTRY));
    if block.items.iter().any(is_generated) {
        return Err(Error::new(
            arguments.check.span(),
            format!("`invariant` would check nothing on the block inside `sid!`\nhelp: {PLACE}"),
        ));
    }
    let mut context = context(arguments, type_name(referred(&block.self_ty)), block.generics.clone());
    context.self_type = Some((*block.self_ty).clone());
    let (is_trait, mut methods, mut macros) = (block.trait_.is_some(), Vec::new(), Vec::new());
    let name = block.trait_.as_ref().and_then(|it| it.0.segments.last()).map(|last| &last.ident);
    let is_drop = name.is_some_and(|name| name == "Drop");
    context.tracks_caller = name.is_some_and(|name| name == "Index" || name == "IndexMut");
    for item in &mut block.items {
        match item {
            ImplItem::Fn(ImplItemFn { attrs, vis, sig, block, .. }) => {
                // `Drop` may have another name here, and leaves no value to check.
                let is_public = if is_trait { sig.ident != "drop" } else { matches!(vis, Visibility::Public(_)) };
                methods.push((Method { attributes: attrs, signature: sig, block }, is_public));
            }
            ImplItem::Type(it) if it.generics.params.is_empty() => {
                context.associated.push((it.ident.clone(), it.ty.clone()))
            }
            ImplItem::Macro(it) => macros.push(&it.mac),
            _ => {}
        }
    }
    let messages = wrap_all(context, methods, &macros, is_drop);
    Ok(quote!(#messages #block))
}

fn provided(arguments: &Arguments, mut item: ItemTrait) -> Result<TokenStream> {
    let (context, mut methods, mut macros) =
        (context(arguments, Some(&item.ident), item.generics.clone()), Vec::new(), Vec::new());
    for item in &mut item.items {
        match item {
            TraitItem::Fn(syn::TraitItemFn { attrs, sig, default: Some(block), .. }) => {
                methods.push((Method { attributes: attrs, signature: sig, block }, true));
            }
            TraitItem::Macro(it) => macros.push(&it.mac),
            _ => {}
        }
    }
    if methods.iter().all(|(method, _)| method.signature.ident == arguments.check) {
        let message = "`invariant` would check nothing, since this trait provides no method\nhelp: put it on the trait's `impl` blocks";
        return Err(Error::new(arguments.check.span(), message));
    }
    let messages = wrap_all(context, methods, &macros, false);
    Ok(quote!(#messages #item))
}

/// The attribute on a method names it, as `also` does. If its block has one too, that has wrapped it first, and so
/// finds a method of the type running and checks nothing.
fn method(arguments: &Arguments, mut item: ImplItemFn) -> Result<TokenStream> {
    let (name, has) =
        (item.sig.ident.clone(), |tokens: TokenStream, word: &str| words(tokens).iter().any(|it| it == word));
    let problem = match () {
        () if item.sig.receiver().is_none() && !has(item.sig.to_token_stream(), "Self") => {
            format!("`{name}` has no `self` and no `Self` to check\nhelp: {PLACE}")
        }
        () if item.sig.constness.is_some() => format!("`{name}` is `const`, so it cannot run a check"),
        () if name == arguments.check || has(item.block.to_token_stream(), "__sid_pass") => {
            format!("`invariant` would check nothing on a check\nhelp: {PLACE}")
        }
        () => {
            let role = if arguments.except.contains(&name) { Role::Excepted } else { Role::Named };
            let method = Method { attributes: &item.attrs, signature: &mut item.sig, block: &mut item.block };
            Context { is_strict: true, ..context(arguments, None, Generics::default()) }.wrap(method, role);
            return Ok(item.into_token_stream());
        }
    };
    Err(Error::new(arguments.check.span(), problem))
}

/// After an error, the item stays as it is.
pub fn compile(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let wrapped = syn::parse2(arguments).and_then(|arguments: Arguments| match syn::parse2(item.clone()) {
        Ok(syn::Item::Impl(it)) => block(&arguments, it),
        Ok(syn::Item::Trait(it)) => provided(&arguments, it),
        _ => match syn::parse2(item.clone()) {
            Ok(it) => method(&arguments, it),
            Err(_) => Err(Error::new(
                Span::call_site(),
                format!("`invariant` goes on an `impl` block, a trait or a method\nhelp: {PLACE}"),
            )),
        },
    });
    wrapped.unwrap_or_else(|error| [rust_errors(error), item].into_iter().collect())
}
