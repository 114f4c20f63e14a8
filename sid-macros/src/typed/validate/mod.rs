//! From the syntax of an `impl` block to a checked program.

mod automata;
mod errors;
mod flow;
mod infer;
mod lower;
pub mod macros;
pub mod mentions;
pub mod pattern;
pub mod program;
mod schedule;
mod scope;
mod skeleton;

pub use automata::{Defaults, is_check};

use crate::report;
use crate::typed::parse::syntax::{Block, Parameter};
use errors::Errors;
use lower::Lowering;
use proc_macro2::{Span, TokenStream};
use program::{Action, Kind, Predicate, Program, Rule, VariableId};
use scope::Scope;
use sid_core::internal::plan::{ById, Id, PredicateId};
use std::collections::BTreeSet;
use syn::{Ident, ext::IdentExt};

/// The program, unless the block has errors that leave none. All messages go to `messages`.
pub fn validate<'a>(block: &'a Block, defaults: &Defaults, messages: &mut TokenStream) -> Option<Program<'a>> {
    if block.is_broken {
        return None;
    }
    let locations = block.locations.iter().collect();
    let (predicates, variables, comparisons) = Default::default();
    let mut program = Program { block, locations, predicates, variables, comparisons };
    let mut errors = Errors::default();
    refuse_repeats(block.locations.iter().map(|location| &location.name), "location type", &mut errors);
    refuse_repeats(block.predicates.iter().map(|predicate| &predicate.name), "predicate", &mut errors);
    lower_all(Lowering { program: &mut program, errors: &mut errors, mentions: ById::default() });
    if errors.count() == 0 {
        infer::location_types(&mut program, &mut errors);
    }
    if errors.count() > 0 {
        messages.extend(errors.messages());
        return None;
    }
    for predicate in PredicateId::range(block.predicates.len()) {
        drop_shadowed_rules(&mut program.predicates[predicate].rules, messages);
    }
    flow::followed(&mut program);
    automata::check(&mut program, defaults, messages);
    Some(program)
}

fn refuse_repeats<'a>(names: impl Iterator<Item = &'a Ident>, what: &str, errors: &mut Errors) {
    let mut seen = BTreeSet::new();
    for name in names.filter(|name| !seen.insert(name.unraw())) {
        let help =
            if what == "predicate" { "give all its rules in one definition, separated by `|`" } else { "rename one" };
        errors.add(name, format!("the {what} `{name}` is defined twice"), help);
    }
}

fn parameters(lowering: &mut Lowering<'_, '_>, scope: &mut Scope, list: &[Parameter]) -> Vec<VariableId> {
    let mut declare = |Parameter { name, ty }: &Parameter| {
        let location = lowering.program.block.location_named_by(ty).map(Id::at);
        let kind =
            location.map_or_else(|| Kind::Data(Some(Box::new(ty.clone()))), |location| Kind::Location(Some(location)));
        lowering.declare(scope, name, kind)
    };
    list.iter().map(&mut declare).collect()
}

fn lower_all(mut lowering: Lowering<'_, '_>) {
    let mut scopes: ById<PredicateId, Scope> = ById::default();
    for syntax in &lowering.program.block.predicates {
        let mut scope = Scope::default();
        let [inputs, outputs] =
            [&syntax.inputs, &syntax.outputs].map(|list| parameters(&mut lowering, &mut scope, list));
        let caller = lowering.variable(&Ident::new("caller", Span::call_site()), false, Kind::Place);
        lowering.program.predicates.push(Predicate {
            syntax,
            inputs,
            outputs,
            caller,
            rules: Vec::new(),
            budget: None,
        });
        scopes.push(scope);
    }
    for (id, scope) in scopes.iter() {
        let Predicate { syntax, inputs, outputs, .. } = &lowering.program.predicates[id];
        let (syntax, known, outputs) = (*syntax, inputs.iter().copied().collect(), outputs.clone());
        for rule in &syntax.rules {
            let first = lowering.mentions.iter().count();
            let Some(lowered) = lowering.rule(rule, scope, &known, &[]) else { continue };
            lowering.refuse_unused(first, rule, &lowered);
            for &output in outputs.iter().filter(|output| !lowered.known.contains(output)) {
                let name = &lowering.program.variables[output].name;
                let help =
                    format!("add the condition `{name} = …`, or name it in a pattern or after the `;` of a call");
                lowering.errors.add(
                    &rule.tokens,
                    format!("this rule does not give the output `{name}` a value"),
                    &help,
                );
            }
            lowering.program.predicates[id].rules.push(lowered.rule);
        }
    }
}

/// Warns of the rules after one that is always chosen, and drops them.
fn drop_shadowed_rules(rules: &mut Vec<Rule>, messages: &mut TokenStream) {
    if let Some(total) = rules.iter().position(|rule| rule.guard == 0) {
        let text = "this rule is never tried: the one before it has no cell, and no condition that can be tested before its calls";
        for shadowed in rules.split_off(total + 1).iter().take(1) {
            messages.extend(report::warning("dead_rule", syn::spanned::Spanned::span(&shadowed.tokens), text));
        }
    }
    for step in rules.iter_mut().flat_map(|rule| &mut rule.steps) {
        if let Action::For(repetition) = &mut step.action {
            let tried = repetition.rules.iter().position(|rule| rule.guard == 0).map_or(usize::MAX, |total| total + 1);
            repetition.collected.iter_mut().for_each(|collected| collected.inner.truncate(tried));
            drop_shadowed_rules(&mut repetition.rules, messages);
        }
    }
}
