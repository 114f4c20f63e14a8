//! The numbers in a plan, each kind with a type of its own, and the tables and graphs over them.

use sid_runtime::internal::support::{components, on_cycle, reachable, reversed};
use sid_runtime::{Definition, System};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A position in some table.
pub trait Id: Copy {
    /// The one at `index`.
    fn at(index: usize) -> Self;

    /// Its position.
    fn index(self) -> usize;

    /// The first `count`.
    fn range(count: usize) -> impl Iterator<Item = Self> {
        (0..count).map(Self::at)
    }
}

/// Defines types of [`Id`].
#[doc(hidden)]
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $crate::internal::plan::Id for $name {
            fn at(index: usize) -> Self {
                $name(index)
            }

            fn index(self) -> usize {
                self.0
            }
        }
    )*};
}

ids! {
    /// A predicate of the system.
    PredicateId;
    /// The checker of one predicate in one mode.
    ProcedureId;
    /// A set of procedures that call each other.
    GroupId;
    /// A value in a procedure: null, then the known arguments, then what it reads or is handed back.
    Register;
}

impl Register {
    /// The register that holds null.
    pub const NULL: Register = Register(0);

    /// What a caller holds in place of this register, which is null or one of the callee's `inputs`.
    #[must_use]
    pub fn in_caller(self, inputs: &[Register]) -> Register {
        self.0.checked_sub(1).map_or(Register::NULL, |position| inputs[position])
    }
}

impl PredicateId {
    /// All predicates of `system`.
    pub fn all(system: &System) -> impl Iterator<Item = PredicateId> + use<> {
        (0..system.definitions.len()).map(PredicateId)
    }
}

impl Index<PredicateId> for System {
    type Output = Definition;

    fn index(&self, predicate: PredicateId) -> &Definition {
        &self.definitions[predicate.0]
    }
}

/// A `T` for each `I`.
#[derive(Clone, Debug)]
pub struct ById<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> ById<I, T> {
    /// Adds an entry, and gives its number.
    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::at(self.0.len() - 1)
    }

    /// The entries, with their numbers.
    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, value)| (I::at(index), value))
    }

    /// The values, to be changed.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }

    /// A table with an entry made from each of this one's.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> ById<I, U> {
        self.0.iter().map(convert).collect()
    }
}

impl<I, T> Default for ById<I, T> {
    fn default() -> Self {
        ById(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for ById<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        ById(values.into_iter().collect(), PhantomData)
    }
}

impl<I, T> IntoIterator for ById<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<I: Id, T> Index<I> for ById<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for ById<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// For each caller, its callees.
pub type CallGraph<I> = ById<I, Vec<I>>;

impl CallGraph<PredicateId> {
    /// The calls among the predicates of `system`.
    pub fn of(system: &System) -> Self {
        system.call_graph().into_iter().map(|callees| callees.into_iter().map(PredicateId).collect()).collect()
    }
}

impl<I: Id> CallGraph<I> {
    fn edges(&self) -> Vec<Vec<usize>> {
        self.0.iter().map(|callees| callees.iter().map(|callee| callee.index()).collect()).collect()
    }

    fn reached(edges: &[Vec<usize>], roots: impl IntoIterator<Item = I>) -> ById<I, bool> {
        let mut is_reached = vec![false; edges.len()];
        for index in reachable(edges, roots.into_iter().map(I::index)) {
            is_reached[index] = true;
        }
        ById(is_reached, PhantomData)
    }

    /// Which are among the `roots`, or are called by them at any depth.
    pub fn called_from(&self, roots: impl IntoIterator<Item = I>) -> ById<I, bool> {
        Self::reached(&self.edges(), roots)
    }

    /// Which are among the `targets`, or call them at any depth.
    pub fn calling(&self, targets: impl IntoIterator<Item = I>) -> ById<I, bool> {
        Self::reached(&reversed(&self.edges()), targets)
    }

    /// Which call themselves, at any depth.
    pub fn recursive(&self) -> ById<I, bool> {
        ById(on_cycle(&self.edges()), PhantomData)
    }

    /// The sets that call each other, each after those that it calls.
    pub fn groups(&self) -> Vec<Vec<I>> {
        components(&self.edges()).into_iter().map(|group| group.into_iter().map(I::at).collect()).collect()
    }
}
