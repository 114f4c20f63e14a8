//! The inputs of a method, of which each pass needs its own, with no bound on those that are not `Clone`.
//!
//! `(&Input(&value)).copy()` finds [`Repeatable`] if it applies, and else [`Unique`], whose receiver takes
//! one more reference.

/// An input.
pub struct Input<'a, T>(pub &'a T);

/// For inputs that are `Clone`.
pub trait Repeatable<T> {
    /// True.
    #[inline(always)]
    fn can_copy(&self) -> bool {
        true
    }

    /// A clone.
    fn copy(&self) -> T;
}

/// For all others. Their method runs one pass only.
pub trait Unique<T> {
    /// False.
    fn can_copy(&self) -> bool {
        false
    }

    /// Stands in code that is then not reached.
    fn copy(&self) -> T {
        unreachable!("an input that is not `Clone` has one pass")
    }
}

impl<T: Clone> Repeatable<T> for Input<'_, T> {
    #[inline(always)]
    fn copy(&self) -> T {
        self.0.clone()
    }
}

impl<T> Unique<T> for &Input<'_, T> {}
