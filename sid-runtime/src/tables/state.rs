//! What all generated `State` types have in common.

use bitflags::Flags;
use core::fmt;

/// Prints the names of the flags that are set.
pub fn debug_state<State: Flags>(state: &State, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let names = state.iter_names().map(|(name, _)| name);
    write!(out, "State({})", crate::logic::print::joined(names, " | "))
}

/// Defines `State` over an integer or over [`Words`](crate::Words), with the given flags.
///
/// The `bitflags!` macro takes no more than 128 bits, and expands to several times as much code
/// for each predicate. This implements the same [`Flags`] trait, and the common inherent methods.
#[doc(hidden)]
#[macro_export]
macro_rules! __state {
    (integer $bits:ty, $all:expr; $($flags:tt)*) => {
        $crate::__state! {
            @define $bits, 0, $all, |a, b| a & b, a | b, a ^ b, a == 0; $($flags)*
        }
    };
    (words $bits:ty, $all:expr; $($flags:tt)*) => {
        $crate::__state! {
            @define $bits, <$bits>::ZERO, $all, |a, b| a.and(b), a.or(b), a.xor(b), a.is_zero(); $($flags)*
        }
    };
    (
        @define $bits:ty, $zero:expr, $all:expr, |$a:ident, $b:ident| $and:expr, $or:expr, $xor:expr, $is_zero:expr;
        $($flag:ident = $value:expr, $doc:literal;)*
    ) => {
        /// What is definite in an unfolding, as seen from the parameters. It implements
        /// `bitflags::Flags`.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct State(pub(super) $bits);

        impl State {
            $(#[doc = $doc] pub const $flag: Self = Self($value);)*

            /// No flag.
            #[inline] pub const fn empty() -> Self { Self($zero) }
            /// Every flag.
            #[inline] pub const fn all() -> Self { Self($all) }
            /// The bits.
            #[inline] pub const fn bits(&self) -> $bits { self.0 }
            /// The state with exactly these bits.
            #[inline] pub const fn from_bits_retain(bits: $bits) -> Self { Self(bits) }
            /// Whether no flag is set.
            #[inline] pub const fn is_empty(&self) -> bool { let $a = self.0; $is_zero }
            /// The flags that are in both.
            #[inline] pub const fn intersection(self, other: Self) -> Self { let ($a, $b) = (self.0, other.0); Self($and) }
            /// The flags that are in either.
            #[inline] pub const fn union(self, other: Self) -> Self { let ($a, $b) = (self.0, other.0); Self($or) }
            /// The flags that are not in `other`.
            #[inline] pub const fn difference(self, other: Self) -> Self { let ($a, $b) = (self.0, self.intersection(other).0); Self($xor) }
            /// Whether all flags of `other` are set.
            #[inline] pub const fn contains(&self, other: Self) -> bool { other.difference(*self).is_empty() }
            /// Whether some flag of `other` is set.
            #[inline] pub const fn intersects(&self, other: Self) -> bool { !self.intersection(other).is_empty() }
        }

        impl $crate::bitflags::Flags for State {
            const FLAGS: &'static [$crate::bitflags::Flag<Self>] = &[$($crate::bitflags::Flag::new(::core::stringify!($flag), Self::$flag)),*];
            type Bits = $bits;
            #[inline] fn bits(&self) -> $bits { self.0 }
            #[inline] fn from_bits_retain(bits: $bits) -> Self { Self(bits) }
        }

        impl ::core::ops::BitOr for State {
            type Output = Self;
            #[inline] fn bitor(self, other: Self) -> Self { self.union(other) }
        }

        impl ::core::ops::BitAnd for State {
            type Output = Self;
            #[inline] fn bitand(self, other: Self) -> Self { self.intersection(other) }
        }

        impl ::core::ops::Sub for State {
            type Output = Self;
            #[inline] fn sub(self, other: Self) -> Self { self.difference(other) }
        }

        impl ::core::ops::Not for State {
            type Output = Self;
            #[inline] fn not(self) -> Self { Self::all().difference(self) }
        }

        impl ::core::fmt::Debug for State {
            #[inline] fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::internal::debug_state(self, out)
            }
        }
    };
}
