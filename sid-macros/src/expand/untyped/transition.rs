//! The transition of each rule, as bit operations.
//!
//! The rule's own atoms become constants, each run of a call's bits moves to its arguments' rows
//! with one mask and shift, the rows are closed, and the parameters' rows are packed again.

use super::bits::{Bits, binary, state};
use super::{Context, docs};
use crate::expand::number;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sid_core::internal::compose;
use sid_core::internal::plan::{Id, PredicateId};
use sid_core::internal::runtime::automata::layout::{FLAGS, Layout, VIRTUES};
use sid_core::internal::runtime::automata::summary::{EVERYTHING, POINTS_TO, Summary};
use sid_core::{SymbolicHeap, Var};

/// A row of bits: a constant, and expressions to combine with it.
#[derive(Clone, Default)]
struct Row {
    constant: u128,
    terms: Vec<TokenStream>,
}

impl ToTokens for Row {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let constant = (self.constant != 0 || self.terms.is_empty()).then(|| binary(self.constant).into_token_stream());
        let terms = constant.iter().chain(&self.terms);
        tokens.extend(quote!(#(#terms)|*));
    }
}

/// The state of one call, as a source of bits.
struct Child<'a> {
    /// The local that holds its bits.
    name: Ident,
    bits: Bits,
    /// The type of a row.
    row: &'a Ident,
}

/// Bits that all move by the same distance.
struct Run {
    first: usize,
    mask: u64,
}

impl Child<'_> {
    fn declaration(&self, parameter: &Ident) -> TokenStream {
        let Child { name, row, .. } = self;
        match self.bits {
            Bits::Integer { width: ..=64 } => quote!(let #name = #parameter.0 as #row;),
            _ => quote!(let #name = #parameter.0;),
        }
    }

    /// Its bits from `offset` on.
    fn from(&self, offset: usize) -> TokenStream {
        let (Child { name, row, .. }, shift) = (self, number(offset));
        match self.bits {
            Bits::Integer { width: ..=64 } if offset == 0 => quote!(#name),
            Bits::Integer { width: ..=64 } => quote!(#name >> #shift),
            Bits::Integer { .. } => quote!(((#name >> #shift) as #row)),
            Bits::Words { .. } => quote!((#name.at(#shift) as #row)),
        }
    }

    /// Moves the bits from `offset` on to the bits `targets` of `row`.
    fn scatter(&self, offset: usize, targets: &[Var], row: &mut Row) {
        let mut runs: Vec<Run> = Vec::new();
        for (at, &target) in targets.iter().enumerate() {
            match runs.iter_mut().find(|run| targets[run.first] + at - run.first == target) {
                Some(run) => run.mask |= 1 << (at - run.first),
                None => runs.push(Run { first: at, mask: 1 }),
            }
        }
        for Run { first, mask } in runs {
            let (bits, mask) = (self.from(offset + first), binary(mask));
            row.terms.push(shifted(quote!((#bits & #mask)), targets[first]));
        }
    }
}

fn shifted(value: TokenStream, by: usize) -> TokenStream {
    let shift = number(by);
    if by == 0 { value } else { quote!(#value << #shift) }
}

/// The mask of the lowest `count` bits.
fn ones(count: usize) -> syn::LitInt {
    binary(u128::MAX.checked_shr(128 - count as u32).unwrap_or(0))
}

fn parameter(call: usize) -> Ident {
    format_ident!("call_{call}")
}

/// The statements that leave the closed facts of `rule` in `rows`.
fn closure(context: &Context<'_>, rule: &SymbolicHeap) -> TokenStream {
    let width: usize = if rule.variables.len() <= 64 { 64 } else { 128 };
    let (row, rows) = (format_ident!("u{width}"), format_ident!("Rows{width}"));
    let empty = vec![Row::default(); rule.variables.len()];
    let (mut equal, mut unequal, mut reaches) = (empty.clone(), empty.clone(), empty);
    // What each cell and each call allocates.
    let mut parts = Vec::new();
    for cell in &rule.cells {
        parts.push(Row { constant: 1 << cell.source, terms: Vec::new() });
        cell.fields.iter().flatten().for_each(|field| reaches[cell.source].constant |= 1 << field);
    }
    for atom in &rule.pure {
        let relation = if atom.equal { &mut equal } else { &mut unequal };
        relation[atom.left].constant |= 1 << atom.right;
    }
    let (mut declarations, mut flags) = (Vec::new(), Vec::new());
    for (position, call) in rule.calls.iter().enumerate() {
        let layout = Layout(context.system[PredicateId::at(call.predicate)].arity());
        let child = Child { name: format_ident!("c{position}"), bits: Bits::of(layout), row: &row };
        declarations.push(child.declaration(&parameter(position)));
        flags.push(child.from(0));
        let mut part = Row::default();
        child.scatter(FLAGS, &call.arguments, &mut part);
        parts.push(part);
        let targets = [&[0], call.arguments.as_slice()].concat();
        for (at, &argument) in targets.iter().enumerate().skip(1) {
            child.scatter(layout.equal(at), &targets[..at], &mut equal[argument]);
            child.scatter(layout.unequal(at), &targets[..at], &mut unequal[argument]);
            child.scatter(layout.reaches(at), &targets, &mut reaches[argument]);
        }
    }
    let (virtues, points_to, free) = (binary(VIRTUES), binary(POINTS_TO), ones(rule.arity + 1));
    let has_points_to = if rule.cells.is_empty() { quote!((#(#flags)|*) & #points_to) } else { quote!(#points_to) };
    quote! {
        #(#declarations)*
        let rows = sid::#rows {
            flags: #(#flags &)* #virtues | #has_points_to,
            allocated: 0,
            equal: [#(#equal),*],
            unequal: [#(#unequal),*],
            reaches: [#(#reaches),*],
        }
        .close([#(#parts),*], #free);
    }
}

/// Some bits of a state, and where they go.
struct Field {
    offset: usize,
    bits: TokenStream,
}

/// The expression for the state of the closed `rows`.
fn packed(layout: Layout) -> TokenStream {
    let mut fields = vec![Field { offset: 0, bits: quote!(rows.flags) }];
    if layout.0 > 0 {
        let parameters = ones(layout.0);
        fields.push(Field { offset: FLAGS, bits: quote!((rows.allocated >> 1 & #parameters)) });
    }
    for at in 1..=layout.0 {
        let (index, earlier, free) = (number(at), ones(at), ones(layout.0 + 1));
        fields.push(Field { offset: layout.equal(at), bits: quote!((rows.equal[#index] & #earlier)) });
        fields.push(Field { offset: layout.unequal(at), bits: quote!((rows.unequal[#index] & #earlier)) });
        fields.push(Field { offset: layout.reaches(at), bits: quote!((rows.reaches[#index] & #free)) });
    }
    match Bits::of(layout) {
        ty @ Bits::Integer { width: ..=64 } => {
            let fields = fields.into_iter().map(|Field { offset, bits }| shifted(bits, offset));
            quote!(State((#(#fields)|*) as #ty))
        }
        Bits::Integer { .. } => {
            let fields = fields.into_iter().map(|Field { offset, bits }| shifted(quote!((#bits as u128)), offset));
            quote!(State(#(#fields)|*))
        }
        Bits::Words { .. } => {
            let offsets = fields.iter().map(|field| number(field.offset));
            let fields = fields.iter().map(|field| &field.bits);
            quote! {
                let mut bits = sid::Words::ZERO;
                #(bits = bits.with(#offsets, #fields as u64);)*
                State(bits)
            }
        }
    }
}

pub fn transition(context: &Context<'_>, position: usize, rule: &SymbolicHeap) -> TokenStream {
    let (layout, name) = (Layout(rule.arity), format_ident!("rule_{position}"));
    let parameters = (0..rule.calls.len()).map(parameter);
    let modules = rule.calls.iter().map(|call| &context.names.modules[PredicateId::at(call.predicate)]);
    let body = if rule.calls.is_empty() {
        state(layout, Summary(&compose(rule, std::iter::empty(), EVERYTHING)))
    } else {
        let (closure, packed) = (closure(context, rule), packed(layout));
        quote!(#closure #packed)
    };
    let text = docs::fenced(&context.system.show(rule));
    let doc = format!("The state of this rule, given those of its calls in order.\n\n{text}");
    quote! {
        #[doc = #doc]
        #[inline]
        #[must_use]
        pub const fn #name(#(#parameters: super::#modules::State),*) -> State {
            #body
        }
    }
}
