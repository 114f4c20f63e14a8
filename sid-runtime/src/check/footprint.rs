//! The part of a heap on which a predicate holds.

use alloc::vec::Vec;

/// The locations of the cells that a predicate uses, once each, in no set order. It derefs to a
/// slice, for `len`, `contains` and `iter`.
#[derive(Clone, Debug)]
pub struct Footprint<V = u64>(pub(crate) Vec<V>);

impl<V> core::ops::Deref for Footprint<V> {
    type Target = [V];

    fn deref(&self) -> &[V] {
        &self.0
    }
}

impl<V> IntoIterator for Footprint<V> {
    type Item = V;
    type IntoIter = alloc::vec::IntoIter<V>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, V> IntoIterator for &'a Footprint<V> {
    type Item = &'a V;
    type IntoIter = core::slice::Iter<'a, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
