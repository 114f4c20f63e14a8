//! What is definite in an unfolding, read straight off its atoms.

use crate::rules::Rule;

/// An unfolding, with its variables sorted into classes of equal ones.
#[derive(Clone, Debug)]
pub struct Facts {
    unfolding: Rule,
    /// For each variable, the least one that it equals.
    pub class: Vec<usize>,
    /// Whether it has a model.
    pub is_satisfiable: bool,
}

impl Facts {
    /// The facts of the cells and comparisons of `unfolding`.
    pub fn of(unfolding: &Rule) -> Facts {
        let mut class: Vec<usize> = (0..unfolding.variables).collect();
        for &(left, right, _) in unfolding.pure.iter().filter(|atom| atom.2) {
            let (kept, merged) = (class[left].min(class[right]), class[left].max(class[right]));
            class.iter_mut().filter(|class| **class == merged).for_each(|class| *class = kept);
        }
        let sources: Vec<usize> = unfolding.cells.iter().map(|(source, _)| class[*source]).collect();
        let is_satisfiable =
            sources.iter().enumerate().all(|(at, source)| *source != 0 && !sources[..at].contains(source))
                && unfolding.pure.iter().all(|&(left, right, equal)| equal || class[left] != class[right]);
        Facts { unfolding: unfolding.clone(), class, is_satisfiable }
    }

    /// The facts with one more equality.
    pub fn assuming_equal(&self, left: usize, right: usize) -> Facts {
        let mut unfolding = self.unfolding.clone();
        unfolding.pure.push((left, right, true));
        Facts::of(&unfolding)
    }

    /// Whether the variables are equal in all models.
    pub fn equal(&self, left: usize, right: usize) -> bool {
        !self.is_satisfiable || self.class[left] == self.class[right]
    }

    /// Whether they differ in all models.
    pub fn unequal(&self, left: usize, right: usize) -> bool {
        !self.assuming_equal(left, right).is_satisfiable
    }

    /// Whether the variable has a cell in all models.
    pub fn allocated(&self, variable: usize) -> bool {
        !self.is_satisfiable || self.unfolding.cells.iter().any(|(source, _)| self.equal(*source, variable))
    }

    /// The classes that lie one step or more from `from`.
    fn successors(&self, from: usize) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![self.class[from]]);
        while let Some(class) = pending.pop() {
            for (_, fields) in self.unfolding.cells.iter().filter(|(source, _)| self.class[*source] == class) {
                for target in fields.iter().flatten().map(|&field| self.class[field]) {
                    if !found.contains(&target) {
                        found.push(target);
                        pending.push(target);
                    }
                }
            }
        }
        found
    }

    /// Whether `from` reaches `to` in all models, in one step or more.
    pub fn reaches(&self, from: usize, to: usize) -> bool {
        !self.is_satisfiable || self.successors(from).contains(&self.class[to])
    }

    fn is_free(&self, variable: usize) -> bool {
        self.class[variable] <= self.unfolding.arity
    }

    /// Whether every variable is allocated or equal to a free one.
    pub fn established(&self) -> bool {
        (0..self.class.len()).all(|variable| self.is_free(variable) || self.allocated(variable))
    }

    /// Whether every variable is equal to, or reachable from, a free one.
    pub fn garbage_free(&self) -> bool {
        let reached: Vec<usize> = (0..=self.unfolding.arity).flat_map(|free| self.successors(free)).collect();
        !self.is_satisfiable || self.class.iter().all(|&class| self.is_free(class) || reached.contains(&class))
    }

    /// Whether no variable reaches itself, or there is no model.
    pub fn acyclic(&self) -> bool {
        !self.is_satisfiable || self.unfolding.cells.iter().all(|&(source, _)| !self.reaches(source, source))
    }

    /// Whether there is a points-to atom.
    pub fn has_points_to(&self) -> bool {
        !self.unfolding.cells.is_empty()
    }
}
