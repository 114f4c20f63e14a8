//! The record types that rules name, and their link to the user's structs.
//!
//! Only the compiler knows a struct's links, so the positions of fields are constants that are
//! defined beside the invocation, where the struct is in scope. A misspelt field fails there.

use crate::parse::tokens::Input;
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

    /// The record's position in the specification's table.
    pub fn position(&self, record: &RecordType) -> usize {
        self.types.iter().position(|known| known.kind == record.kind).unwrap_or(0)
    }

    fn constant(&self, record: &RecordType) -> Ident {
        format_ident!("RECORD_{}", self.position(record))
    }

    /// The expression for a record's row, in a submodule.
    pub fn row(&self, record: &RecordType) -> TokenStream {
        let constant = self.constant(record);
        quote!(super::__Types::#constant)
    }

    pub fn rows(&self) -> impl Iterator<Item = TokenStream> {
        self.types.iter().map(|record| self.row(record))
    }

    fn mentions_of(&self, record: &RecordType) -> Vec<&RecordSyntax> {
        self.mentions.iter().filter(|mention| mention.name.text == record.name).collect()
    }

    /// The value of a record's row.
    fn describe(&self, input: &Input, record: &RecordType) -> TokenStream {
        let (krate, mentions) = (&input.krate, self.mentions_of(record));
        let RecordType { name, fields, kind, .. } = record;
        let Some(first) = mentions.first() else {
            let positions = 0..fields.len();
            return quote! {
                #krate::__private::RecordRow {
                    shape: #krate::__private::Shape { name: #name, links: &[#(#fields),*], kind: #kind },
                    positions: &[#(#positions),*],
                }
            };
        };
        let written =
            |field: &String| mentions.iter().flat_map(|mention| &mention.fields).find(|name| name.text == *field);
        let fields = fields.iter().filter_map(written).map(|field| input.original(field.span));
        // The type is named once, so that a wrong name or a missing derive is one error.
        let path = input.original(first.name.span);
        quote!({
            let __links = #path;
            #krate::__private::RecordRow { shape: __links.__shape, positions: &[#(__links.#fields),*] }
        })
    }

    /// The checks on a record that only the compiler can make.
    fn assertions(&self, input: &Input, wrapper: &Ident, record: &RecordType) -> TokenStream {
        let shape = |record: &RecordType| {
            let constant = self.constant(record);
            quote!(#wrapper::__Types::#constant.shape)
        };
        let assert = |mention: &RecordSyntax, condition: TokenStream, message: String| {
            let assertion = quote_spanned!(input.ends(mention.name.span)[0]=> __assert!(#condition, #message));
            // With the user's span, `::core` would be a module of their crate on edition 2015.
            quote!(const _: () = { use ::core::assert as __assert; #assertion };)
        };
        let (this, mentions, mut output) = (shape(record), self.mentions_of(record), TokenStream::new());
        let complete = mentions.iter().filter(|mention| !mention.is_partial);
        if let Some(shortest) = complete.min_by_key(|mention| mention.fields.len()) {
            let count = shortest.fields.len();
            let message = format!("this atom leaves out a link of `{}`: name it, or end with `..`", record.name);
            output.extend(assert(shortest, quote!(#this.links.len() == #count), message));
        }
        // The analysis took different names for different types.
        let Some(first) = mentions.first() else { return output };
        for other in &self.types[..self.position(record)] {
            let that = shape(other);
            let message = format!("`{}` and `{}` are one type: use one name", record.name, other.name);
            output.extend(assert(first, quote!(#this.kind != #that.kind), message));
        }
        output
    }

    /// The constants, and the checks on them.
    pub fn bind(&self, input: &Input, wrapper: &Ident) -> TokenStream {
        if self.types.is_empty() {
            return TokenStream::new();
        }
        let krate = &input.krate;
        let constants = self.types.iter().map(|record| self.constant(record));
        let rows = self.types.iter().map(|record| self.describe(input, record));
        let assertions = self.types.iter().map(|record| self.assertions(input, wrapper, record));
        quote! {
            impl #wrapper::__Types {
                #(const #constants: #krate::__private::RecordRow = #rows;)*
            }

            #(#assertions)*
        }
    }
}
