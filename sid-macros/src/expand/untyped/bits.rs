//! The types that hold the bits of a state, and literals of them.

use crate::expand::number;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sid_core::internal::runtime::automata::layout::Layout;
use sid_core::internal::runtime::automata::summary::Summary;
use syn::LitInt;

/// The type that holds a layout's bits.
#[derive(Clone, Copy)]
pub enum Bits {
    Integer { width: usize },
    Words { count: usize },
}

pub fn binary(value: impl Into<u128>) -> LitInt {
    LitInt::new(&format!("{:#b}", value.into()), Span::call_site())
}

fn hexadecimal(value: impl Into<u128>) -> LitInt {
    LitInt::new(&format!("{:#x}", value.into()), Span::call_site())
}

impl Bits {
    pub fn of(layout: Layout) -> Bits {
        match layout.bits() {
            bits @ ..=128 => Bits::Integer { width: bits.next_power_of_two() },
            bits => Bits::Words { count: bits.div_ceil(64) },
        }
    }

    /// The value with these words, lowest first.
    pub fn literal(self, words: &[u64]) -> TokenStream {
        match self {
            Bits::Integer { .. } => {
                hexadecimal(words.iter().rev().fold(0, |high, &word| high << 64 | u128::from(word))).into_token_stream()
            }
            Bits::Words { .. } => {
                let words = words.iter().copied().map(hexadecimal);
                quote!(sid::Words([#(#words),*]))
            }
        }
    }

    /// The value with just this bit.
    pub fn single(self, bit: usize) -> TokenStream {
        match self {
            Bits::Integer { .. } => hexadecimal(1_u128 << bit).into_token_stream(),
            Bits::Words { .. } => {
                let bit = number(bit);
                quote!(sid::Words::ZERO.with(#bit, 1))
            }
        }
    }
}

/// The type's name.
impl ToTokens for Bits {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match *self {
            Bits::Integer { width } => format_ident!("u{width}").to_tokens(tokens),
            Bits::Words { count } => {
                let count = number(count);
                tokens.extend(quote!(sid::Words<#count>));
            }
        }
    }
}

/// The `State` with this summary.
pub fn state(layout: Layout, summary: Summary<'_>) -> TokenStream {
    let bits = Bits::of(layout).literal(&layout.encode(summary));
    quote!(State(#bits))
}
