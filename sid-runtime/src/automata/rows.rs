//! The closure step of a generated transition.
//!
//! Generated code moves its calls' bits onto a row for each variable of the rule, with the rule's
//! own atoms folded in as constants. What is left is the same for all rules with that many
//! variables: word operations in loops of constant length.

use super::summary::{CYCLIC, DANGLING, GARBAGE, POINTS_TO, UNSATISFIABLE};

macro_rules! rows {
    ($name:ident, $row:ty) => {
        /// The facts about the `N` variables of a rule. Bit `j` of row `i` relates `i` to `j`.
        #[derive(Clone, Copy, Debug)]
        pub struct $name<const N: usize> {
            /// The whole-heap flags as in a `State`: those of the calls combined.
            pub flags: $row,
            /// The allocated variables. Filled by `close`.
            pub allocated: $row,
            /// Equalities, in either direction.
            pub equal: [$row; N],
            /// Disequalities, in either direction.
            pub unequal: [$row; N],
            /// Reachability.
            pub reaches: [$row; N],
        }

        impl<const N: usize> $name<N> {
            /// The union of the `rows` whose bits are set in `selection`.
            #[inline]
            const fn gather(rows: &[$row; N], selection: $row) -> $row {
                let (mut union, mut i) = (0, 0);
                while i < N {
                    union |= rows[i] & (selection >> i & 1).wrapping_neg();
                    i += 1;
                }
                union
            }

            #[inline]
            const fn mirror(rows: &mut [$row; N]) {
                let mut at = 0;
                while at < N * N {
                    rows[at % N] |= (rows[at / N] >> (at % N) & 1) << (at / N);
                    at += 1;
                }
            }

            /// Warshall's transitive closure.
            #[inline]
            const fn chain(rows: &mut [$row; N]) {
                let mut at = 0;
                while at < N * N {
                    rows[at % N] |= rows[at / N] & (rows[at % N] >> (at / N) & 1).wrapping_neg();
                    at += 1;
                }
            }

            /// Makes `rows` hold between whole classes of `equal`.
            #[inline]
            const fn widen(rows: &mut [$row; N], equal: &[$row; N]) {
                let (before, mut i) = (*rows, 0);
                while i < N {
                    rows[i] = Self::gather(equal, Self::gather(&before, equal[i]));
                    i += 1;
                }
            }

            /// Adds all that follows, and judges the variables outside `free`. Each of `parts` is
            /// what one cell or call allocates.
            #[inline]
            #[must_use]
            pub const fn close<const PARTS: usize>(mut self, parts: [$row; PARTS], free: $row) -> Self {
                let mut at = 0;
                while at < PARTS * N {
                    let (part, i) = (parts[at / N], at % N);
                    self.unequal[i] |= (self.allocated | 1) & (part >> i & 1).wrapping_neg();
                    at += 1;
                    if i + 1 == N {
                        self.allocated |= part;
                    }
                }
                let mut i = 0;
                while i < N {
                    self.equal[i] |= 1 << i;
                    i += 1;
                }
                Self::mirror(&mut self.equal);
                Self::chain(&mut self.equal);
                Self::mirror(&mut self.unequal);
                Self::widen(&mut self.unequal, &self.equal);
                Self::widen(&mut self.reaches, &self.equal);
                Self::chain(&mut self.reaches);
                self.allocated = Self::gather(&self.equal, self.allocated);
                self.judge(Self::gather(&self.equal, free))
            }

            #[inline]
            const fn judge(mut self, free: $row) -> Self {
                let all = <$row>::MAX >> (<$row>::BITS as usize - N);
                let (mut clash, mut cycle, mut i) = (0, 0, 0);
                while i < N {
                    clash |= self.unequal[i] >> i & 1;
                    cycle |= self.reaches[i] >> i & 1;
                    i += 1;
                }
                if clash != 0 || self.flags & UNSATISFIABLE as $row == 0 {
                    let flags = self.flags & POINTS_TO as $row | (DANGLING | GARBAGE | CYCLIC) as $row;
                    return Self { flags, allocated: all, equal: [all; N], unequal: [all; N], reaches: [all; N] };
                }
                let dangling = (free | self.allocated != all) as $row * DANGLING as $row;
                let garbage = (free | Self::gather(&self.reaches, free) != all) as $row * GARBAGE as $row;
                self.flags &= !(dangling | garbage | (cycle * CYCLIC as $row));
                self
            }
        }
    };
}

rows!(Rows64, u64);
rows!(Rows128, u128);
