//! `sid!`, from its first stage to its last.

use crate::parse::tokens::Input;
use crate::typed::{self, parse::Parts, validate::Defaults};
use crate::{expand, report, validate};
use proc_macro2::TokenStream;
use sid_core::internal::syntax::Invocation;

/// `is_explorable` says that the methods of typed predicates can give `explore!` a fingerprint.
pub fn compile(input: TokenStream, is_explorable: bool) -> TokenStream {
    let mut errors = Vec::new();
    let names = typed::emit::names::Names::avoiding(input.clone());
    let Parts { untyped, blocks } = typed::parse::split(input, &mut errors);
    let (input, mut diagnostics) = (Input::new(untyped), Vec::new());
    let invocation = Invocation::parse(&mut input.cursor());
    let defaults = Defaults { allowed: invocation.allowed.clone(), work: invocation.work };

    let typed = blocks.iter().flat_map(|block| &block.predicates).map(|predicate| predicate.name.to_string());
    let validated = validate::validate(invocation, &Vec::from_iter(typed), &mut diagnostics);
    let mut code = expand::untyped::expand(&input, &validated, &mut diagnostics);
    let mut messages = report::report(&input, &validated.specification.includes, &diagnostics);
    messages.extend(errors.into_iter().map(report::rust_errors));
    for block in &blocks {
        let program = typed::validate::validate(block, &defaults, &mut messages);
        let plans = program
            .as_ref()
            .map(|program| program.methods().map(|id| typed::plan::plan(program, id, is_explorable)).collect());
        code.extend(typed::emit::emit(&input.krate, &names, block, plans));
    }
    quote::quote!(#messages #code)
}
