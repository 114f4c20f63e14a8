//! The paper's own route to entailment: Algorithm 2, and well-determined systems.

use crate::automaton::{HeapAutomaton, decide::Example, decide::find, refine::refine};
use sid_runtime::internal::for_each_tuple;
use sid_runtime::internal::{automata::frame::Frame, support::disambiguate};
use sid_runtime::{Budget, Comparison, Definition, Limit, Name, Property, SymbolicHeap, System, Var};

/// The paper's Algorithm 2: a smallest satisfiable unfolding of `left` that `right` does not
/// accept, or `None` if there is none.
///
/// `right` stands for the whole right side, and must accept exactly the unfoldings that entail one
/// of its unfoldings. Then `None` proves the entailment. An unfolding refutes it if `left` is
/// determined, as [`well_determined`] makes it. [`entail`](crate::entail) needs no automaton.
///
/// # Errors
/// If the budget runs out first.
pub fn find_unentailed(
    system: &System,
    left: &SymbolicHeap,
    right: &impl HeapAutomaton,
    budget: &mut Budget,
) -> Result<Option<Example>, Limit> {
    let mut system = system.clone();
    let root = system.define("left", left.clone());
    find(&system, root, &Property::SATISFIABLE.intersection(right.complement()), budget)
}

/// Each way to say of each of `variables` which of `free`, if any, is the first that it equals.
fn cases(
    rule: &SymbolicHeap,
    variables: &[Var],
    free: &[Var],
    budget: &mut Budget,
) -> Result<Vec<SymbolicHeap>, Limit> {
    let mut cases = Vec::new();
    for_each_tuple(&vec![free.len() + 1; variables.len()], |firsts| {
        budget.spend(rule.weight())?;
        let mut case = rule.clone();
        for (&variable, &first) in variables.iter().zip(firsts) {
            let compared = free.iter().take(first + 1).enumerate();
            case.pure.extend(compared.map(|(at, &other)| Comparison::new(variable, other, at == first, rule.span)));
        }
        case.pure.retain(|atom| !(atom.equal && atom.left == atom.right));
        cases.extend(Frame::of(&case).map(|_| case));
        Ok::<(), Limit>(())
    })?;
    Ok(cases)
}

/// A system whose first predicate has the same models as `predicate`, and in whose unfoldings any
/// two variables are definitely equal or definitely unequal, payloads aside. All are satisfiable.
/// `None` if `predicate` is not established.
///
/// The parameters are passed down to every rule, where each existential is compared with them.
///
/// # Errors
/// If the budget runs out first.
///
/// # Panics
/// If the system has no such predicate.
pub fn well_determined(system: &System, predicate: usize, budget: &mut Budget) -> Result<Option<System>, Limit> {
    if find(system, predicate, &!Property::ESTABLISHED, budget)?.is_some() {
        return Ok(None);
    }
    let mut call = [system.call(predicate)];
    let (mut wider, [mut root]) = (crate::rewrite::restrict(system, &mut call), call);
    let passed = root.free().to_vec();
    for definition in &mut wider.definitions {
        let mut parameters: Vec<Name> = definition.parameters.iter().chain(&passed).cloned().collect();
        disambiguate(&mut parameters);
        let extra: Vec<Var> = (definition.arity() + 1..=parameters.len()).collect();
        let mut rules = Vec::new();
        for rule in &definition.rules {
            let mut wide = SymbolicHeap::emp(&parameters, rule.span);
            wide.calls = wide.absorb(rule, &(1..=rule.arity).collect::<Vec<_>>());
            wide.calls.iter_mut().for_each(|call| call.arguments.extend(&extra));
            disambiguate(&mut wide.variables);
            rules.extend(cases(
                &wide,
                &(wide.arity + 1..wide.variables.len()).collect::<Vec<_>>(),
                &[&[0], &extra[..]].concat(),
                budget,
            )?);
        }
        *definition = Definition::new(definition.name.clone(), parameters, rules);
    }
    let free: Vec<Var> = (0..=root.arity).collect();
    root.calls[0].arguments.extend(&free[1..]);
    let mut rules = cases(&root, &free[1..], &free, budget)?;
    rules.retain(|rule| rule.pure.iter().all(|atom| atom.right < atom.left));
    wider.definitions.push(Definition::new(system.definitions[predicate].name.clone(), passed, rules));
    refine(&wider, wider.definitions.len() - 1, &Property::SATISFIABLE, budget).map(Some)
}
