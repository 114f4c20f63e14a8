//! Concrete heaps: the trait that checkers read them through, and its implementations.

pub mod arena;
pub mod live;
pub mod snapshot;

use crate::logic::system::UNTYPED;
use alloc::{string::String, vec::Vec};
use core::{fmt::Debug, hash::Hash};

/// A finite map from locations to cells. It must not change while it is being checked.
///
/// ```
/// # use sid_runtime::{Fields, Heap};
/// struct Pool { next: Vec<u32> }
///
/// impl Heap for Pool {
///     type Value = u32;
///     const NULL: u32 = u32::MAX;
///
///     fn cell(&self, at: u32) -> Option<impl Fields<u32>> {
///         self.next.get(at as usize).map(|&next| [next])
///     }
///     fn locations(&self) -> impl Iterator<Item = u32> {
///         0..self.next.len() as u32
///     }
///     fn slot(&self, at: u32) -> Option<usize> {
///         Some(at as usize)
///     }
/// }
/// assert_eq!(Pool { next: vec![1, u32::MAX] }.len(), 2);
/// ```
pub trait Heap {
    /// What locations and fields hold.
    type Value: Copy + Eq + Hash + Debug;

    /// The value of `null`. Checkers never ask for a cell there.
    const NULL: Self::Value;

    /// The fields of the cell at `at`, if there is one.
    fn cell(&self, at: Self::Value) -> Option<impl Fields<Self::Value>>;

    /// Every location that has a cell, once each.
    fn locations(&self) -> impl Iterator<Item = Self::Value>;

    /// The number of cells.
    fn len(&self) -> usize {
        self.locations().count()
    }

    /// Whether there is no cell.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A small number that only the cell at `at` has, such as its index. With it, a checker marks
    /// cells in an array; without it, in a hash set.
    fn slot(&self, at: Self::Value) -> Option<usize> {
        let _ = at;
        None
    }

    /// The most steps that a search on this heap may take, in place of the predicate's own budget.
    fn budget(&self) -> Option<u64> {
        None
    }

    /// The same heap, on which a search may take at most `steps` steps.
    fn with_budget(&self, steps: u64) -> impl Heap<Value = Self::Value>
    where
        Self: Sized,
    {
        Budgeted { heap: self, steps }
    }

    /// Whether `locations` may leave out cells, or repeat them.
    #[doc(hidden)]
    const MAY_MISLIST: bool = false;

    /// An argument as fields would hold it: null, if it is another way to spell that.
    #[doc(hidden)]
    #[inline]
    fn normalised(&self, value: Self::Value) -> Self::Value {
        value
    }

    /// Something about the heap itself that may be behind a violation.
    #[doc(hidden)]
    fn caveat(&self) -> Option<String> {
        None
    }
}

/// The fields of one cell. Arrays, slices and vectors of values are `Fields`.
pub trait Fields<V> {
    /// The number of fields.
    fn count(&self) -> usize;

    /// The field at `index`, which is below [`count`](Self::count).
    fn field(&self, index: usize) -> V;

    #[doc(hidden)]
    fn kind(&self) -> u64 {
        UNTYPED
    }

    #[doc(hidden)]
    fn names(&self) -> Option<Names> {
        None
    }

    /// The cell's slot, where finding the cell has already found that.
    #[doc(hidden)]
    fn slot(&self) -> Option<usize> {
        None
    }
}

/// The name of a cell's type, and those of its fields.
pub type Names = (String, Vec<String>);

macro_rules! fields_of_slices {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<V: Copy, $($generics)*> Fields<V> for $type {
            #[inline]
            fn count(&self) -> usize {
                self.len()
            }

            #[inline]
            fn field(&self, index: usize) -> V {
                self[index]
            }
        }
    )*};
}

fields_of_slices! {
    [const N: usize] [V; N];
    [const N: usize] &[V; N];
    [] &[V];
    [] Vec<V>;
    [] &Vec<V>;
}

/// What `#[derive(Node)]` says about a type.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The type's name.
    pub name: &'static str,
    /// The names of its links.
    pub links: &'static [&'static str],
    /// Its kind.
    pub kind: u64,
}

impl Shape {
    pub(crate) fn names(&self) -> Names {
        (self.name.into(), self.links.iter().map(|&link| link.into()).collect())
    }
}

struct Budgeted<'a, H> {
    heap: &'a H,
    steps: u64,
}

/// Heaps that are another heap, but perhaps for their budget.
macro_rules! forwarding_heaps {
    ($($type:ty, |$this:ident| $heap:expr, $budget:expr;)*) => {$(
        impl<H: Heap> Heap for $type {
            type Value = H::Value;
            const NULL: H::Value = H::NULL;
            const MAY_MISLIST: bool = H::MAY_MISLIST;

            #[inline]
            fn cell(&self, at: H::Value) -> Option<impl Fields<H::Value>> {
                let $this = self;
                H::cell($heap, at)
            }

            fn locations(&self) -> impl Iterator<Item = H::Value> {
                let $this = self;
                H::locations($heap)
            }

            fn len(&self) -> usize {
                let $this = self;
                H::len($heap)
            }

            #[inline]
            fn slot(&self, at: H::Value) -> Option<usize> {
                let $this = self;
                H::slot($heap, at)
            }

            fn budget(&self) -> Option<u64> {
                let $this = self;
                $budget
            }

            #[inline]
            fn normalised(&self, value: H::Value) -> H::Value {
                let $this = self;
                H::normalised($heap, value)
            }

            fn caveat(&self) -> Option<String> {
                let $this = self;
                H::caveat($heap)
            }
        }
    )*};
}

forwarding_heaps! {
    &H, |heap| heap, H::budget(heap);
    Budgeted<'_, H>, |limited| limited.heap, Some(limited.steps);
}
