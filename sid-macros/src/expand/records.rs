//! The record types that rules name, and their link to the user's structs.
//!
//! Only the compiler knows a struct's links, so the positions of fields are constants that are
//! defined beside the invocation, where the struct is in scope. A misspelt field fails there.

use super::list;
use crate::tokens::Input;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::Specification;
use sid_core::internal::syntax::RecordSyntax;
use sid_core::{Diagnostic, RecordType};
use std::sync::Arc;

pub struct Records {
    types: Vec<Arc<RecordType>>,
    /// The mentions of those that are Rust types.
    mentions: Vec<RecordSyntax>,
}

impl Records {
    pub fn new(specification: &Specification, errors: &mut Vec<Diagnostic>) -> Records {
        let rules = specification.system.definitions.iter().flat_map(|definition| &definition.rules);
        let mut types: Vec<Arc<RecordType>> = Vec::new();
        for cell in rules.chain(specification.assertions.iter().flatten()).flat_map(|heap| &heap.cells) {
            let Some(record) =
                cell.record.as_ref().filter(|record| types.iter().all(|known| known.kind != record.kind))
            else {
                continue;
            };
            if cell.span.source != 0 && specification.records.iter().any(|mention| mention.name.text == record.name) {
                errors.push(Diagnostic::error(
                    cell.span,
                    format!("`{}` is both a record of this file and a Rust type", record.name),
                ));
            }
            types.push(record.clone());
        }
        Records { types, mentions: specification.records.clone() }
    }

    pub fn number(&self, record: &RecordType) -> usize {
        self.types.iter().position(|known| known.kind == record.kind).unwrap_or(0)
    }

    /// The expression for a record's row, in a submodule.
    pub fn row(number: usize) -> String {
        format!("super::__Types::RECORD_{number}")
    }

    pub fn rows(&self) -> String {
        list((0..self.types.len()).map(Records::row))
    }

    /// The constants, and the checks that only the compiler can make.
    pub fn bind(&self, input: &Input, wrapper: &Ident) -> TokenStream {
        let krate = &input.krate;
        let mentions_of = |record: &RecordType| -> Vec<&RecordSyntax> {
            self.mentions.iter().filter(|mention| mention.name.text == record.name).collect()
        };
        let constants = self.types.iter().enumerate().map(|(number, record)| {
            let (mentions, RecordType { name, fields, kind, .. }) = (mentions_of(record), &**record);
            let (constant, row) = (format_ident!("RECORD_{number}"), quote!(#krate::__private::RecordRow));
            let Some(path) = mentions.first().map(|first| input.original(first.name.span)) else {
                let shape = quote!(#krate::__private::Shape { name: #name, links: &[#(#fields),*], kind: #kind });
                let positions = 0..fields.len();
                return quote!(const #constant: #row = #row { shape: #shape, positions: &[#(#positions),*] };);
            };
            let named = || mentions.iter().flat_map(|mention| &mention.fields);
            let fields = fields.iter().filter_map(|field| named().find(|name| name.text == *field));
            let fields = fields.map(|field| input.original(field.span));
            // The type is named once, so that a wrong name or a missing derive is one error.
            quote!(const #constant: #row = {
                let __links = #path;
                #row { shape: __links.__shape, positions: &[#(__links.#fields),*] }
            };)
        });
        let mut output = if self.types.is_empty() {
            quote!()
        } else {
            quote!(#[allow(dead_code)] impl #wrapper::__Types { #(#constants)* })
        };
        for (number, record) in self.types.iter().enumerate() {
            let row = |number: usize| {
                let constant = format_ident!("RECORD_{number}");
                quote!(#wrapper::__Types::#constant.shape)
            };
            let (this, mentions) = (row(number), mentions_of(record));
            let mut assert = |mention: &RecordSyntax, condition: TokenStream, message: String| {
                output.extend(quote_spanned!(input.ends(mention.name.span)[0]=> const _: () = ::core::assert!(#condition, #message);));
            };
            if let Some(mention) =
                mentions.iter().filter(|mention| !mention.is_partial).min_by_key(|mention| mention.fields.len())
            {
                let count = mention.fields.len();
                assert(
                    mention,
                    quote!(#this.links.len() == #count),
                    format!("this atom leaves out a link of `{}`: name it, or end with `..`", record.name),
                );
            }
            // The analysis took different names for different types.
            for (earlier, other) in self.types[..number].iter().enumerate().filter(|_| !mentions.is_empty()) {
                let that = row(earlier);
                assert(
                    mentions[0],
                    quote!(#this.kind != #that.kind),
                    format!("`{}` and `{}` are one type: use one name", record.name, other.name),
                );
            }
        }
        output
    }
}
