//! Asking the compiler what a type can do, with no bound on those that cannot.
//!
//! A trait is implemented for the `Probe` of the types that can, and for a reference to that of any type. The
//! call `(&Probe(&value)).method()` finds the first if it applies, since the second takes one more reference.
//! The methods have reserved names, so that no trait of the user's is found in their place.

/// A value to ask about.
pub struct Probe<'a, T: ?Sized>(pub &'a T);
