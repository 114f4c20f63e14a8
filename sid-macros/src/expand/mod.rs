//! The generated code.
//!
//! All of it goes into one private module, from which each predicate's own is re-exported. Inside,
//! the user's items are out of sight, and predicates can name each other even in a function body.
//! The code is written as text and lexed once, which in an unoptimised macro is much faster than
//! building tokens; only what needs the user's spans is quoted.

mod checker;
mod docs;
mod module;
mod names;
mod records;
mod rows;
mod state;
mod transition;

use crate::tokens::Input;
use crate::validate::Validated;
use names::Names;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use records::Records;
use sid_core::internal::{Settings, limits};
use sid_core::{Diagnostic, System};

/// What the parts of the expansion share.
struct Context<'a> {
    validated: &'a Validated,
    system: &'a System,
    settings: &'a [Settings],
    names: Names,
    records: Records,
    /// By predicate, whether its states are compiled in.
    is_tabulated: Vec<bool>,
}

/// The items, with `", "` between them.
fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let mut texts = Vec::new();
    for item in items {
        texts.push(item.to_string());
    }
    texts.join(", ")
}

const PRELUDE: &str = "use ::core::prelude::v1::*; use super::__sid as sid;\n";

impl Context<'_> {
    /// The text of the private module, or the predicate at which it outgrew `limit`.
    fn text(&self, limit: u64) -> Result<String, usize> {
        let (mut text, mut rows) = (String::new(), Vec::new());
        let mut spent = 0;
        let mut charge = |code: String, predicate: usize| {
            spent += code.len() as u64;
            if spent > limit { Err(predicate) } else { Ok(code) }
        };
        for predicate in 0..self.settings.len() {
            text += &charge(module::module(self, predicate, limit)?, predicate)?;
            rows.push(charge(rows::predicate(self, predicate), predicate)?);
        }
        text += &format!("mod __walk {{ {PRELUDE}");
        for (number, group) in self.validated.plan.groups.iter().enumerate() {
            text += &charge(checker::group(self, number), self.validated.plan.procedures[group[0]].predicate)?;
        }
        let (rows, records) = (rows.join(",\n"), self.records.rows());
        Ok(text
            + &format!(
                "}}\nmod __tables {{ {PRELUDE} use sid::Atom::*; use sid::PAYLOAD;
            pub static SPECIFICATION: sid::Specification = sid::Specification::new(&[{rows}], &[{records}]); }}"
            ))
    }

    /// Modules with no more than the checkers, for when the full ones are too large.
    fn fallback(&self) -> String {
        let stub = |predicate| module::stub(self, predicate);
        (0..self.settings.len()).filter(|&predicate| self.settings[predicate].part_of.is_none()).map(stub).collect()
    }
}

pub fn expand(input: &Input, validated: &mut Validated) -> TokenStream {
    let (specification, krate) = (&validated.specification, &input.krate);
    let (system, mut errors) = (&specification.system, Vec::new());
    let records = Records::new(specification, &mut errors);
    let is_tabulated = rows::tabulated(system, &validated.states);
    let context = Context {
        validated,
        system,
        settings: &specification.settings,
        names: Names::new(system),
        records,
        is_tabulated,
    };
    let paths = specification.includes.iter().map(|(source, _)| &source.name).map(|path| {
        match std::path::Path::new(path).is_absolute() {
            true => quote!(#path),
            false => quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path)),
        }
    });
    // Naming the files makes the compiler rebuild when they change.
    let mut output = quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*);
    if let Some(first) = context.names.modules.first() {
        let limit = validated.code_limit;
        let is_too_wide = system.definitions.iter().any(|definition| definition.arity() > limits::MACRO_ARITY);
        let text = if is_too_wide { Ok(context.fallback()) } else { context.text(limit) }.unwrap_or_else(|predicate| {
            let name = &system.definitions[predicate].name;
            let error =
                Diagnostic::error(name.span, format!("limit reached while generating the code for `{}`", name.text));
            errors.push(error.help(format!(
                "the limit is {limit} bytes; to raise it, begin the invocation with `#![limit(code = {})]`",
                limit.saturating_mul(10)
            )));
            context.fallback()
        });
        let code: TokenStream =
            text.parse().unwrap_or_else(|error| panic!("sid generated code that does not lex: {error}"));
        let wrapper = format_ident!("__sid_{}", first.trim_start_matches("r#"));
        output.extend(quote! {
            #[allow(dead_code, missing_copy_implementations, missing_debug_implementations, nonstandard_style, trivial_numeric_casts)]
            #[allow(unreachable_pub, unused, clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction)]
            mod #wrapper {
                use #krate::__private as __sid;
                pub struct __Types;
                #code
            }
        });
        output.extend(context.records.bind(input, &wrapper));
        output.extend((0..context.settings.len()).filter_map(|predicate| context.export(input, &wrapper, predicate)));
    }
    validated.diagnostics.append(&mut errors);
    output
}

impl Context<'_> {
    fn export(&self, input: &Input, wrapper: &proc_macro2::Ident, predicate: usize) -> Option<TokenStream> {
        let Settings { attributes, part_of: None, .. } = &self.settings[predicate] else { return None };
        let (docs, visibility) = (
            attributes.docs.iter().map(|&span| input.original(span)),
            attributes.visibility.map(|span| input.original(span)),
        );
        let (span, text) = (self.system.definitions[predicate].name.span, &self.names.modules[predicate]);
        let place = if span.source == 0 { input.ends(span)[0] } else { proc_macro2::Span::call_site() };
        let name = text
            .strip_prefix("r#")
            .map_or_else(|| proc_macro2::Ident::new(text, place), |raw| proc_macro2::Ident::new_raw(raw, place));
        Some(
            quote!(#(#[#docs])* #[doc(inline)] #[allow(unused_imports, unreachable_pub)] #visibility use #wrapper::#name;),
        )
    }
}
