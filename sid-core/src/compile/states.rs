//! The full state tables of those predicates that have small ones, and questions that use them
//! where they exist.

use crate::automaton::decide::{Example, find};
use sid_runtime::internal::automata::fixpoint::{Extent, fixpoint};
use sid_runtime::internal::automata::summary::EVERYTHING;
use sid_runtime::internal::automata::table::{StateTable, Tables};
use sid_runtime::internal::support::{reachable, reversed};
use sid_runtime::{Budget, Limit, Property, System};

/// The work allowed for each attempt at the tables, besides [`STEPS_PER_ATOM`].
const STEPS: u64 = 200_000;
const STEPS_PER_ATOM: u64 = 50;
/// Each attempt but the first leaves out the predicate on which the one before got stuck.
const ATTEMPTS: usize = 3;

/// All states of as many predicates as little work allows.
#[derive(Clone, Debug)]
pub struct States {
    tables: Tables,
    /// By predicate. All that a complete predicate calls is complete.
    is_complete: Vec<bool>,
}

impl States {
    /// The states of `system`. They are a shortcut, so their work is not taken from any budget.
    pub fn of(system: &System) -> States {
        let (count, callers) = (system.definitions.len(), reversed(&system.call_graph()));
        let atoms: u64 =
            system.definitions.iter().flat_map(|definition| &definition.rules).map(|rule| rule.weight()).sum();
        let mut is_complete = vec![true; count];
        for _ in 0..ATTEMPTS {
            let roots: Vec<usize> = (0..count).filter(|&predicate| is_complete[predicate]).collect();
            match fixpoint(
                system,
                &roots,
                EVERYTHING,
                Extent::States,
                &mut Budget::steps(STEPS + STEPS_PER_ATOM * atoms),
            ) {
                Ok(tables) => return States { tables, is_complete },
                Err(stopped) => {
                    reachable(&callers, [stopped.predicate]).into_iter().for_each(|caller| is_complete[caller] = false)
                }
            }
        }
        States { tables: Tables::new(system, vec![false; count]), is_complete: vec![false; count] }
    }

    /// The states of a predicate, with everything tracked, if they are known.
    pub fn table(&self, predicate: usize) -> Option<&StateTable> {
        self.is_complete[predicate].then(|| &self.tables.predicates[predicate])
    }

    /// A smallest unfolding with the property.
    pub fn find(
        &self,
        system: &System,
        predicate: usize,
        property: &Property,
        budget: &mut Budget,
    ) -> Result<Option<Example>, Limit> {
        let Some(table) = self.table(predicate) else { return find(system, predicate, property, budget) };
        let Some(state) = (0..table.count()).find(|&state| property.holds(table.summary(state))) else {
            return Ok(None);
        };
        budget.spend(table.size(state).min(1 << 20))?;
        Ok(Some(Example::of(system, &self.tables, predicate, state)))
    }

    /// Whether some unfolding has the property.
    pub fn exists(
        &self,
        system: &System,
        predicate: usize,
        property: &Property,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        match self.table(predicate) {
            Some(table) => Ok((0..table.count()).any(|state| property.holds(table.summary(state)))),
            None => {
                Ok(fixpoint(system, &[predicate], property.tracking(), Extent::Any(property), budget)?.found.is_some())
            }
        }
    }

    /// Whether some satisfiable unfolding begins with the rule.
    pub fn is_live(&self, system: &System, predicate: usize, rule: usize, budget: &mut Budget) -> Result<bool, Limit> {
        match self.table(predicate) {
            Some(table) => Ok(table.live_rules[rule]),
            None => {
                crate::automaton::decide::is_satisfiable(system, &system.definitions[predicate].rules[rule], budget)
            }
        }
    }
}
