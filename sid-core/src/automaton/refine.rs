//! The Refinement Theorem: a system whose unfoldings are those that an automaton accepts.

use super::{HeapAutomaton, Run, run};
use sid_runtime::internal::support::{Numbering, disambiguate};
use sid_runtime::{Budget, Definition, Limit, Name, System};
use std::collections::BinaryHeap;

/// A system whose first predicate has exactly the unfoldings of `predicate` that `automaton`
/// accepts, and the same name. Each other predicate stands for an original one in one state. Every
/// rule occurs in an accepted unfolding, so if there is none, the first predicate has no rules.
///
/// ```
/// use sid_core::{Budget, Document, Format, Property, refine};
///
/// let lists = Document::read("ls(x, y) <= emp : {x = y} | x -> u * ls(u, y)", Format::Harrsh).unwrap();
/// let empty = Property::SATISFIABLE & !Property::HAS_POINTS_TO;
/// let refined = refine(&lists.system, 0, &empty, &mut Budget::unlimited()).unwrap();
/// assert_eq!(refined.to_string(), "ls(x, y) <= emp : { x = y };\n");
/// ```
///
/// # Errors
/// If the budget runs out first.
///
/// # Panics
/// As [`find`](crate::find) does.
pub fn refine(
    system: &System,
    predicate: usize,
    automaton: &impl HeapAutomaton,
    budget: &mut Budget,
) -> Result<System, Limit> {
    let Run { tables, accepted } = run(system, predicate, automaton, true, budget)?;
    // A new predicate is an old one in one state, or the root in any accepted state.
    let mut wanted: Numbering<(usize, Option<usize>)> = Numbering::default();
    wanted.insert((predicate, if let [only] = accepted[..] { Some(only) } else { None }));
    let mut definitions = Vec::new();
    while let Some(&(original, state)) = wanted.keys().get(definitions.len()) {
        let (definition, table) = (&system.definitions[original], &tables.predicates[original]);
        let states = state.as_ref().map_or(accepted.as_slice(), std::slice::from_ref);
        let derivations = states.iter().flat_map(|&state| table.derivations(state));
        let derivations: BinaryHeap<_> =
            derivations.map(|derivation| (derivation.rule, &derivation.children)).collect();
        let mut rules = Vec::new();
        for (number, children) in derivations.into_sorted_vec() {
            let mut rule = definition.rules[number].clone();
            budget.spend(rule.weight())?;
            for (call, &child) in rule.calls.iter_mut().zip(children) {
                call.predicate = wanted.insert((call.predicate, Some(child as usize))).0;
            }
            rules.push(rule);
        }
        definitions.push(Definition::new(definition.name.clone(), definition.parameters.clone(), rules));
    }
    let mut names: Vec<Name> = definitions.iter().map(|definition| definition.name.clone()).collect();
    disambiguate(&mut names);
    definitions.iter_mut().zip(names).for_each(|(definition, name)| definition.name = name);
    Ok(System { definitions })
}
