//! The numbers of cells that the unfoldings in a state can have.
//!
//! Such a set is eventually periodic. It is computed exactly below 128, and continued from the
//! pattern in its upper half, if there is one.

const EXACT: usize = 128;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sizes {
    bits: u128,
    /// The period of the upper half, or 0 if it is empty or has none.
    period: usize,
}

impl Sizes {
    fn new(bits: u128) -> Sizes {
        let upper = (bits >> 64) as u64;
        let repeats = |&period: &usize| upper >> period == upper & u64::MAX >> period;
        Sizes { bits, period: (1..=32).find(repeats).filter(|_| upper != 0).unwrap_or(0) }
    }

    pub(super) fn only(size: usize) -> Sizes {
        Sizes::new(if size < EXACT { 1 << size } else { 0 })
    }

    pub(super) fn or(self, other: Sizes) -> Sizes {
        Sizes::new(self.bits | other.bits)
    }

    /// The sums of one size from each.
    pub(super) fn plus(self, other: Sizes) -> Sizes {
        Sizes::new(
            (0..EXACT).filter(|&size| self.bits >> size & 1 == 1).fold(0, |sums, size| sums | other.bits << size),
        )
    }

    pub(super) fn contains(self, size: usize) -> bool {
        match size {
            ..EXACT => self.bits >> size & 1 == 1,
            _ => self.period != 0 && self.contains(64 + (size - 64) % self.period),
        }
    }

    /// A random member that leaves a member of `rest` to make up `total`.
    pub(super) fn split(self, rest: Sizes, total: usize, random: &mut fastrand::Rng) -> Option<usize> {
        let fits = |&size: &usize| self.contains(size) && rest.contains(total - size);
        if let Some(size) = (0..8).map(|_| random.usize(..=total)).find(fits) {
            return Some(size);
        }
        // If any split works, one with a small part does.
        let window = (total + 1).min(EXACT);
        let start = random.usize(..window);
        (0..window).map(|step| (start + step) % window).flat_map(|small| [small, total - small]).find(fits)
    }
}
