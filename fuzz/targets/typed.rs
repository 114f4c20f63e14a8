//! All stages of `sid!` on an `impl` block. Whatever it is given, it must write well-formed Rust.
#![no_main]

extern crate proc_macro;

// A procedural macro cannot be linked, so its source is compiled in.
#[path = "../../sid-macros/src"]
#[allow(dead_code, reason = "the other macros are not fuzzed")]
mod macros {
    pub mod expand;
    pub mod parse;
    pub mod report;
    pub mod specification;
    pub mod typed;
    pub mod validate;
}

use macros::{expand, parse, report, typed, validate};
use proc_macro2::TokenStream;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(input) = format!("[sid] #![limit(work = 20000)] impl {text}").parse::<TokenStream>() else { return };
    // Items outside the block may include files.
    if text.contains("include") {
        return;
    }
    let code = macros::specification::compile(input, true);
    if let Err(error) = syn::parse2::<syn::File>(code.clone()) {
        panic!("{error}: {code}");
    }
});
