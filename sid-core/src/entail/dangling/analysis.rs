//! Which existentials of the left side's rules can dangle, and what the right side compares them with.

use super::super::flow::{Disequalities, FORMULA, Flow, Place, meet};
use super::super::problem::Problem;
use crate::automaton::decide::find;
use crate::rewrite::{widened, with_comparison};
use sid_runtime::internal::support::make_set;
use sid_runtime::{Budget, Limit, Name, Property, SymbolicHeap, System, Var, Variable};

/// An existential of a rule that can dangle, and that the right side compares with something.
pub(super) struct Dangler {
    pub(super) variable: Var,
    pub(super) places: Vec<Place>,
    pub(super) opposite: Vec<Place>,
}

pub(in crate::entail) struct Analysis<'a> {
    pub(super) problem: &'a Problem,
    pub(super) flow: Flow<'a>,
    /// By scope of the flow.
    pub(super) danglers: Vec<Vec<Dangler>>,
    /// The left side's own variables that a dangling value is compared with.
    pub(super) keys: Vec<Var>,
    /// The pairs of keys, or of null and a key, that one dangling value is compared with.
    pub(super) key_pairs: Vec<[Var; 2]>,
    /// The places of the dangling values that other dangling values are compared with.
    pub(super) compared_data: Vec<Place>,
}

/// Whether some unfolding of `rule` has a model, but neither allocates `variable` nor makes it equal to a
/// free one.
fn can_dangle(system: &mut System, rule: &SymbolicHeap, variable: Var, budget: &mut Budget) -> Result<bool, Limit> {
    if rule.cells.iter().any(|cell| cell.source == variable) {
        return Ok(false);
    } else if !rule.calls.iter().any(|call| call.arguments.contains(&variable)) {
        return Ok(true);
    }
    let exposed = Variable::parameter(rule.arity + 1);
    let mut dangles = Property::SATISFIABLE & !Property::allocated(exposed);
    for position in 0..=rule.arity {
        dangles = dangles & !Property::equal(exposed, Variable::parameter(position));
    }
    let wide = widened(rule, &[Name::default()]);
    let predicate = system.define("", with_comparison(&wide, wide.arity, variable + 1, true));
    let example = find(system, predicate, &dangles, budget);
    system.definitions.pop();
    Ok(example?.is_some())
}

impl<'a> Analysis<'a> {
    /// `None` if no value that the right side compares dangles in a rule of the left.
    pub(in crate::entail) fn of(problem: &'a Problem, budget: &mut Budget) -> Result<Option<Self>, Limit> {
        if !problem.right_has_disequality {
            return Ok(None);
        }
        let (flow, (keys, key_pairs, compared_data)) = (Flow::of(&problem.system, &problem.left), Default::default());
        let mut this = Analysis { problem, flow, danglers: vec![Vec::new()], keys, key_pairs, compared_data };
        this.find_danglers(budget)?;
        if this.danglers.iter().all(Vec::is_empty) {
            return Ok(None);
        }
        this.find_keys(budget)?;
        let opposite: Vec<&[Place]> = this.danglers.iter().flatten().map(|dangler| &dangler.opposite[..]).collect();
        for Dangler { places, .. } in this.danglers.iter().flatten() {
            budget.spend(opposite.len() as u64)?;
            if opposite.iter().any(|opposite| meet(places, opposite)) {
                this.compared_data.extend_from_slice(places);
            }
        }
        make_set(&mut this.compared_data);
        Ok(Some(this))
    }

    fn find_danglers(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let disequalities = Disequalities::of(&self.problem.system, &self.problem.right);
        let mut system = self.problem.system.clone();
        for (number, scope) in self.flow.scopes.iter().enumerate().skip(1) {
            let (rule, mut danglers) = (scope.heap, Vec::new());
            for variable in rule.arity + 1..rule.variables.len() {
                budget.spend(rule.weight() + disequalities.weight())?;
                let places = self.places_in_cells(number, variable);
                let opposite = disequalities.opposite(&places);
                if !opposite.is_empty() && can_dangle(&mut system, rule, variable, budget)? {
                    danglers.push(Dangler { variable, places, opposite });
                }
            }
            self.danglers.push(danglers);
        }
        Ok(())
    }

    fn find_keys(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let variables = 0..self.problem.left.variables.len();
        for Dangler { opposite, .. } in self.danglers.iter().flatten() {
            let is_compared = |&variable: &Var| match variable {
                0 => self.flow.has_null_at(opposite),
                _ => meet(&self.places_of_key(variable), opposite),
            };
            let compared: Vec<Var> = variables.clone().filter(is_compared).collect();
            budget.spend((variables.len() + compared.len().pow(2)) as u64)?;
            for (at, &key) in compared.iter().enumerate().filter(|&(_, &key)| key != 0) {
                self.keys.push(key);
                self.key_pairs.extend(compared[..at].iter().map(|&earlier| [earlier, key]));
            }
        }
        make_set(&mut self.keys);
        make_set(&mut self.key_pairs);
        Ok(())
    }

    pub(super) fn places_in_cells(&self, scope: usize, variable: Var) -> Vec<Place> {
        self.flow.places(scope, variable).iter().copied().filter(Place::is_in_cell).collect()
    }

    pub(super) fn places_of_key(&self, key: Var) -> Vec<Place> {
        let mut places = self.places_in_cells(FORMULA, key);
        places.extend((key <= self.problem.left.arity).then_some(Place::Free(key)));
        places
    }

    /// Whether splits settle every comparison. They cannot name all values that other cells hold.
    pub(in crate::entail) fn is_settled_by_splits(&self) -> bool {
        !self.danglers.iter().flatten().flat_map(|dangler| &dangler.opposite).any(Place::is_in_cell)
    }
}
