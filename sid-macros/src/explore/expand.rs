//! The code of `explore!`: a closure in which the user's `let`s are ordinary ones, so that types are inferred
//! as in any function, and a description of the block from which programs are printed.

use super::describe;
use super::parse::{Block, parse};
use super::picks::{self, Picks};
use super::variables::{self, Variable};
use crate::parse::text::text;
use crate::report::rust_errors;
use crate::typed::emit::names::{Names, located};
use crate::typed::parse::depth;
use crate::typed::validate::macros::words;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr, spanned::Spanned};

/// The statement that adds a variable to the fingerprint.
fn feed(Names { sid, run, .. }: &Names, Variable { name, .. }: &Variable) -> TokenStream {
    quote!((&&&#sid::Probe(&#name)).__sid_feed(#run.fingerprint());)
}

/// The statements that leak the variables, but for some that are gone.
fn leak(Names { sid, .. }: &Names, variables: &[Variable], is_gone: impl Fn(&Variable) -> bool) -> TokenStream {
    let names =
        variables.iter().rev().filter(|variable| variable.remains && !is_gone(variable)).map(|variable| &variable.name);
    quote!(#(#sid::leak(#names);)* return;)
}

/// The code that tries a step. It borrows the variables, so that a panic drops none, but for those that it replaces.
fn attempt(names: &Names, variables: &[Variable], step: &Expr, code: &TokenStream) -> TokenStream {
    let Names { sid, run, results, .. } = names;
    let declined = matches!(step, Expr::If(it) if it.else_branch.is_none()).then(|| quote!(else { #run.decline() }));
    let code = quote!(#sid::discard(#code #declined););
    let replaced = Vec::from_iter(variables.iter().filter(|it| it.is_replaced_by(step)).map(|variable| &variable.name));
    if replaced.is_empty() {
        return quote!(#run.attempt(|#run| { #code }););
    }
    let leak = leak(names, variables, |variable| variable.is_replaced_by(step));
    quote! {
        let #sid::Some(#results) = #run.attempt(|#run| { #(let mut #replaced = #replaced; #sid::discard(&#replaced);)* #code (#(#replaced,)*) }) else {
            #run.abandon();
            #leak
        };
        (#(#replaced,)*) = #results;
    }
}

fn check(names: &Names, block: &Block, variables: &[Variable]) -> TokenStream {
    let Names { sid, run, .. } = names;
    let invariants = block.invariants.iter().enumerate().map(|(number, invariant)| {
        let (mut sid, span) = (sid.clone(), invariant.span());
        sid.set_span(span);
        let check = quote_spanned!(located(span)=> || #invariant);
        quote_spanned!(span=> #sid::Run::invariant(#run, #number, #check);)
    });
    let feeds = variables.iter().filter(|variable| variable.is_used).map(|variable| feed(names, variable));
    let observed =
        block.observed.iter().map(|value| quote_spanned!(located(value.span())=> #sid::Run::observe(#run, &(#value));));
    quote!(#run.check(|#run| { #(#invariants)* if #run.is_hashing() { #(#feeds)* #(#observed)* } });)
}

fn expand(names: &Names, block: &Block, unused_name: &str, errors: &mut Vec<Error>) -> TokenStream {
    let (Names { sid, run, .. }, variables) = (names, variables::of(block));
    let inferred: Vec<&Variable> = variables.iter().filter(|variable| variable.is_inferred).collect();
    for pick in block.invariants.iter().chain(&block.observed).filter_map(|it| picks::find(it.to_token_stream())) {
        errors.push(Error::new(
            pick.span(),
            "`pick!` can stand only in a step or a `let`\nhelp: pick the value in a `let`, and use that variable here",
        ));
    }
    let mut picks = Picks { names, all: Vec::new(), errors, step: None };
    let (mut lets, mut let_texts) = (TokenStream::new(), Vec::new());
    for (position, local) in block.lets.iter().enumerate() {
        let code = picks.read(local);
        let_texts.push(picks.written(&code));
        lets.extend(code.running);
        lets.extend(variables.iter().filter(|it| it.origin == position && !it.is_used).map(|it| feed(names, it)));
    }
    lets.extend(
        inferred.iter().enumerate().map(|(number, Variable { name, .. })| quote!(#run.declare(#number, &#name);)),
    );
    let (mut arms, mut steps) = (TokenStream::new(), Vec::new());
    for (number, step) in block.steps.iter().enumerate() {
        picks.step = Some(number);
        let code = picks.read(step);
        let (text, attempt) = (picks.written(&code), attempt(names, &variables, step, &code.running));
        let passes = inferred
            .iter()
            .enumerate()
            .filter_map(|(variable, it)| it.passed_by(step).map(|count| quote!((#variable, #count))));
        steps.push(quote!(#sid::Step { code: #text, passes: &[#(#passes),*] }));
        arms.extend(quote!(#sid::Action::Step(#number) => { #attempt }));
    }
    let (check, leak) = (check(names, block, &variables), leak(names, &variables, |_| false));
    let limit = block.limit.map_or(quote!(#sid::None), |steps| quote!(#sid::Some(#steps)));
    let (invariants, observations) =
        (block.invariants.iter().map(text), block.observed.iter().map(|value| format!("let _ = &({});", text(value))));
    let picks = picks.all.iter().map(|pick| describe::pick(&picks, pick));
    quote! {
        #sid::explore(
            &#sid::Block {
                limit: #limit,
                lets: &[#(#let_texts),*],
                steps: &[#(#steps),*],
                invariants: &[#(#invariants),*],
                observations: &[#(#observations),*],
                picks: &[#(#picks),*],
                unused_name: #unused_name,
            },
            &mut |#run: &mut #sid::Run| {
                #lets
                loop {
                    match #run.proceed() {
                        #arms
                        #sid::Action::Check => { #check }
                        #sid::Action::Leak => { #leak }
                        _ => return,
                    }
                }
            },
        )
    }
}

/// `input` has the path of the `sid` crate in brackets, and then the block.
pub fn compile(input: TokenStream) -> TokenStream {
    let (names, mut errors, mut tokens) = (Names::avoiding(input.clone()), Vec::new(), input.into_iter());
    let krate = if let Some(proc_macro2::TokenTree::Group(path)) = tokens.next() { path.stream() } else { quote!(sid) };
    let (sid, tokens): (_, TokenStream) = (&names.sid, tokens.collect());
    let (taken, mut unused_name) =
        (Vec::from_iter(words(tokens.clone()).iter().map(ToString::to_string)), String::from("picked"));
    while taken.iter().any(|word| word.starts_with(&unused_name)) {
        unused_name.push('_');
    }
    errors.extend(depth::limit(&tokens).err());
    let block = if errors.is_empty() { parse(tokens, &mut errors) } else { Block::default() };
    let code = expand(&names, &block, &unused_name, &mut errors);
    let (messages, code) = match errors.is_empty() {
        true => (quote!(), code),
        false => (errors.into_iter().map(rust_errors).collect(), quote!(#sid::refused())),
    };
    quote!({
        use #krate::__private::explore::{self as #sid, probes::*};
        #messages
        #code
    })
}
