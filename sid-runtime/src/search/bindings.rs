//! The search's unknowns: what they are bound to and what they must differ from, with undo.

use alloc::vec::Vec;

pub(super) const NONE: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

/// A value and the link that it was read from, or an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) id: u32,
    /// A position in `Cells::links`, or [`NONE`] for `null` and for guesses.
    pub(super) origin: u32,
}

impl Term {
    pub(super) const NULL: Term = Term { id: 0, origin: NONE };
    /// A rule's variable that has not been met yet.
    pub(super) const UNSET: Term = Term { id: NONE, origin: UNKNOWN };

    #[inline(always)]
    pub(super) fn is_value(self) -> bool {
        self.origin != UNKNOWN
    }

    #[inline(always)]
    pub(super) fn is_null(self) -> bool {
        self.is_value() && self.id == 0
    }

    #[inline(always)]
    pub(super) fn same(self, other: Term) -> bool {
        self.id == other.id && self.is_value() == other.is_value()
    }
}

#[derive(Clone, Copy)]
struct Unknown {
    /// Itself while it is unbound.
    bound: Term,
    /// The first of a linked list in `exclusions`.
    excluded: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint([u32; 3]);

/// There are infinitely many values, so unknowns that stay unbound can always be told apart.
#[derive(Default)]
pub(super) struct Bindings {
    unknowns: Vec<Unknown>,
    exclusions: Vec<(Term, u32)>,
    trail: Vec<(u32, Unknown)>,
}

impl Bindings {
    pub(super) fn fresh(&mut self) -> Term {
        let term = Term { id: self.unknowns.len() as u32, origin: UNKNOWN };
        self.unknowns.push(Unknown { bound: term, excluded: NONE });
        term
    }

    #[inline(always)]
    pub(super) fn resolve(&self, mut term: Term) -> Term {
        while !term.is_value() && !self.unknowns[term.id as usize].bound.same(term) {
            term = self.unknowns[term.id as usize].bound;
        }
        term
    }

    /// What an unbound unknown must differ from.
    pub(super) fn excluded(&self, unknown: Term) -> impl Iterator<Item = Term> {
        let entry = |at: u32| self.exclusions.get(at as usize);
        core::iter::successors(entry(self.unknowns[unknown.id as usize].excluded), move |&&(_, next)| entry(next))
            .map(|&(term, _)| self.resolve(term))
    }

    fn change(&mut self, unknown: Term) -> &mut Unknown {
        self.trail.push((unknown.id, self.unknowns[unknown.id as usize]));
        &mut self.unknowns[unknown.id as usize]
    }

    fn exclude(&mut self, unknown: Term, other: Term) {
        if !unknown.is_value() {
            let entry = self.exclusions.len() as u32;
            let next = core::mem::replace(&mut self.change(unknown).excluded, entry);
            self.exclusions.push((other, next));
        }
    }

    #[inline]
    pub(super) fn equate(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left.same(right) || left.is_value() && right.is_value() {
            return left.same(right);
        }
        // The younger unknown is bound to the older, which keeps chains short.
        let left_goes = right.is_value() || !left.is_value() && left.id > right.id;
        let (unknown, to) = if left_goes { (left, right) } else { (right, left) };
        let mut entry = self.unknowns[unknown.id as usize].excluded;
        while let Some(&(other, next)) = self.exclusions.get(entry as usize) {
            if self.resolve(other).same(to) {
                return false;
            }
            self.exclude(to, other);
            entry = next;
        }
        self.change(unknown).bound = to;
        true
    }

    #[inline]
    pub(super) fn separate(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        self.exclude(left, right);
        self.exclude(right, left);
        !left.same(right)
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint([self.unknowns.len() as u32, self.exclusions.len() as u32, self.trail.len() as u32])
    }

    pub(super) fn roll_back(&mut self, Checkpoint([unknowns, exclusions, trail]): Checkpoint) {
        for (unknown, before) in self.trail.drain(trail as usize..).rev() {
            self.unknowns[unknown as usize] = before;
        }
        self.unknowns.truncate(unknowns as usize);
        self.exclusions.truncate(exclusions as usize);
    }
}
