//! The state of an unfolding in its working form: a word of flags, then a canonical list of facts.
//!
//! Facts speak of parameters by position, with 0 for `null`. Only the first parameter of each class
//! of equal ones carries facts, and what allocation implies is left out, so a summary stays linear
//! in the arity where the bit matrix of [`layout`](super::layout) is quadratic.

/// The unfolding has no model. Such a summary has no facts, and no flag but [`POINTS_TO`].
pub const UNSATISFIABLE: u32 = 1;
/// Some existential is neither allocated nor equal to a free variable.
pub const DANGLING: u32 = 1 << 1;
/// Some existential cannot be reached from a free variable.
pub const GARBAGE: u32 = 1 << 2;
/// Some variable reaches itself.
pub const CYCLIC: u32 = 1 << 3;
/// The unfolding has a points-to atom.
pub const POINTS_TO: u32 = 1 << 4;

/// What a computation keeps track of beyond equalities, disequalities and allocation: any of the
/// flags, and [`REACHABILITY`].
pub type Tracking = u32;
/// Track which parameters reach which.
pub const REACHABILITY: Tracking = 1 << 5;
/// The tracking that needs the edges of the heap.
pub const NEEDS_EDGES: Tracking = REACHABILITY | GARBAGE | CYCLIC;
/// Track all there is.
pub const EVERYTHING: Tracking = (1 << 6) - 1;

/// The first parameter equals the second, which is the first of its class.
pub const EQUAL: u32 = 0;
/// The two parameters differ.
pub const UNEQUAL: u32 = 1;
/// The first parameter is allocated.
pub const ALLOCATED: u32 = 2;
/// The first parameter reaches the second.
pub const REACHES: u32 = 3;
/// The first parameter equals (second is 0) or is reached from (second is 1) a free variable that
/// the summary leaves out. Only the keys of a join's memo have this fact.
pub const ANCHORED: u32 = 4;

/// The most parameters that a summary can speak of.
pub const MAX_POSITION: usize = (1 << 14) - 1;

/// Packs a fact.
#[inline(always)]
pub const fn fact(kind: u32, first: usize, second: usize) -> u32 {
    kind << 28 | (first as u32) << 14 | second as u32
}

/// A fact's kind and its two positions.
#[inline(always)]
pub const fn unpack(fact: u32) -> (u32, usize, usize) {
    (fact >> 28, (fact >> 14) as usize & MAX_POSITION, fact as usize & MAX_POSITION)
}

/// Answers what is definite in a summary.
#[derive(Clone, Copy, Debug)]
pub struct Summary<'a>(pub &'a [u32]);

impl Summary<'_> {
    /// Whether any of these flags is set.
    #[inline]
    pub fn has(self, flags: u32) -> bool {
        self.0[0] & flags != 0
    }

    fn lists(self, kind: u32, first: usize, second: usize) -> bool {
        self.0[1..].contains(&fact(kind, first, second))
    }

    /// The first position that is equal to `position`.
    pub fn class(self, position: usize) -> usize {
        let wanted = fact(EQUAL, position, 0);
        let found = self.0[1..].iter().find(|&&fact| fact >> 14 == wanted >> 14);
        found.map_or(position, |&fact| unpack(fact).2)
    }

    /// Whether the parameter is definitely allocated.
    pub fn allocated(self, position: usize) -> bool {
        self.has(UNSATISFIABLE) || self.lists(ALLOCATED, self.class(position), 0)
    }

    /// Whether the parameters are definitely equal.
    pub fn equal(self, left: usize, right: usize) -> bool {
        self.has(UNSATISFIABLE) || self.class(left) == self.class(right)
    }

    /// Whether the parameters are definitely unequal.
    pub fn unequal(self, left: usize, right: usize) -> bool {
        let (left, right) = (self.class(left), self.class(right));
        let taken = |class| class == 0 || self.lists(ALLOCATED, class, 0);
        self.has(UNSATISFIABLE)
            || left != right && (taken(left) && taken(right) || self.lists(UNEQUAL, left.max(right), left.min(right)))
    }

    /// Whether `from` definitely reaches `to` in one step or more.
    pub fn reaches(self, from: usize, to: usize) -> bool {
        self.has(UNSATISFIABLE) || self.lists(REACHES, self.class(from), self.class(to))
    }
}
