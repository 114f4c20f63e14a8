//! The code of `#[invariant(…)]`: an `impl` block whose methods check the invariant around their bodies.

use crate::parse::{
    invariant::Invariant,
    text::{text, type_name},
};
use crate::report::rust_errors;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{
    FnArg, GenericArgument, ImplItem, ImplItemFn, ItemImpl, PathArguments, ReceiverKind, ReturnType, Type, parse_quote,
};

/// `quote!`, with locals that the method's body cannot see.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote_spanned!(Span::mixed_site()=> $($tokens)*) };
}

/// How a method takes `self`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    None,
    Shared,
    /// `&mut self`. With a named lifetime, the borrow may go on after the call whatever it returns.
    Exclusive {
        is_named: bool,
    },
    Other,
}

fn receiver(method: &ImplItemFn) -> Receiver {
    let (lifetime, mutability) = match method.sig.receiver().map(|receiver| &receiver.kind) {
        None => return Receiver::None,
        Some(ReceiverKind::Reference(_, lifetime, mutability)) => (lifetime, mutability),
        Some(ReceiverKind::Typed(_, ty)) => match &**ty {
            Type::Reference(to) if type_name(&to.elem).is_some_and(|name| name == "Self") => {
                (&to.lifetime, &to.mutability)
            }
            _ => return Receiver::Other,
        },
        Some(_) => return Receiver::Other,
    };
    let is_named = lifetime.as_ref().is_some_and(|lifetime| lifetime.ident != "_");
    if mutability.is_some() { Receiver::Exclusive { is_named } } else { Receiver::Shared }
}

/// Replaces each `impl Trait` by `_`, which a closure's return type can hold.
#[derive(Default)]
struct Opaque {
    is_found: bool,
}

impl VisitMut for Opaque {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Type::ImplTrait(_) = ty {
            (*ty, self.is_found) = (parse_quote!(_), true);
        }
        visit_mut::visit_type_mut(self, ty);
    }
}

struct Wrapper<'a> {
    invariant: &'a Invariant,
    self_type: &'a Type,
    /// Whether the methods are those of a trait, and so public.
    is_trait: bool,
    /// The path of the runtime's hidden module.
    sid: TokenStream,
}

impl Wrapper<'_> {
    /// A closure that checks `value`. A method that is missing is an error in the attribute.
    fn check(&self, value: &TokenStream) -> TokenStream {
        let check = &self.invariant.check;
        let call = quote_spanned!(check.span()=> .#check());
        quote!(|| #value #call)
    }

    /// The statements that check each value of our type within `value`, a reference to a `ty`. A
    /// constructor may give the type other arguments than the block does.
    fn check_returned(&self, ty: &Type, is_constructor: bool) -> Option<TokenStream> {
        let path = match ty {
            Type::Group(group) => return self.check_returned(&group.elem, is_constructor),
            Type::Tuple(tuple) => {
                let parts =
                    tuple.elems.iter().zip((0..).map(syn::Index::from)).filter_map(|(part, index): (_, syn::Index)| {
                        self.check_returned(part, is_constructor)
                            .map(|check| hygienic!({ let value = &value.#index; #check }))
                    });
                return Some(parts.collect()).filter(|checks: &TokenStream| !checks.is_empty());
            }
            Type::Path(path) => path.path.segments.last()?,
            _ => return None,
        };
        let is_ours = if is_constructor {
            type_name(self.self_type) == Some(&path.ident)
        } else {
            text(ty) == text(self.self_type)
        };
        if path.ident == "Self" || is_ours {
            let check = self.check(&hygienic!(value));
            return Some(hygienic!(call.returned(#check);));
        }
        let PathArguments::AngleBracketed(arguments) = &path.arguments else { return None };
        let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
        let inner = self.check_returned(inner, is_constructor)?;
        match path.ident.to_string().as_str() {
            "Option" => Some(hygienic!(if let ::core::option::Option::Some(value) = value { #inner })),
            "Result" => Some(hygienic!(if let ::core::result::Result::Ok(value) = value { #inner })),
            "Box" | "Rc" | "Arc" | "Pin" => Some(inner),
            _ => None,
        }
    }

    fn wrap(&self, method: &mut ImplItemFn) {
        let (sid, name, receiver) = (&self.sid, &method.sig.ident, receiver(method));
        let is_public = matches!(method.vis, syn::Visibility::Public(_)) || self.is_trait && name != "drop";
        let is_checked = is_public && !self.invariant.exempt.contains(name);
        let mut output = match &method.sig.output {
            ReturnType::Type(_, ty) => (**ty).clone(),
            ReturnType::Default => parse_quote!(()),
        };
        let title = type_name(self.self_type).map_or_else(|| name.to_string(), |ty| format!("{ty}::{name}"));
        let this = method.sig.receiver().map(|receiver| receiver.self_token);
        // Even a method that is not checked keeps those that it calls from being checked mid-way.
        let mut before = hygienic!(let call = &mut #sid::Call::begin::<Self>(#sid::host!(), #title););
        if let (true, Receiver::Shared | Receiver::Exclusive { .. }) = (is_checked, receiver) {
            let (changes, check) = (receiver != Receiver::Shared, self.check(&quote!(#this)));
            before.extend(hygienic!(call.before(&*#this, #changes, #check);));
        }

        let returned = self.check_returned(&output, receiver == Receiver::None).filter(|_| is_checked);
        let mut after = returned.map(|check| hygienic!(let value = &result; #check)).unwrap_or_default();
        let mut opaque = Opaque::default();
        opaque.visit_type_mut(&mut output);
        let may_end_borrow = receiver == (Receiver::Exclusive { is_named: false }) && !opaque.is_found;
        if is_checked && may_end_borrow && !matches!(output, Type::Never(_)) {
            // The body borrows through `pointer`, so it can be used again unless the result still does.
            let check = self.check(&hygienic!(unsafe { &*pointer }));
            before.extend(hygienic! {
                let pointer: *mut Self = #this;
                #this = unsafe { &mut *pointer };
            });
            after.extend(hygienic!({
                if !#sid::borrows!(#output) {
                    call.after(#check);
                }
            }));
            *method.sig.inputs.first_mut().expect("it has a receiver") =
                FnArg::Receiver(parse_quote!(mut #this: &mut Self));
        }

        let body = &method.block;
        let statements = if after.is_empty() {
            let statements = &body.stmts;
            quote!(#before #(#statements)*)
        } else {
            hygienic! {
                #before
                let result = #sid::run(move || -> #output #body);
                #after
                result
            }
        };
        method.block.stmts = vec![syn::Stmt::Expr(syn::Expr::Verbatim(statements), None)];
    }
}

pub fn expand(invariant: &Invariant, mut block: ItemImpl) -> TokenStream {
    let krate = invariant.krate.as_ref().map_or_else(|| quote!(::sid), ToTokens::to_token_stream);
    let wrapper = Wrapper {
        invariant,
        self_type: &block.self_ty,
        is_trait: block.trait_.is_some(),
        sid: quote!(#krate::__private::invariant),
    };
    let mut unknown: Vec<&syn::Ident> = invariant.exempt.iter().collect();
    for item in &mut block.items {
        let ImplItem::Fn(method) = item else { continue };
        unknown.retain(|name| **name != method.sig.ident);
        if method.sig.constness.is_none() && method.sig.asyncness.is_none() && method.sig.ident != invariant.check {
            wrapper.wrap(method);
        }
    }
    let errors = unknown
        .into_iter()
        .map(|name| rust_errors(syn::Error::new(name.span(), format!("this block has no method `{name}`"))));
    quote!(#(#errors)* #block)
}
