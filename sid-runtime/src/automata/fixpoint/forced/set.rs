//! Sets of a rule's variables as the bits of one integer, with `null` as the lowest.

use crate::logic::system::Var;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Shl, Shr};

pub(super) trait Set:
    'static
    + Copy
    + Default
    + Eq
    + From<u16>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitAndAssign
    + BitOrAssign
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    /// The most variables that it has room for.
    const WIDTH: usize;
    const EMPTY: Self;

    /// The least member of a set that is not empty.
    fn first(self) -> Var;

    fn without_first(self) -> Self;

    /// The lowest 16 bits.
    fn low_bits(self) -> u16;

    #[inline(always)]
    fn only(variable: Var) -> Self {
        Self::from(1) << variable
    }

    /// The variables below `end`, which is at least 1.
    #[inline(always)]
    fn below(end: Var) -> Self {
        !Self::EMPTY >> (Self::WIDTH - end)
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    /// The members, in ascending order.
    #[inline(always)]
    fn members(mut self) -> impl Iterator<Item = Var> {
        core::iter::from_fn(move || {
            let first = (!self.is_empty()).then(|| self.first())?;
            self = self.without_first();
            Some(first)
        })
    }
}

macro_rules! impl_set {
    ($($integer:ty),*) => {$(
        impl Set for $integer {
            const WIDTH: usize = <$integer>::BITS as usize;
            const EMPTY: Self = 0;

            #[inline(always)]
            fn first(self) -> Var {
                self.trailing_zeros() as Var
            }

            #[inline(always)]
            fn without_first(self) -> Self {
                self & self.wrapping_sub(1)
            }

            #[inline(always)]
            fn low_bits(self) -> u16 {
                self as u16
            }
        }
    )*};
}

impl_set!(u64, u128);
