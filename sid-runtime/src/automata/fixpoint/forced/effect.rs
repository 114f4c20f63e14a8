//! What a state says about the variables of a rule that calls it, with sets of them as bits.

use super::pairs::Pairs;
use super::set::Set;
use crate::automata::frame::instantiate;
use crate::automata::summary::{ALLOCATED, Block, EQUAL, POINTS_TO, Summary, unpack};
use crate::logic::system::{NULL, SymbolicHeap, Var};
use alloc::vec::Vec;

/// What is known of single variables.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Statuses<S> {
    pub(super) null: S,
    pub(super) non_null: S,
    /// A subset of `non_null`.
    pub(super) allocated: S,
}

impl<S: Set> Statuses<S> {
    /// Whether the two cannot hold of separate heaps.
    #[inline(always)]
    pub(super) fn clashes_with(&self, other: &Statuses<S>) -> bool {
        let clashes = (self.null & other.non_null) | (self.non_null & other.null) | (self.allocated & other.allocated);
        !clashes.is_empty()
    }

    #[inline(always)]
    pub(super) fn union(&self, other: &Statuses<S>) -> Statuses<S> {
        Statuses {
            null: self.null | other.null,
            non_null: self.non_null | other.non_null,
            allocated: self.allocated | other.allocated,
        }
    }

    /// Adds cells. Two at one variable are a contradiction, which is noted as `null != null`.
    #[inline(always)]
    fn allocate(&mut self, sources: S) {
        if self.allocated.meets(sources) {
            self.non_null |= S::only(NULL);
        }
        self.non_null |= sources;
        self.allocated |= sources;
    }
}

/// Parameters of one block whose arguments are consecutive variables, so that one shift moves them all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    block: usize,
    offset: usize,
    /// As many low bits as it has parameters.
    mask: u16,
    first_variable: Var,
}

impl Run {
    /// The runs that make up `arguments`, as far as summaries have blocks for them.
    pub(super) fn all_of(arguments: &[Var]) -> Vec<Run> {
        let mut runs = Vec::new();
        for (block, arguments) in arguments.chunks(Block::WIDTH).enumerate().take(Block::count(arguments.len())) {
            let mut offset = 0;
            for run in arguments.chunk_by(|&variable, &next| variable + 1 == next) {
                runs.push(Run { block, offset, mask: u16::MAX >> (Block::WIDTH - run.len()), first_variable: run[0] });
                offset += run.len();
            }
        }
        runs
    }

    #[inline(always)]
    fn variables<S: Set>(&self, parameters: u16) -> S {
        S::from(parameters >> self.offset & self.mask) << self.first_variable
    }
}

/// Facts about the variables of a rule.
#[derive(Default)]
pub(super) struct Effect<S> {
    pub(super) statuses: Statuses<S>,
    pub(super) equal: Pairs<S>,
    pub(super) unequal: Pairs<S>,
    pub(super) flags: u32,
}

impl<S: Set> Effect<S> {
    /// What the cells and comparisons of `rule` say.
    pub(super) fn of_atoms(rule: &SymbolicHeap) -> Effect<S> {
        let mut effect = Effect::default();
        for cell in &rule.cells {
            effect.flags = POINTS_TO;
            effect.statuses.allocate(S::only(cell.source));
        }
        rule.pure.iter().for_each(|atom| effect.compare(atom.left, atom.right, atom.equal));
        effect
    }

    /// The number of diagonals in its relations.
    #[inline(always)]
    pub(super) fn cost(&self) -> usize {
        self.equal.cost() + self.unequal.cost()
    }

    fn compare(&mut self, left: Var, right: Var, equal: bool) {
        let (lower, upper) = (left.min(right), left.max(right));
        match equal {
            true if lower == upper => {}
            false if lower == upper => self.statuses.non_null |= S::only(NULL),
            true if lower == NULL => self.statuses.null |= S::only(upper),
            false if lower == NULL => self.statuses.non_null |= S::only(upper),
            true => self.equal.insert(lower, upper),
            false => self.unequal.insert(lower, upper),
        }
    }

    /// Becomes what a satisfiable summary without edges says of `arguments`, which `runs` make up.
    #[inline]
    pub(super) fn load(&mut self, summary: Summary<'_>, arguments: &[Var], runs: &[Run]) {
        let (blocks, listed) = summary.parts();
        let mut statuses = Statuses::default();
        for run in runs {
            let block = Block(blocks[run.block]);
            let (taken, non_null): (S, S) = (run.variables(block.taken()), run.variables(block.non_null()));
            statuses.null |= taken & !non_null;
            statuses.non_null |= non_null;
            statuses.allocate(taken & non_null);
        }
        (self.statuses, self.flags) = (statuses, summary.flags());
        self.equal.clear();
        self.unequal.clear();
        for &fact in listed {
            match instantiate(unpack(fact), arguments) {
                (ALLOCATED, source, _) => self.statuses.allocate(S::only(source)),
                (kind, left, right) => self.compare(left, right, kind == EQUAL),
            }
        }
    }
}
