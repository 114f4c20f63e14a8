//! The code of untyped predicates.
//!
//! All of it goes into one private module, from which each predicate's own is re-exported. Inside,
//! the user's items are out of sight, and predicates can name each other even in a function body.

mod bits;
mod checker;
mod docs;
mod module;
mod names;
mod records;
mod rows;
mod state;
mod transition;

use super::unlinted;
use crate::parse::tokens::Input;
use crate::validate::Validated;
use names::Names;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use records::Records;
use sid_core::internal::plan::{ById, Id, Plan, PredicateId};
use sid_core::internal::runtime::automata::table::StateTable;
use sid_core::internal::{Settings, limits};
use sid_core::{Diagnostic, System};
use syn::ext::IdentExt;

/// What the parts of the expansion share.
struct Context<'a> {
    validated: &'a Validated,
    system: &'a System,
    plan: &'a Plan,
    names: Names,
    records: Records,
    /// The states of each predicate, if they are compiled in.
    tables: ById<PredicateId, Option<&'a StateTable>>,
}

/// What every generated module begins with.
fn prelude() -> TokenStream {
    quote! {
        use ::core::prelude::v1::*;
        use super::__sid as sid;
    }
}

/// The bytes of code that may still be generated. White space is free.
struct Allowance(u64);

/// The predicate whose code did not fit the allowance.
struct TooLarge(PredicateId);

impl Allowance {
    fn charge(&mut self, code: TokenStream, predicate: PredicateId) -> Result<TokenStream, TooLarge> {
        let bytes: usize = code.to_string().split_ascii_whitespace().map(str::len).sum();
        self.0 = self.0.checked_sub(bytes as u64).ok_or(TooLarge(predicate))?;
        Ok(code)
    }
}

impl Context<'_> {
    fn settings(&self, predicate: PredicateId) -> &Settings {
        &self.validated.specification.settings[predicate.index()]
    }

    /// The predicates that the user has named, without those that refinements bring in.
    fn named_predicates(&self) -> impl Iterator<Item = PredicateId> {
        PredicateId::all(self.system).filter(|&predicate| self.settings(predicate).part_of.is_none())
    }

    /// The contents of the private module.
    fn items(&self, mut allowance: Allowance) -> Result<TokenStream, TooLarge> {
        let (mut modules, mut rows, mut checkers) = (Vec::new(), Vec::new(), Vec::new());
        for predicate in PredicateId::all(self.system) {
            modules.push(module::module(self, predicate, &mut allowance)?);
            rows.push(allowance.charge(rows::predicate(self, predicate), predicate)?);
        }
        for (group, members) in self.plan.groups.iter() {
            checkers.push(allowance.charge(checker::group(self, group), self.plan.procedures[members[0]].predicate)?);
        }
        let (prelude, records) = (prelude(), self.records.rows());
        Ok(quote! {
            #(#modules)*

            mod __walk {
                #prelude
                #(#checkers)*
            }

            mod __tables {
                #prelude
                use self::sid::{Atom::*, PAYLOAD};

                pub static SPECIFICATION: sid::Specification = sid::Specification::new(&[#(#rows),*], &[#(#records),*]);
            }
        })
    }

    /// Modules with no more than the checkers, for when the full ones cannot be written.
    fn stubs(&self) -> TokenStream {
        self.named_predicates().map(|predicate| module::stub(self, predicate)).collect()
    }

    fn items_or_stubs(&self, errors: &mut Vec<Diagnostic>) -> TokenStream {
        if self.system.definitions.iter().any(|definition| definition.arity() > limits::MACRO_ARITY) {
            return self.stubs();
        }
        let limit = self.validated.code_limit;
        self.items(Allowance(limit)).unwrap_or_else(|TooLarge(predicate)| {
            let (name, raised) = (&self.system[predicate].name, limit.saturating_mul(10));
            let message = format!("limit reached while generating the code for `{}`", name.text);
            let help = format!(
                "the limit is {limit} bytes; to raise it, begin the invocation with `#![limit(code = {raised})]`"
            );
            errors.push(Diagnostic::error(name.span, message).help(help));
            self.stubs()
        })
    }

    fn export(&self, input: &Input, wrapper: &Ident, predicate: PredicateId) -> TokenStream {
        let attributes = &self.settings(predicate).attributes;
        let docs = attributes.docs.iter().map(|&span| input.original(span));
        let visibility = attributes.visibility.map(|span| input.original(span));
        let (span, mut name) = (self.system[predicate].name.span, self.names.exports[predicate].clone());
        if span.source == 0 {
            name.set_span(input.ends(span)[0]);
        }
        let (module, name) = (&self.names.modules[predicate], unlinted(&name));
        let renamed = (*module != name).then(|| quote!(#module as));
        quote! {
            #(#[#docs])*
            #[doc(inline)]
            #visibility use #wrapper::#renamed #name;
        }
    }
}

/// Naming an included file makes the compiler rebuild when it changes.
fn watch(path: &str) -> TokenStream {
    let path = if std::path::Path::new(path).is_absolute() {
        quote!(#path)
    } else {
        quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path))
    };
    quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    )
}

pub fn expand(input: &Input, validated: &Validated, errors: &mut Vec<Diagnostic>) -> TokenStream {
    let (specification, krate) = (&validated.specification, &input.krate);
    let system = &specification.system;
    let context = Context {
        validated,
        system,
        plan: &validated.plan,
        names: Names::new(system),
        records: Records::new(specification, errors),
        tables: rows::compiled_tables(system, &validated.states),
    };
    let watches = specification.includes.iter().map(|(source, _)| watch(&source.name));
    let Some((_, first)) = context.names.modules.iter().next() else { return watches.collect() };
    let wrapper = format_ident!("__sid_{}", first.unraw());
    let items = context.items_or_stubs(errors);
    let records = context.records.bind(input, &wrapper);
    let exports = context.named_predicates().map(|predicate| context.export(input, &wrapper, predicate));
    quote! {
        #(#watches)*

        #[allow(clippy::field_scoped_visibility_modifiers, clippy::impl_trait_in_params)]
        #[allow(clippy::missing_asserts_for_indexing, clippy::same_name_method)]
        mod #wrapper {
            use #krate::__private as __sid;

            pub struct __Types;

            #items
        }

        #records
        #(#exports)*
    }
}
