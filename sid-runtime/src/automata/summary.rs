//! The state of an unfolding in its working form, which is a canonical list of words:
//!
//! | Words | Hold |
//! |---|---|
//! | the first | the flags and, in its upper half, the number of blocks |
//! | a `Block` for every 16 parameters | which are null, which are not, and which are allocated |
//! | the others | one fact each |
//!
//! A summary of fewer than 8 parameters has no blocks and lists all its facts, which is as short and
//! quicker to read.
//!
//! Facts speak of parameters by position, with 0 for `null`. Only the first parameter of each class
//! of equal ones carries facts, and what allocation implies is left out, so a summary stays linear
//! in the arity where the bit matrix of [`layout`](super::layout) is quadratic.

use alloc::vec::Vec;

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

/// A kind of fact, and the two positions or variables that it is about.
pub type Fact = (u32, usize, usize);

/// Packs a fact.
#[inline(always)]
pub(super) const fn fact(kind: u32, first: usize, second: usize) -> u32 {
    kind << 28 | (first as u32) << 14 | second as u32
}

/// A fact's kind and its two positions.
#[inline(always)]
pub(super) const fn unpack(fact: u32) -> Fact {
    (fact >> 28, (fact >> 14) as usize & MAX_POSITION, fact as usize & MAX_POSITION)
}

/// The first word of a summary.
#[inline(always)]
pub(super) const fn header(flags: u32, arity: usize) -> u32 {
    flags | (Block::count(arity) as u32) << 16
}

/// What is known of each of 16 parameters alone, as two sets. The lower half has those that are
/// null or allocated, and the upper half those that are not null.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block(pub(super) u32);

impl Block {
    pub(super) const WIDTH: usize = 16;

    /// The number of blocks in a summary of so many parameters.
    #[inline(always)]
    pub(super) const fn count(arity: usize) -> usize {
        if arity < Block::WIDTH / 2 { 0 } else { arity.div_ceil(Block::WIDTH) }
    }

    #[inline(always)]
    pub(super) const fn new(taken: u16, non_null: u16) -> Block {
        Block(taken as u32 | (non_null as u32) << Block::WIDTH)
    }

    /// The block whose parameter at `offset` is [`EQUAL`] to null, [`UNEQUAL`] to it or [`ALLOCATED`].
    #[inline(always)]
    pub(super) const fn only(kind: u32, offset: usize) -> Block {
        Block(Block::new((kind != UNEQUAL) as u16, (kind != EQUAL) as u16).0 << offset)
    }

    #[inline(always)]
    pub(super) const fn taken(self) -> u16 {
        self.0 as u16
    }

    #[inline(always)]
    pub(super) const fn non_null(self) -> u16 {
        (self.0 >> Block::WIDTH) as u16
    }

    /// Which of the three kinds of fact holds at `offset`, given that one does.
    #[inline(always)]
    const fn kind(self, offset: usize) -> u32 {
        match (self.taken() >> offset & 1, self.non_null() >> offset & 1) {
            (_, 0) => EQUAL,
            (0, _) => UNEQUAL,
            _ => ALLOCATED,
        }
    }
}

/// Answers what is definite in a summary.
#[derive(Clone, Copy, Debug)]
pub struct Summary<'a>(pub &'a [u32]);

impl<'a> Summary<'a> {
    /// The flags.
    #[inline(always)]
    pub fn flags(self) -> u32 {
        self.0[0] & EVERYTHING
    }

    /// Whether any of these flags is set.
    #[inline(always)]
    pub fn has(self, flags: u32) -> bool {
        self.flags() & flags != 0
    }

    #[inline(always)]
    pub(super) fn has_blocks(self) -> bool {
        self.0[0] >> 16 != 0
    }

    /// The place of the first listed fact, after the header and the blocks.
    #[inline(always)]
    pub(super) fn list_start(self) -> usize {
        1 + (self.0[0] >> 16) as usize
    }

    /// The words of the blocks, and those of the listed facts.
    #[inline(always)]
    pub(super) fn parts(self) -> (&'a [u32], &'a [u32]) {
        self.0[1..].split_at(self.list_start() - 1)
    }

    /// About the number of its facts, which is what it costs to apply.
    #[inline(always)]
    pub(super) fn weight(self) -> u64 {
        (self.0.len() + (self.list_start() - 1) * Block::WIDTH / 2) as u64
    }

    /// Whether every fact passes `test`.
    pub fn all(self, mut test: impl FnMut(Fact) -> bool) -> bool {
        self.all_in_blocks(&mut test) && self.parts().1.iter().all(|&fact| test(unpack(fact)))
    }

    /// Whether every fact in its blocks passes `test`.
    #[inline]
    pub(super) fn all_in_blocks(self, mut test: impl FnMut(Fact) -> bool) -> bool {
        for (number, &word) in self.parts().0.iter().enumerate() {
            let block = Block(word);
            let mut known = block.taken() | block.non_null();
            while known != 0 {
                let offset = known.trailing_zeros() as usize;
                if !test((block.kind(offset), number * Block::WIDTH + offset + 1, 0)) {
                    return false;
                }
                known &= known - 1;
            }
        }
        true
    }

    /// The facts.
    pub fn facts(self) -> Vec<Fact> {
        let mut facts = Vec::new();
        self.all(|fact| {
            facts.push(fact);
            true
        });
        facts
    }

    fn lists(self, kind: u32, first: usize, second: usize) -> bool {
        self.parts().1.contains(&fact(kind, first, second))
    }

    /// The fact about a position alone, if there is one. That about `null` is [`EQUAL`].
    fn status(self, position: usize) -> Option<u32> {
        let Some(at) = position.checked_sub(1) else { return Some(EQUAL) };
        let (blocks, listed) = self.parts();
        if blocks.is_empty() {
            let is_status = |&(kind, first, second): &Fact| kind <= ALLOCATED && first == position && second == 0;
            return listed.iter().map(|&fact| unpack(fact)).find(is_status).map(|(kind, ..)| kind);
        }
        let (block, offset) = (Block(*blocks.get(at / Block::WIDTH)?), at % Block::WIDTH);
        ((block.taken() | block.non_null()) >> offset & 1 == 1).then(|| block.kind(offset))
    }

    /// The first position that is equal to `position`.
    pub fn class(self, position: usize) -> usize {
        let (blocks, listed) = self.parts();
        if !blocks.is_empty() && self.status(position) == Some(EQUAL) {
            return 0;
        }
        let wanted = fact(EQUAL, position, 0);
        let found = listed.iter().find(|&&fact| fact >> 14 == wanted >> 14);
        found.map_or(position, |&fact| unpack(fact).2)
    }

    /// Whether the parameter is definitely allocated.
    pub fn allocated(self, position: usize) -> bool {
        self.has(UNSATISFIABLE) || self.status(self.class(position)) == Some(ALLOCATED)
    }

    /// Whether the parameters are definitely equal.
    pub fn equal(self, left: usize, right: usize) -> bool {
        self.has(UNSATISFIABLE) || self.class(left) == self.class(right)
    }

    /// Whether the parameters are definitely unequal.
    pub fn unequal(self, left: usize, right: usize) -> bool {
        let (left, right) = (self.class(left), self.class(right));
        let (later, earlier) = (left.max(right), left.min(right));
        let differ = || match (self.status(later), self.status(earlier)) {
            (status, Some(EQUAL)) => status.is_some(),
            (Some(ALLOCATED), Some(ALLOCATED)) => true,
            _ => self.lists(UNEQUAL, later, earlier),
        };
        self.has(UNSATISFIABLE) || left != right && differ()
    }

    /// Whether `from` definitely reaches `to` in one step or more.
    pub fn reaches(self, from: usize, to: usize) -> bool {
        self.has(UNSATISFIABLE) || self.lists(REACHES, self.class(from), self.class(to))
    }
}
