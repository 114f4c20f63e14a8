//! A heap file as a [`Heap`] whose values print as the file spells them, so that violations do.

use sid_core::{Fields, Heap, HeapFile};
use std::fmt;
use std::hash::{Hash, Hasher};

/// A value of a heap file. Null needs no file.
#[derive(Clone, Copy)]
pub struct Spelt<'a>(u64, Option<&'a HeapFile>);

impl PartialEq for Spelt<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Spelt<'_> {}

impl Hash for Spelt<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

impl fmt::Debug for Spelt<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1.filter(|_| self.0 != 0) {
            Some(file) => out.write_str(&file.spell(self.0)),
            None => out.write_str("null"),
        }
    }
}

#[derive(Clone, Copy)]
pub struct SpeltHeap<'a>(pub &'a HeapFile);

impl<'a> SpeltHeap<'a> {
    pub fn value(self, value: u64) -> Spelt<'a> {
        Spelt(value, Some(self.0))
    }
}

struct SpeltFields<'a, F>(SpeltHeap<'a>, F);

impl<'a, F: Fields<u64>> Fields<Spelt<'a>> for SpeltFields<'a, F> {
    fn count(&self) -> usize {
        self.1.count()
    }

    fn field(&self, index: usize) -> Spelt<'a> {
        self.0.value(self.1.field(index))
    }

    fn kind(&self) -> u64 {
        self.1.kind()
    }

    fn names(&self) -> Option<(String, Vec<String>)> {
        self.1.names()
    }
}

impl<'a> Heap for SpeltHeap<'a> {
    type Value = Spelt<'a>;
    const NULL: Spelt<'a> = Spelt(0, None);

    fn cell(&self, at: Spelt<'a>) -> Option<impl Fields<Spelt<'a>>> {
        self.0.model.heap.cell(at.0).map(|fields| SpeltFields(*self, fields))
    }

    fn locations(&self) -> impl Iterator<Item = Spelt<'a>> {
        self.0.model.heap.locations().map(|location| self.value(location))
    }

    fn len(&self) -> usize {
        self.0.model.heap.len()
    }

    fn slot(&self, at: Spelt<'a>) -> Option<usize> {
        self.0.model.heap.slot(at.0)
    }
}
