//! The static tables from which the search and `Formula` work.

use super::{Context, list};
use sid_core::internal::States;
use sid_core::internal::runtime::support::{reachable, reversed};
use sid_core::{SymbolicHeap, System};

/// The most states of a predicate that are compiled in.
const MOST_STATES: usize = 128;

/// For each predicate, whether its states and those of all that it calls are compiled in.
pub fn tabulated(system: &System, states: &States) -> Vec<bool> {
    let mut is_tabulated = vec![true; system.definitions.len()];
    let large = (0..is_tabulated.len())
        .filter(|&predicate| states.table(predicate).is_none_or(|table| table.count() > MOST_STATES));
    reachable(&reversed(&system.call_graph()), large).into_iter().for_each(|predicate| is_tabulated[predicate] = false);
    is_tabulated
}

fn rule(context: &Context<'_>, rule: &SymbolicHeap) -> String {
    let cells = rule.cells.iter().map(|cell| {
        let fields =
            list(cell.fields.iter().map(|field| field.map_or("PAYLOAD".into(), |variable| variable.to_string())));
        match &cell.record {
            Some(record) => format!("Record({}, {}, &[{fields}])", context.records.number(record), cell.source),
            None => format!("Cell({}, &[{fields}])", cell.source),
        }
    });
    let calls = rule.calls.iter().map(|call| format!("Call({}, &{:?})", call.predicate, call.arguments));
    let pure = rule
        .pure
        .iter()
        .map(|atom| format!("{}({}, {})", if atom.equal { "Equal" } else { "Unequal" }, atom.left, atom.right));
    let existentials: Vec<&str> = rule.variables[rule.arity + 1..].iter().map(|name| name.text.as_str()).collect();
    format!("(&{existentials:?}, &[{}])", list(cells.chain(calls).chain(pure)))
}

pub fn predicate(context: &Context<'_>, predicate: usize) -> String {
    let definition = &context.system.definitions[predicate];
    let parameters: Vec<&str> = definition.parameters.iter().map(|name| name.text.as_str()).collect();
    let states = context.table(predicate).map_or("None".into(), |table| {
        let row = |state| {
            format!("(&{:?}, {}, &{:?})", table.summary(state).0, table.first_step(state).0, table.first_step(state).1)
        };
        format!("Some(&[{}])", list((0..table.count()).map(row)))
    });
    format!(
        "sid::PredicateRow {{ name: {:?}, parameters: &{parameters:?}, rules: &[{}], states: {states}, budget: {:?} }}",
        definition.name.text,
        list(definition.rules.iter().map(|body| rule(context, body))),
        context.settings[predicate].attributes.budget,
    )
}

impl Context<'_> {
    /// The predicate's states, if they are compiled in.
    pub(super) fn table(&self, predicate: usize) -> Option<&sid_core::internal::runtime::automata::table::StateTable> {
        self.validated.states.table(predicate).filter(|_| self.is_tabulated[predicate])
    }
}
