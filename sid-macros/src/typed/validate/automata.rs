//! The checks that the heap automata make on the skeleton, and the attributes that steer them.

use super::program::Program;
use super::skeleton::{self, Computed};
use crate::parse::tokens::Input;
use crate::report;
use crate::validate::{budget_of, explain_limits, with_remedy};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sid_core::Diagnostic;
use sid_core::internal::plan::{Id, PredicateId};
use sid_core::internal::syntax::{Attributes, Draft, Invocation, Item};
use sid_core::internal::{Lint, Specification, States, Verdict};
use syn::{Attribute, Ident, Token, punctuated::Punctuated};

/// What the inner attributes of the invocation say.
pub struct Defaults {
    pub allowed: Vec<Lint>,
    pub work: u64,
}

/// Whether an attribute is about this macro's checks. The others are Rust's.
pub fn is_check(attribute: &Attribute) -> bool {
    let is_ours = |name: &Ident| Lint::ALL.iter().any(|lint| name == lint.name());
    let allows_ours = || {
        let names = attribute.parse_args_with(Punctuated::<Ident, Token![,]>::parse_terminated);
        names.is_ok_and(|names| names.iter().any(is_ours))
    };
    let path = attribute.path();
    path.is_ident("require") || path.is_ident("budget") || path.is_ident("allow") && allows_ours()
}

/// The attributes of each predicate, those of the block included.
fn attributes(program: &Program<'_>, places: &mut Input, diagnostics: &mut Vec<Diagnostic>) -> Vec<Attributes> {
    let mut read = |written: Vec<&Attribute>| {
        let mut invocation = Invocation::default();
        let attributes = invocation.attributes(&mut places.append(quote!(#(#written)*)));
        diagnostics.extend(invocation.errors);
        attributes.map_err(|error| diagnostics.push(error)).unwrap_or_default()
    };
    let common = read(program.block.attributes.iter().filter(|attribute| is_check(attribute)).collect());
    let mut all = Vec::new();
    for predicate in &program.block.predicates {
        // What is not ours goes on the method, so without one it is an error.
        let is_read = |attribute: &&Attribute| predicate.method.is_none() || is_check(attribute);
        let mut own = read(predicate.attributes.iter().filter(is_read).collect());
        own.allowed.extend(&common.allowed);
        own.required.extend(common.required.iter().cloned());
        own.budget = own.budget.or(common.budget);
        all.push(own);
    }
    all
}

/// The findings on one skeleton, whose predicates past those with `attributes` are loops.
fn analyse(drafts: Vec<Draft>, attributes: &[Attributes], allowed: Vec<Lint>, work: u64) -> Vec<Diagnostic> {
    let of_loop = Attributes { allowed: Lint::ALL.to_vec(), ..Attributes::default() };
    let attributes = attributes.iter().cloned().chain(std::iter::repeat(of_loop));
    let items = attributes.zip(drafts.into_iter().map(Item::Predicate)).collect();
    let (invocation, mut budget) = (Invocation { items, allowed, ..Invocation::default() }, budget_of(work));
    let mut specification = Specification::elaborate(invocation, &mut |_| Err(String::new()), &mut budget);
    let mut diagnostics = std::mem::take(&mut specification.errors);
    let findings = sid_core::internal::check(&specification, &States::of(&specification.system), &mut budget);
    for mut finding in findings.into_iter().filter(|finding| !finding.is_repeat) {
        if let Verdict::Refuted | Verdict::Failed(Lint::Unestablished) = finding.verdict {
            let note = "this is the skeleton, the rules without their data, which might rule the counterexample out";
            finding.diagnostic.notes.push(note.into());
            let help = match finding.verdict {
                Verdict::Refuted => "change the rules, or weaken the requirement",
                _ => "follow the link with a call, compare it with another location, or write `_` in its place",
            };
            finding.diagnostic.help = Some(help.into());
        }
        diagnostics.push(with_remedy(finding, &specification));
    }
    explain_limits(&mut diagnostics, work);
    diagnostics
}

pub fn check(program: &mut Program<'_>, defaults: &Defaults, messages: &mut TokenStream) {
    let (mut places, mut diagnostics) = (Input::default(), Vec::new());
    let attributes = attributes(program, &mut places, &mut diagnostics);
    let lints_only = Vec::from_iter(attributes.iter().map(|it| Attributes { required: Vec::new(), ..it.clone() }));
    let mut allowed = defaults.allowed.clone();
    if program.locations.iter().any(|(_, location)| location.is_shared) {
        let sharing = skeleton::build(program, &mut places, Computed::Sharing);
        diagnostics.extend(analyse(
            sharing.drafts,
            &lints_only,
            [&allowed[..], &[Lint::Unestablished]].concat(),
            defaults.work,
        ));
        allowed.extend([Lint::Unsatisfiable, Lint::DeadRule]);
    }
    let allowing = |more: &[Lint]| [&allowed, more].concat();
    let exact = skeleton::build(program, &mut places, Computed::Unknown);
    if exact.has_computed {
        diagnostics.extend(analyse(exact.drafts, &attributes, allowing(&[Lint::Unestablished]), defaults.work));
        let given = skeleton::build(program, &mut places, Computed::Given);
        diagnostics.extend(analyse(
            given.drafts,
            &lints_only,
            allowing(&[Lint::Unsatisfiable, Lint::DeadRule]),
            defaults.work,
        ));
    } else {
        diagnostics.extend(analyse(exact.drafts, &attributes, allowing(&[]), defaults.work));
    }
    messages.extend(report::report(&places, &[], &diagnostics));

    let is_called = program.call_graph().called_from(program.methods());
    for (id, attributes) in PredicateId::range(attributes.len()).zip(&attributes) {
        program.predicates[id].budget = attributes.budget;
        let name = &program.block.predicates[id.index()].name;
        if !is_called[id] && ![&defaults.allowed, &attributes.allowed].iter().any(|it| it.contains(&Lint::DeadRule)) {
            let text = format!("no method calls `{}`; write `fn` before it to make it one", name.to_token_stream());
            messages.extend(report::warning("unused_predicate", name.span(), &text));
        }
    }
}
