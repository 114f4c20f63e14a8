//! The bits of a state that no integer can hold.

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// `N` words of bits, lowest first: what a `State` of more than 128 bits is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Words<const N: usize>(pub [u64; N]);

macro_rules! wordwise {
    ($($name:ident $trait:ident $method:ident $operator:tt;)*) => {$(
        impl<const N: usize> Words<N> {
            #[doc(hidden)]
            #[must_use]
            pub const fn $name(mut self, other: Self) -> Self {
                let mut at = 0;
                while at < N {
                    self.0[at] $operator other.0[at];
                    at += 1;
                }
                self
            }
        }

        impl<const N: usize> $trait for Words<N> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$name(other)
            }
        }
    )*};
}

wordwise! {
    and BitAnd bitand &=;
    or BitOr bitor |=;
    xor BitXor bitxor ^=;
}

#[doc(hidden)]
impl<const N: usize> Words<N> {
    pub const ZERO: Self = Words([0; N]);

    /// The 64 bits from `offset` on.
    pub const fn at(&self, offset: usize) -> u64 {
        let (word, shift) = (offset / 64, offset % 64);
        let high = if shift > 0 && word + 1 < N { self.0[word + 1] << (64 - shift) } else { 0 };
        self.0[word] >> shift | high
    }

    /// The same with `bits` set from `offset` on.
    #[must_use]
    pub const fn with(mut self, offset: usize, bits: u64) -> Self {
        let (word, shift) = (offset / 64, offset % 64);
        self.0[word] |= bits << shift;
        if shift > 0 && word + 1 < N {
            self.0[word + 1] |= bits >> (64 - shift);
        }
        self
    }

    pub const fn is_zero(&self) -> bool {
        let mut at = 0;
        while at < N && self.0[at] == 0 {
            at += 1;
        }
        at == N
    }
}

impl<const N: usize> Not for Words<N> {
    type Output = Self;

    fn not(self) -> Self {
        Words(self.0.map(|word| !word))
    }
}

impl<const N: usize> bitflags::Bits for Words<N> {
    const EMPTY: Self = Self::ZERO;
    const ALL: Self = Words([u64::MAX; N]);
}

/// The bits of a `State`, of any width.
pub trait FromWords {
    /// The bits in `words`, lowest first, which hold no more than fit.
    fn from_words(words: &[u64]) -> Self;
}

macro_rules! from_words {
    ($($integer:ty)*) => {$(
        impl FromWords for $integer {
            fn from_words(words: &[u64]) -> Self {
                words.iter().rev().fold(0, |high, &word| high << 64 | u128::from(word)) as $integer
            }
        }
    )*};
}

from_words!(u8 u16 u32 u64 u128);

impl<const N: usize> FromWords for Words<N> {
    fn from_words(words: &[u64]) -> Self {
        Words(core::array::from_fn(|at| words[at]))
    }
}
