//! The left side over copies of its predicates in which every rule sees the keys, and is split.
//!
//! The parameters of a copy are the keys, then the last dangling value on the way down if data is
//! compared with data, and then those of the original that are not given null or a key.

use super::super::flow::{Place, meet};
use super::super::problem::Problem;
use super::analysis::Analysis;
use super::split::{Split, cases};
use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::Numbering;
use sid_runtime::{Budget, Call, Comparison, Definition, Limit, Name, SymbolicHeap, Var};

/// A predicate, and for each parameter the variable of the copy that takes its place: null or a key.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Use {
    predicate: usize,
    fixed: Vec<Option<Var>>,
}

struct Copier<'a> {
    analysis: &'a Analysis<'a>,
    /// Each has a copy, and they follow the originals in this order.
    uses: Numbering<Use>,
    /// The places of the parameters that all copies have, after that of null.
    shared: Vec<Vec<Place>>,
    /// What the left side says of the keys, as the copies number them.
    facts: Vec<Comparison>,
}

impl Copier<'_> {
    /// Makes `call` one of a copy. `keys` are the caller's variables for them.
    fn redirect(&mut self, call: &mut Call, keys: &[Var], last_value: Var) {
        let fixed = |&argument: &Var| [0].iter().chain(keys).position(|&key| key == argument);
        let fixed: Vec<Option<Var>> = call.arguments.iter().map(fixed).collect();
        let mut arguments = keys.to_vec();
        arguments.extend((!self.analysis.compared_data.is_empty()).then_some(last_value));
        arguments
            .extend(call.arguments.iter().zip(&fixed).filter(|(_, fixed)| fixed.is_none()).map(|(&given, _)| given));
        let (number, _) = self.uses.insert(Use { predicate: call.predicate, fixed });
        (call.predicate, call.arguments) = (self.analysis.problem.system.definitions.len() + number, arguments);
    }

    fn copy(&mut self, used: &Use, budget: &mut Budget) -> Result<Definition, Limit> {
        let analysis = self.analysis;
        let original = &analysis.problem.system.definitions[used.predicate];
        let (mut parameters, mut arguments) = (vec![Name::from("key"); self.shared.len() - 1], Vec::new());
        for (name, fixed) in original.parameters.iter().zip(&used.fixed) {
            parameters.extend(fixed.is_none().then(|| name.clone()));
            arguments.push(fixed.unwrap_or(parameters.len()));
        }
        let mut rules = Vec::new();
        budget.spend(analysis.flow.scopes.len() as u64)?;
        for (number, scope) in analysis.flow.scopes.iter().enumerate() {
            if scope.predicate == Some(used.predicate) {
                let mut rule = SymbolicHeap::emp(&parameters, scope.heap.span);
                rule.calls = rule.absorb(scope.heap, &arguments);
                rule.pure.extend_from_slice(&self.facts);
                let renamed: Vec<Var> =
                    [0].into_iter().chain(arguments.clone()).chain(rule.arity + 1..rule.variables.len()).collect();
                rules.extend(self.split(rule, number, &renamed, budget)?);
            }
        }
        Ok(Definition::new(original.name.clone(), parameters, rules))
    }

    /// The cases of a rule of a copy. It was made from a `scope` whose variables are `renamed`.
    fn split(
        &mut self,
        mut rule: SymbolicHeap,
        scope: usize,
        renamed: &[Var],
        budget: &mut Budget,
    ) -> Result<Vec<SymbolicHeap>, Limit> {
        let analysis = self.analysis;
        let (keys, danglers): (Vec<Var>, _) = ((1..=analysis.keys.len()).collect(), &analysis.danglers[scope]);
        let own_value = danglers.iter().find(|dangler| meet(&dangler.places, &analysis.compared_data));
        let last_value = own_value.map_or(keys.len() + 1, |dangler| renamed[dangler.variable]);
        rule.calls.iter_mut().for_each(|call| self.redirect(call, &keys, last_value));

        let mut places = self.shared.clone();
        let own = (0..renamed.len()).filter(|&variable| renamed[variable] >= self.shared.len());
        places.extend(own.map(|variable| analysis.places_in_cells(scope, variable)));
        let mut splits = Vec::new();
        for dangler in danglers {
            let is_opposite = |&other: &Var| match other {
                0 => analysis.flow.has_null_at(&dangler.opposite),
                _ => meet(&places[other], &dangler.opposite),
            };
            splits.push(Split {
                variable: renamed[dangler.variable],
                others: (0..places.len()).filter(is_opposite).collect(),
            });
        }
        // A parameter may be a caller's dangling value, which the caller could not compare with ours.
        splits.extend((keys.len() + 1..=rule.arity).map(|variable| Split { variable, others: Vec::new() }));
        cases(rule, &splits, budget)
    }
}

/// The problem of whether `left`, whose own facts are in `frame`, entails the right side.
pub(super) fn problem(
    analysis: &Analysis<'_>,
    left: &SymbolicHeap,
    frame: &Frame,
    budget: &mut Budget,
) -> Result<Problem, Limit> {
    let (keys, mut facts) = (&analysis.keys, Vec::new());
    for (position, &key) in (1..).zip(keys) {
        for (other, &earlier) in [0].iter().chain(keys).enumerate().take(position) {
            if frame.are_equal(key, earlier) || frame.are_unequal(key, earlier) {
                facts.push(Comparison::new(position, other, frame.are_equal(key, earlier), left.span));
            }
        }
    }
    let mut shared = vec![Vec::new()];
    shared.extend(keys.iter().map(|&key| analysis.places_of_key(key)));
    shared.extend((!analysis.compared_data.is_empty()).then(|| analysis.compared_data.clone()));
    let mut copier = Copier { analysis, uses: Numbering::default(), shared, facts };
    let mut left = left.clone();
    left.calls.iter_mut().for_each(|call| copier.redirect(call, keys, 0));
    let mut system = analysis.problem.system.clone();
    let originals = system.definitions.len();
    while let Some(used) = copier.uses.keys().get(system.definitions.len() - originals).cloned() {
        system.definitions.push(copier.copy(&used, budget)?);
    }
    let mut problem = Problem::new(&system, &left, &analysis.problem.right);
    problem.keys = keys.clone();
    Ok(problem)
}
