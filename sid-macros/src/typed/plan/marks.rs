//! Where the fast pass can elide the marks of one location type, by the shape of the rules alone.

use super::groups::Groups;
use super::model::Marks;
use super::projection::project;
use crate::typed::validate::program::{
    Action, Comparison, LocationId, Operand, Program, Rule, VariableId, actions, calls,
};
use sid_core::internal::plan::{BackLinks, PredicateId, back_links, runs_to_null};

/// Whether each lap of a cycle would repeat the first exactly. Brent's method goes round more than once,
/// and the user's expressions must not run on anything that a walk with marks would not come to.
fn repeats_itself(program: &Program<'_>, groups: &Groups, location: LocationId) -> bool {
    let sources = |id: PredicateId| -> Vec<VariableId> {
        let cells = actions(&program.predicates[id].rules).into_iter();
        let sources = cells.filter_map(|action| if let Action::Cell(cell) = action { Some(cell.source) } else { None });
        sources.filter(|&source| program.location_of(source) == location).collect()
    };
    let [id] = Vec::from_iter(groups.reached().filter(|&id| !sources(id).is_empty()))[..] else { return false };
    let (predicate, roots) = (&program.predicates[id], sources(id));
    let is_steady = |rule: &Rule| {
        let mut passed = calls(&rule.steps)
            .filter(|call| call.callee == id)
            .flat_map(|call| call.inputs.iter().zip(&predicate.inputs));
        // A second key may lead to the same node.
        let is_blind = |action: &Action| {
            matches!(
                action,
                Action::Cell(_)
                    | Action::Compare(Comparison { subject: Operand::Variable(..), other: Operand::Null, .. })
            )
        };
        let mut others = rule.steps.iter().filter(|step| !is_blind(&step.action));
        let reads_key =
            program.locations[location].key.is_some() && others.any(|step| step.action.reads().contains(&roots[0]));
        !reads_key && passed.all(|(value, &input)| input == roots[0] || value.variable() == Some(input))
    };
    groups.members[id] == [id]
        && roots.iter().all(|&root| root == roots[0])
        && predicate.inputs.iter().all(|&input| program.variables[input].is_location())
        && predicate.rules.iter().all(is_steady)
}

/// The marks, and the proof if it is by back links. `spends` says that further laps would cost budget, and
/// `has_set` that the pass builds a set of the nodes anyway.
pub fn elide(
    program: &Program<'_>,
    (method, groups): (PredicateId, &Groups),
    location: LocationId,
    (spends, has_set): (bool, bool),
) -> (Marks, Option<BackLinks>) {
    if program.locations[location].is_shared {
        return (Marks::Shared, None);
    }
    let Some(system) = project(program, method, location) else { return (Marks::Each, None) };
    let is_key = program.locations[location].key.is_some();
    // Keys may turn out to be no indices, and the set would then be built twice.
    match back_links(&system, method).filter(|_| !(is_key && has_set)) {
        Some(proof) if is_key => (Marks::BackIndices, Some(proof)),
        Some(proof) => (if proof.watches_first { Marks::BackLinksFromFirst } else { Marks::BackLinks }, Some(proof)),
        None if !spends && runs_to_null(&system, method) && repeats_itself(program, groups, location) => {
            (Marks::Thread, None)
        }
        None => (Marks::Each, None),
    }
}
