//! The rustdoc of a predicate's module.

use super::Context;
use sid_core::Property;
use sid_core::internal::plan::{Id, PredicateId};
use sid_core::internal::runtime::search::{BASE_STEPS, STEPS_PER_CELL};
use sid_core::internal::{Lint, whole_heap_properties};

/// A block in which `text` is only text, whatever it contains.
pub fn fenced(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let text: String =
        text.chars()
            .map(|c| {
                if c != '\n' && (c.is_control() || c.escape_debug().len() > 2) {
                    char::REPLACEMENT_CHARACTER
                } else {
                    c
                }
            })
            .collect();
    format!("{fence}text\n{text}\n{fence}")
}

/// What the build has shown of every satisfiable unfolding.
fn proven(context: &Context<'_>, predicate: PredicateId) -> Vec<String> {
    let (settings, names) = (context.settings(predicate), &context.names.parameters[predicate]);
    let table = context.validated.states.table(predicate.index());
    let holds = |property: &Property| match table {
        Some(table) => table.satisfiable().all(|(_, state)| property.holds(state)),
        None => *property == Property::ESTABLISHED && !settings.attributes.allowed.contains(&Lint::Unestablished),
    };
    let whole = whole_heap_properties().into_iter().skip(1).map(|(_, property)| property).filter(holds);
    let mut proven = Vec::new();
    for property in whole.chain(settings.required.iter().map(|(property, _)| property.clone())) {
        let text = format!("`{}`", property.describe(&|variable| names[variable - 1].to_string()));
        proven.extend((!proven.contains(&text)).then_some(text));
    }
    proven
}

pub fn module(context: &Context<'_>, predicate: PredicateId) -> String {
    let (system, entry) = (context.system, &context.plan.entries[predicate]);
    let mut text = String::new();
    if context.settings(predicate).attributes.docs.is_empty() {
        let (name, parameters) = (&context.names.exports[predicate], &context.names.parameters[predicate]);
        let parameters: Vec<String> = parameters.iter().map(ToString::to_string).collect();
        text += &format!("The predicate `{name}({})`.\n", parameters.join(", "));
    }
    text += &format!("\n# Rules\n{}\n", fenced(&system.show_definition(&system[predicate], "")));
    let proven = proven(context, predicate);
    if context.validated.states.table(predicate.index()).is_some_and(|table| table.satisfiable().next().is_none()) {
        text += "\n# Properties\nNo unfolding is satisfiable.\n";
    } else if !proven.is_empty() {
        text += &format!("\n# Properties\nEvery satisfiable unfolding is proven to be: {}.\n", proven.join(", "));
    }
    let budget = context.settings(predicate).attributes.budget;
    let budget = budget.map_or(format!("{BASE_STEPS} steps and {STEPS_PER_CELL} more for each cell"), |steps| {
        format!("{steps} steps")
    });
    let search = format!(
        "The search is complete, and at worst exponential in the size of the heap. After {budget}, it reports the check as undecided."
    );
    text + "\n# Cost of a check\n"
        + &match (entry.procedure, entry.searched) {
            (_, None) => {
                "Linear: generated code visits each cell once, with a mark for it and an explicit stack.".into()
            }
            (None, _) => format!("Search: no test on known values picks the rule. {search}"),
            (_, Some(searched)) => {
                format!(
                    "Mixed: generated code checks what it can in linear time, and leaves calls of `{}` to a search. {search}",
                    context.names.exports[searched]
                )
            }
        }
}

#[test]
fn no_name_can_close_its_block() {
    assert_eq!(fenced("a\n```\n<b>\r"), "````text\na\n```\n<b>\u{fffd}\n````");
}
