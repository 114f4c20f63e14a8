//! `sid!`, from its first stage to its last.

use crate::parse::{self, tokens::Input, typed::Parts};
use crate::validate::{self, typed::Defaults};
use crate::{expand, report};
use proc_macro2::TokenStream;
use sid_core::internal::syntax::Invocation;

pub fn compile(input: TokenStream) -> TokenStream {
    let mut errors = Vec::new();
    let Parts { untyped, blocks } = parse::typed::split(input, &mut errors);
    let (input, mut diagnostics) = (Input::new(untyped), Vec::new());
    let invocation = Invocation::parse(&mut input.cursor());
    let defaults = Defaults { allowed: invocation.allowed.clone(), work: invocation.work };

    let typed = blocks.iter().flat_map(|block| &block.predicates).map(|predicate| predicate.name.to_string());
    let validated = validate::validate(invocation, &Vec::from_iter(typed), &mut diagnostics);
    let mut code = expand::untyped::expand(&input, &validated, &mut diagnostics);
    let mut messages = report::report(&input, &validated.specification.includes, &diagnostics);
    messages.extend(errors.into_iter().map(report::rust_errors));
    for block in &blocks {
        let program = validate::typed::validate(block, &defaults, &mut messages);
        code.extend(expand::typed::expand(&input.krate, block, program.as_ref()));
    }
    quote::quote!(#messages #code)
}
