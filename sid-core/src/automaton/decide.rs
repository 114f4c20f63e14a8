//! Emptiness with a witness, and satisfiability of formulas.

use super::{HeapAutomaton, run};
use sid_runtime::internal::automata::fixpoint::{Extent, fixpoint};
use sid_runtime::internal::automata::{frame::Frame, summary::POINTS_TO, table::Tables};
use sid_runtime::internal::support::MAX_WITNESS_SIZE;
use sid_runtime::{Budget, Limit, Model, SymbolicHeap, System, Unfolding};

/// An unfolding that an automaton accepts.
#[derive(Clone, Debug)]
pub struct Example {
    size: u64,
    unfolding: Option<Unfolding>,
}

impl Example {
    /// The smallest unfolding of a state.
    pub(crate) fn of(system: &System, tables: &Tables, predicate: usize, state: usize) -> Example {
        let size = tables.predicates[predicate].size(state);
        let unfold = || Unfolding::of(system, &system.call(predicate), tables.choices(system, predicate, state));
        Example { size, unfolding: (size <= MAX_WITNESS_SIZE).then(unfold) }
    }

    /// The number of rules applied in it.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The unfolding, unless it applies more than a million rules.
    pub fn unfolding(&self) -> Option<&Unfolding> {
        self.unfolding.as_ref()
    }
}

/// An unfolding of `predicate` that `automaton` accepts and that applies as few rules as any, or
/// `None` if it accepts none. Unsatisfiable unfoldings count. To ask whether it accepts all, look
/// for one that its [`complement`](HeapAutomaton::complement) accepts.
///
/// # Errors
/// If the budget runs out first.
///
/// # Panics
/// If the system has no such predicate, or a property names a parameter that this does not have.
pub fn find(
    system: &System,
    predicate: usize,
    automaton: &impl HeapAutomaton,
    budget: &mut Budget,
) -> Result<Option<Example>, Limit> {
    let run = run(system, predicate, automaton, false, budget)?;
    Ok(run.accepted.first().map(|&state| Example::of(system, &run.tables, predicate, state)))
}

/// The system with `formula` as one more predicate, and tables up to a satisfiable unfolding of it.
fn solve(
    system: &System,
    formula: SymbolicHeap,
    tracking: u32,
    budget: &mut Budget,
) -> Result<(System, Tables), Limit> {
    let mut system = system.clone();
    let root = system.define("", formula);
    let tables = fixpoint(&system, &[root], tracking, Extent::Satisfiable, budget)?;
    Ok((system, tables))
}

/// `formula` with every variable existential, which leaves the least to track.
fn closed(formula: &SymbolicHeap) -> SymbolicHeap {
    let mut closed = formula.clone();
    closed.arity = 0;
    closed
}

/// Whether `formula` has a model.
///
/// # Errors
/// If the budget runs out first.
pub fn is_satisfiable(system: &System, formula: &SymbolicHeap, budget: &mut Budget) -> Result<bool, Limit> {
    Ok(solve(system, closed(formula), 0, budget)?.1.found.is_some())
}

/// A model of `formula`, if it has one.
///
/// # Errors
/// If the budget runs out first, or with [`Limit::Memory`] if the model that was found has cells
/// and takes more than a million rules to derive.
pub fn find_model(system: &System, formula: &SymbolicHeap, budget: &mut Budget) -> Result<Option<Model>, Limit> {
    let root = system.definitions.len();
    let (extended, tables) = solve(system, closed(formula), POINTS_TO, budget)?;
    let Some(state) = tables.found else { return Ok(None) };
    if tables.predicates[root].size(state) <= MAX_WITNESS_SIZE {
        return Ok(Unfolding::of(system, formula, tables.choices(&extended, root, state).skip(1)).model());
    }
    // An unfolding that is too large to write out is as good as its summary if it has no cell.
    drop(tables);
    let (_, tables) = solve(system, formula.clone(), POINTS_TO, budget)?;
    let summary =
        tables.found.map(|state| tables.predicates[root].summary(state)).filter(|summary| !summary.has(POINTS_TO));
    let mut frame = Frame::new(formula.arity + 1);
    frame.apply(summary.ok_or(Limit::Memory)?.0, &(1..=formula.arity).collect::<Vec<_>>());
    Ok(Some(Model::of(&SymbolicHeap::emp(formula.free(), formula.span), &frame)))
}
