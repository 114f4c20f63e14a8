//! The code that finds the values of the type in another, and offers them to the call.

use super::shape::{Identity, Shape};
use crate::typed::emit::names::{check_of, located};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Ident, Index};

/// `quote!`, with locals that the method's body cannot see.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
pub(super) use hygienic;

pub struct Visitor<'a> {
    /// The path of the runtime's hidden module.
    pub sid: &'a TokenStream,
    pub check: &'a Ident,
    /// Whether a missing check is an error, or only a warning.
    pub is_strict: bool,
    /// Whether the type is that of a guard's owner, and not of the block.
    pub has_owner: bool,
}

impl Visitor<'_> {
    /// The statement that offers `__sid_value`, which is of the type. Errors and warnings all have the place of the
    /// invariant's name in the attribute, so that the compiler prints one for the whole block.
    pub fn exact(&self, moment: &TokenStream) -> TokenStream {
        let Visitor { sid, check, .. } = self;
        let value = Ident::new("__sid_value", located(check.span()));
        let violation = if self.is_strict {
            let call = quote_spanned!(check.span()=> .#check());
            quote!(#sid::violation(#value #call))
        } else {
            let note = format!(
                "this block lacks the bounds that `{check}` needs, or the type has no such method, so nothing is checked here; \
                name a method that needs no bounds, or remove the attribute"
            );
            hygienic!((&#sid::Probe(&#sid::or_default!(#[deprecated(note = #note)] #value.#check(), () = ()))).__sid_failure())
        };
        hygienic!(__sid_call.offer(#moment, __sid_value, &|| #violation);)
    }

    fn identity(&self, identity: Identity, moment: &TokenStream) -> TokenStream {
        let (Visitor { sid, check, .. }, hidden) = (self, check_of(self.check));
        let name = Ident::new(&check.to_string(), Span::call_site());
        let verdict = hygienic!(#sid::or_default!(__sid_value.#name(), () = ()));
        let by_name = hygienic!(__sid_call.offer(#moment, __sid_value, &|| (&#sid::Probe(&#verdict)).__sid_failure()););
        // A type whose own check is not one of `sid!` stands for another, as a cursor does for its collection.
        let by_kin = hygienic!(__sid_subject.offer(__sid_call, #moment, __sid_is_specified, __sid_value, __sid_value.#hidden()););
        let is_exact = hygienic!(let #sid::Some(__sid_value) = (&__sid_subject.and(__sid_value)).__sid_exactly());
        match identity {
            _ if self.has_owner => by_kin,
            Identity::Exact => {
                let offer = self.exact(moment);
                quote!(if #is_exact { #offer })
            }
            Identity::Named => by_name,
            Identity::Elsewhere => quote!(if #is_exact { #by_name } else { #by_kin }),
            Identity::Unknown => by_kin,
        }
    }

    /// What [`visit`](Self::visit) needs in scope for values whose type only the compiler knows.
    fn prelude(&self) -> TokenStream {
        let (sid, hidden) = (self.sid, check_of(self.check));
        hygienic! {
            trait __SidLacking {
                fn #hidden(&self) -> #sid::Lacks { #sid::Lacks }
            }
            impl<T: ?#sid::Sized> __SidLacking for &T {}
            let __sid_is_specified = __sid_subject.is_specified(|__sid_value| __sid_value.#hidden());
        }
    }

    /// `statements`, if the call checks, with what they need in scope. The user's code must not see that.
    pub fn checked(&self, statements: &TokenStream) -> Option<TokenStream> {
        let (sid, prelude) = (self.sid, statements.to_string().contains("__sid_is_specified").then(|| self.prelude()));
        (!statements.is_empty())
            .then(|| hygienic!(if __sid_call.checks() { #sid::use_probes!(); #prelude #statements }))
    }

    /// The statements that offer what is in `__sid_value`.
    pub fn visit(&self, Shape { identity, parts, fields }: &Shape, moment: &TokenStream) -> TokenStream {
        let (sid, own) = (self.sid, identity.map(|identity| self.identity(identity, moment)));
        let parts = parts.iter().zip([quote!(__sid_first), quote!(__sid_second)]).filter_map(|(part, kind)| {
            let inner = self.visit(part.as_ref()?, moment);
            Some(hygienic!(for __sid_value in #sid::IntoIterator::into_iter((&#sid::Probe(__sid_value)).#kind()) { #inner }))
        });
        let fields = fields.iter().zip((0..).map(Index::from)).filter_map(|(field, index): (_, Index)| {
            let inner = self.visit(field.as_ref()?, moment);
            Some(hygienic!({ let __sid_value = &__sid_value.#index; #inner }))
        });
        quote!(#own #(#parts)* #(#fields)*)
    }
}
