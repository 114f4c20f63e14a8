//! A [`Frame`](crate::automata::frame::Frame) on sets of bits. It takes in all that a state says of
//! single variables at once, but has no edges and no undo.

use super::effect::{Effect, Statuses};
use super::pairs::Pairs;
use super::set::Set;
use crate::automata::summary::{ALLOCATED, Block, DANGLING, EQUAL, Tracking, UNEQUAL, fact, header};
use crate::logic::system::{NULL, SymbolicHeap, Var};
use alloc::vec::Vec;

/// All of a frame that [`BitFrame::admits`] and [`BitFrame::are_alike`] read for effects on some variables.
#[derive(PartialEq, Eq)]
pub(super) struct View<S> {
    statuses: Statuses<S>,
    flags: u32,
}

/// What is definite about the variables of one rule.
#[derive(Default)]
pub(super) struct BitFrame<S> {
    /// Each of its sets has all of a class or none of it.
    statuses: Statuses<S>,
    /// The very variables that were given a cell.
    sources: S,
    /// Its closure gives the classes. Being null is a status, and joins none.
    equal: Pairs<S>,
    unequal: Pairs<S>,
    flags: u32,
}

impl<S: Set> BitFrame<S> {
    /// Forgets everything.
    #[inline]
    pub(super) fn reset(&mut self) {
        self.statuses = Statuses { null: S::only(NULL), ..Statuses::default() };
        (self.sources, self.flags) = (S::EMPTY, 0);
        self.equal.clear();
        self.unequal.clear();
    }

    /// The number of diagonals in its relations.
    #[inline(always)]
    pub(super) fn cost(&self) -> usize {
        self.equal.cost() + self.unequal.cost()
    }

    /// What it knows of the variables in `of`.
    #[inline(always)]
    pub(super) fn view(&self, of: S) -> View<S> {
        let Statuses { null, non_null, allocated } = self.statuses;
        let statuses = Statuses { null: null & of, non_null: non_null & of, allocated: allocated & of };
        View { statuses, flags: self.flags }
    }

    fn class(&self, variable: Var) -> S {
        self.equal.closure(S::only(variable))
    }

    /// False if what `effect` says of single variables contradicts the frame.
    #[inline(always)]
    pub(super) fn admits(&self, effect: &Effect<S>) -> bool {
        !self.statuses.clashes_with(&effect.statuses)
    }

    /// False if one of its equalities or disequalities does, which is slower to test.
    pub(super) fn admits_pairs(&self, effect: &Effect<S>) -> bool {
        let Statuses { null, non_null, allocated } = self.statuses;
        let may_equal = |variable: Var| {
            let (class, others) = (self.class(variable), effect.equal.partners(S::only(variable)));
            let are_both_allocated = class.meets(allocated) && others.meets(allocated & !class);
            !are_both_allocated && !self.unequal.partners(class).meets(self.equal.closure(others))
        };
        let may_differ = |variable: Var| !self.class(variable).meets(effect.unequal.partners(S::only(variable)));
        let constrained = allocated | self.equal.involved | self.unequal.involved;
        !effect.equal.partners(null).meets(non_null)
            && !effect.unequal.partners(null).meets(null)
            && (effect.equal.involved & constrained).members().all(may_equal)
            && (effect.unequal.involved & self.equal.involved).members().all(may_differ)
    }

    /// Whether adding either gives the same frame.
    #[inline(always)]
    pub(super) fn are_alike(&self, one: &Effect<S>, other: &Effect<S>) -> bool {
        self.statuses.union(&one.statuses) == self.statuses.union(&other.statuses)
            && self.flags | one.flags == self.flags | other.flags
            && (one.cost() + other.cost() == 0 || one.equal == other.equal && one.unequal == other.unequal)
    }

    /// Adds `effect`, and returns false on a contradiction, after which the frame is meaningless.
    /// One within a class is left for [`classes_are_consistent`](Self::classes_are_consistent).
    #[inline(always)]
    pub(super) fn add(&mut self, effect: &Effect<S>) -> bool {
        if self.sources.meets(effect.statuses.allocated) {
            return false;
        }
        self.sources |= effect.statuses.allocated;
        self.statuses = self.statuses.union(&effect.statuses);
        self.flags |= effect.flags;
        if self.cost() + effect.cost() > 0 {
            self.add_pairs(effect);
        }
        !self.statuses.null.meets(self.statuses.non_null)
    }

    /// Adds the pairs of `effect`, and takes the statuses along all pairs.
    fn add_pairs(&mut self, effect: &Effect<S>) {
        self.equal.extend(&effect.equal);
        self.unequal.extend(&effect.unequal);
        let Statuses { null, non_null, allocated } = &mut self.statuses;
        *null = self.equal.closure(*null);
        *non_null = self.equal.closure(*non_null | self.unequal.partners(*null));
        *allocated = self.equal.closure(*allocated);
    }

    /// Whether no class has two cells, or two variables that differ.
    #[inline]
    pub(super) fn classes_are_consistent(&self) -> bool {
        let suspects = (self.sources | self.unequal.involved) & self.equal.involved;
        suspects.members().all(|variable| {
            let class = self.class(variable);
            (class & self.sources).without_first().is_empty() && !self.unequal.partners(class).meets(class)
        })
    }

    /// Writes the summary of `rule`, word for word as a
    /// [`Projector`](crate::automata::project::Projector) does.
    pub(super) fn project(&self, rule: &SymbolicHeap, tracking: Tracking, out: &mut Vec<u32>) {
        let arity = rule.arity;
        let Statuses { null, non_null, allocated } = self.statuses;
        let (parameters, taken) = (S::below(arity + 1) & !S::only(NULL), null | allocated);
        let dangles = || S::below(rule.variables.len()).meets(!taken & !self.equal.closure(parameters));
        let flags = if tracking & DANGLING != 0 && dangles() { self.flags | DANGLING } else { self.flags };
        let blocks = Block::count(arity);
        out.clear();
        out.resize(1 + blocks, 0);
        out[0] = header(flags & tracking, arity);

        // A way from one parameter to another is one pair long, or leads through a variable in two.
        let maybe_equal = self.equal.partners(parameters | self.equal.crowded);
        let maybe_unequal = self.equal.closure(self.unequal.involved);
        let listed = if blocks == 0 { parameters } else { parameters & !null & (maybe_equal | maybe_unequal) };
        let mut carriers = parameters;
        for parameter in listed.members() {
            let class = self.class(parameter);
            let first = if class.meets(null) { NULL } else { class.first() };
            if first < parameter {
                out.push(fact(EQUAL, parameter, first));
                carriers &= !S::only(parameter);
            } else {
                if blocks == 0 && class.meets(non_null) {
                    out.push(fact(if class.meets(allocated) { ALLOCATED } else { UNEQUAL }, parameter, NULL));
                }
                let implied = if class.meets(allocated) { taken } else { null };
                let apart =
                    self.equal.closure(self.unequal.partners(class)) & carriers & S::below(parameter) & !implied;
                out.extend(apart.members().map(|other| fact(UNEQUAL, parameter, other)));
            }
        }
        for block in 0..blocks {
            let part = |set: S| ((set & carriers) >> (1 + block * Block::WIDTH)).low_bits();
            out[1 + block] = Block::new(part(taken), part(non_null)).0;
        }
    }
}
