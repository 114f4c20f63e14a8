//! Random models of an unfolding, and damage to them.

use crate::brute_force::Cells;
use crate::facts::Facts;
use crate::rules::Rule;
use fastrand::Rng;

/// A heap, and values for the parameters.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    /// The heap.
    pub cells: Cells,
    /// By parameter.
    pub arguments: Vec<u64>,
}

impl Instance {
    /// A model of `unfolding` in which some variables are equal by chance, if it has a model.
    pub fn of(unfolding: &Rule, random: &mut Rng) -> Option<Instance> {
        let mut facts = Some(Facts::of(unfolding)).filter(|facts| facts.is_satisfiable)?;
        for _ in 0..random.usize(..=2 * unfolding.variables) {
            let merged = facts.assuming_equal(random.usize(..unfolding.variables), random.usize(..unfolding.variables));
            if merged.is_satisfiable {
                facts = merged;
            }
        }
        let value = |variable: usize| facts.class[variable] as u64;
        let cell = |(source, fields): &(usize, Vec<Option<usize>>)| {
            let field = |field: &Option<usize>| value(field.unwrap_or_else(|| random.usize(..unfolding.variables)));
            (value(*source), fields.iter().map(field).collect())
        };
        let cells = unfolding.cells.iter().map(cell).collect();
        Some(Instance { cells, arguments: (1..=unfolding.arity).map(value).collect() })
    }

    /// The same after one random edit, which may or may not leave it a model.
    #[must_use]
    pub fn damaged(&self, random: &mut Rng) -> Instance {
        let unused =
            self.cells.keys().chain(self.cells.values().flatten()).chain(&self.arguments).max().map_or(1, |v| v + 1);
        let values: Vec<u64> = self.cells.keys().chain(&self.arguments).copied().chain([0, unused]).collect();
        let (mut damaged, at, value) =
            (self.clone(), values[random.usize(..values.len())], values[random.usize(..values.len())]);
        match (random.usize(..10), damaged.cells.get_mut(&at)) {
            (0..5, Some(fields)) if !fields.is_empty() => {
                let field = random.usize(..fields.len());
                fields[field] = value;
            }
            (5, Some(fields)) => fields.reverse(),
            (6, Some(fields)) => fields.push(value),
            (7, Some(_)) => _ = damaged.cells.remove(&at),
            (..9, _) if !self.arguments.is_empty() => damaged.arguments[random.usize(..self.arguments.len())] = value,
            _ => _ = damaged.cells.insert(unused, vec![at, value]),
        }
        damaged
    }
}
