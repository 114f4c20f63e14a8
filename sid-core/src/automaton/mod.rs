//! Heap automata as a framework: the trait, its boolean operations, and the algorithms on any one.

pub mod builtin;
pub mod decide;
mod explore;
pub mod refine;
pub mod unfoldings;

use sid_runtime::internal::automata::table::Tables;
use sid_runtime::{Budget, Limit, Property, SymbolicHeap, System};
use std::hash::Hash;

/// A deterministic heap automaton: it sums up each unfolding in one of finitely many states.
///
/// It must be *compositional*: the state of an unfolding may not depend on how its atoms are spread
/// over rules. For a nondeterministic automaton, take sets of its states as states.
///
/// ```
/// use sid_core::{Body, Budget, HeapAutomaton, Property, SymbolicHeap, SystemBuilder, find};
///
/// struct EvenCells;
///
/// impl HeapAutomaton for EvenCells {
///     type State = usize;
///
///     fn transition(&self, rule: &SymbolicHeap, calls: &[&usize]) -> usize {
///         (rule.cells.len() + calls.iter().copied().sum::<usize>()) % 2
///     }
///     fn accepts(&self, parity: &usize) -> bool {
///         *parity == 0
///     }
/// }
///
/// let lists = SystemBuilder::new()
///     .rule("list", &["null"], Body::emp())
///     .rule("list", &["x"], Body::emp().points_to("x", &["u"]).call("list", &["u"]))
///     .build()
///     .unwrap();
/// let wanted = EvenCells.intersection(Property::HAS_POINTS_TO);
/// let smallest = find(&lists, 0, &wanted, &mut Budget::unlimited()).unwrap().unwrap();
/// assert_eq!(smallest.unfolding().unwrap().cells(), 2);
/// ```
pub trait HeapAutomaton {
    /// What is remembered of an unfolding.
    type State: Clone + Eq + Hash;

    /// The state of `rule` when its calls are unfolded to heaps with the states `calls`.
    fn transition(&self, rule: &SymbolicHeap, calls: &[&Self::State]) -> Self::State;

    /// Whether unfoldings with this state have the property.
    fn accepts(&self, state: &Self::State) -> bool;

    /// The automaton that accepts what either accepts.
    fn union<Other: HeapAutomaton>(self, other: Other) -> impl HeapAutomaton
    where
        Self: Sized,
    {
        Product { left: self, right: other, combine: |left, right| left || right }
    }

    /// The automaton that accepts what both accept.
    fn intersection<Other: HeapAutomaton>(self, other: Other) -> impl HeapAutomaton
    where
        Self: Sized,
    {
        Product { left: self, right: other, combine: |left, right| left && right }
    }

    /// The automaton that accepts what this one does not.
    fn complement(self) -> impl HeapAutomaton
    where
        Self: Sized,
    {
        Complement(self)
    }

    /// The built-in property that it decides, which the specialised fixed point handles faster.
    #[doc(hidden)]
    fn as_property(&self) -> Option<Property> {
        None
    }
}

impl<A: HeapAutomaton> HeapAutomaton for &A {
    type State = A::State;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&A::State]) -> A::State {
        A::transition(self, rule, calls)
    }

    fn accepts(&self, state: &A::State) -> bool {
        A::accepts(self, state)
    }

    fn as_property(&self) -> Option<Property> {
        A::as_property(self)
    }
}

struct Product<A, B> {
    left: A,
    right: B,
    combine: fn(bool, bool) -> bool,
}

impl<A: HeapAutomaton, B: HeapAutomaton> HeapAutomaton for Product<A, B> {
    type State = (A::State, B::State);

    fn transition(&self, rule: &SymbolicHeap, calls: &[&Self::State]) -> Self::State {
        let (left, right): (Vec<_>, Vec<_>) = calls.iter().map(|(left, right)| (left, right)).unzip();
        (self.left.transition(rule, &left), self.right.transition(rule, &right))
    }

    fn accepts(&self, (left, right): &Self::State) -> bool {
        (self.combine)(self.left.accepts(left), self.right.accepts(right))
    }
}

struct Complement<A>(A);

impl<A: HeapAutomaton> HeapAutomaton for Complement<A> {
    type State = A::State;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&A::State]) -> A::State {
        self.0.transition(rule, calls)
    }

    fn accepts(&self, state: &A::State) -> bool {
        !self.0.accepts(state)
    }

    fn as_property(&self) -> Option<Property> {
        self.0.as_property().map(|property| !property)
    }
}

/// The states of a run over a system, and those of its root that are accepted, smallest first.
struct Run {
    tables: Tables,
    accepted: Vec<usize>,
}

/// Refuses a property that speaks of a parameter that the predicate does not have.
fn check_arity(system: &System, predicate: usize, property: &Property) {
    let definition = &system.definitions[predicate];
    assert!(
        property.variables().all(|variable| variable <= definition.arity()),
        "`{property}` is not a property of `{}`",
        definition.head()
    );
}

/// Runs `automaton` up to the first accepted state of `predicate` or, with `transitions`, to the end.
fn run(
    system: &System,
    predicate: usize,
    automaton: &impl HeapAutomaton,
    transitions: bool,
    budget: &mut Budget,
) -> Result<Run, Limit> {
    use sid_runtime::internal::automata::fixpoint::{Extent, fixpoint};
    use sid_runtime::internal::automata::summary::UNSATISFIABLE;
    let property = automaton.as_property().inspect(|property| check_arity(system, predicate, property));
    // The specialised fixed point lists no transitions into unsatisfiable states.
    let Some(property) = property.filter(|property| !transitions || property.tracking() & UNSATISFIABLE == 0) else {
        return explore::explore(system, predicate, automaton, transitions, budget);
    };
    let extent = if transitions { Extent::Transitions } else { Extent::Smallest(&property) };
    let tables = fixpoint(system, &[predicate], property.tracking(), extent, budget)?;
    let table = &tables.predicates[predicate];
    Ok(Run { accepted: (0..table.count()).filter(|&state| property.holds(table.summary(state))).collect(), tables })
}
