//! Symmetric relations on a rule's variables, as the diagonals of their matrix that are not empty.
//! Rules mostly pass parameters on in order, and then any number of pairs is one diagonal.

use super::set::Set;
use crate::logic::system::Var;
use alloc::vec::Vec;

/// Pairs of variables whose numbers lie equally far apart, so that one shift takes each to its partner.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Diagonal<S> {
    /// The lower variable of each pair.
    lower: S,
    distance: usize,
}

#[derive(Default, PartialEq, Eq)]
pub(super) struct Pairs<S> {
    diagonals: Vec<Diagonal<S>>,
    /// The variables that are in a pair.
    pub(super) involved: S,
    /// All that are in several, and perhaps more of them.
    pub(super) crowded: S,
}

impl<S: Set> Pairs<S> {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.diagonals.clear();
        (self.involved, self.crowded) = (S::EMPTY, S::EMPTY);
    }

    /// The number of diagonals, which is what an operation costs.
    #[inline(always)]
    pub(super) fn cost(&self) -> usize {
        self.diagonals.len()
    }

    pub(super) fn insert(&mut self, lower: Var, upper: Var) {
        self.merge(Diagonal { lower: S::only(lower), distance: upper - lower });
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, other: &Self) {
        other.diagonals.iter().for_each(|&diagonal| self.merge(diagonal));
    }

    #[inline(always)]
    fn merge(&mut self, new: Diagonal<S>) {
        let upper = new.lower << new.distance;
        self.crowded |= (new.lower & upper) | (self.involved & (new.lower | upper));
        self.involved |= new.lower | upper;
        match self.diagonals.iter_mut().find(|old| old.distance == new.distance) {
            Some(old) => old.lower |= new.lower,
            None => self.diagonals.push(new),
        }
    }

    /// All that is paired with a member of `set`.
    #[inline(always)]
    pub(super) fn partners(&self, set: S) -> S {
        let mut partners = S::EMPTY;
        for &Diagonal { lower, distance } in &self.diagonals {
            partners |= ((set & lower) << distance) | ((set >> distance) & lower);
        }
        partners
    }

    /// `set` with all that a chain of pairs leads to.
    #[inline(always)]
    pub(super) fn closure(&self, mut set: S) -> S {
        let mut unexplored = set & self.involved;
        while !unexplored.is_empty() {
            let new = self.partners(unexplored) & !set;
            set |= new;
            unexplored = new & self.crowded;
        }
        set
    }
}
