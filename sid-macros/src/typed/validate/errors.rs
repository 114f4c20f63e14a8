//! The errors in a block, each with its help.

use crate::report;
use crate::typed::parse::syntax::Predicate;
use proc_macro2::TokenStream;
use quote::ToTokens;
use sid_core::{Diagnostic, internal::counted};
use syn::{Ident, ext::IdentExt};

/// Whether one name may be a misspelling of another.
pub fn is_near(slip: &Ident, meant: &Ident) -> bool {
    let blank = Diagnostic::error(sid_core::Span::default(), "");
    slip != meant && blank.suggest(&slip.to_string(), [meant.to_string().as_str()]).help.is_some()
}

#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn add(&mut self, at: impl ToTokens, message: impl Into<String>, help: &str) {
        self.0.push(syn::Error::new_spanned(at, format!("{}\nhelp: {help}", message.into())));
    }

    /// An error about `name`, which suggests a close one of `candidates` in place of `help`.
    pub fn unknown(&mut self, name: &Ident, message: String, help: &str, candidates: &[String]) {
        let error = Diagnostic::error(sid_core::Span::default(), message).help(help);
        let error = error.suggest(&name.unraw().to_string(), candidates.iter().map(String::as_str));
        self.0.push(syn::Error::new(name.span(), error));
    }

    pub fn extend(&mut self, errors: Vec<syn::Error>) {
        self.0.extend(errors);
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn messages(self) -> TokenStream {
        self.0.into_iter().map(report::rust_errors).collect()
    }

    /// An error about a `call` that has so many inputs and outputs.
    pub fn wrong_arity(&mut self, call: &TokenStream, callee: &Predicate, [arguments, results]: [usize; 2]) {
        let Predicate { name, inputs, outputs, .. } = callee;
        let has = format!("{} and {}", counted(inputs.len(), "input"), counted(outputs.len(), "output"));
        let [inputs, outputs] =
            [inputs, outputs].map(|list| Vec::from_iter(list.iter().map(|one| one.name.to_string())).join(", "));
        let help = match outputs.is_empty() {
            true => format!("call it as `{name}({inputs})`"),
            false => format!("call it as `{name}({inputs}; {outputs})`, with `_` for an output that you do not need"),
        };
        self.add(call, format!("`{name}` has {has}, but this call has {arguments} and {results}"), &help);
    }
}
