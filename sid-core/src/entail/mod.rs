//! Entailment between symbolic heaps: one entry point over several procedures.
//!
//! | Module | Proves | Refutes | Complete for |
//! |---|---|---|---|
//! | `segments` | yes | yes | acyclic list segments, with no existential on the right |
//! | `contexts` | yes | yes | established left sides, if each rule on the right allocates a root and reaches its calls from it |
//! | `dangling` | with `contexts` | with `contexts` | the same with dangling fields, if they are compared only with null and free variables |
//! | `small_models` | yes | yes | left sides with finitely many unfoldings; in the limit, all that are invalid |
//! | `matching` | with `contexts` | no | |
//!
//! `parts` first cuts a problem into parts that share no variable, and `turns` shares out the work. No procedure can refute but by
//! way of `problem`, which runs the model checker on both sides. `disjunction` reduces sides of
//! several cases to questions of this form.

mod contexts;
mod dangling;
pub mod disjunction;
mod flow;
mod matching;
mod outcome;
pub mod paper;
mod parts;
mod problem;
mod segments;
mod small_models;
mod sources;
mod turns;

pub use outcome::Procedure;

use crate::automaton::decide::is_satisfiable;
use crate::hashing::FxHashMap;
use outcome::{Answer, Decided};
use problem::Problem;
use sid_runtime::{Budget, Limit, Model, SymbolicHeap, System, Var};
use std::fmt;

/// The answer to "does every model of the left side satisfy the right?".
#[derive(Clone, Debug)]
#[must_use]
pub enum Entailment {
    /// Yes, by a sound procedure.
    Valid,
    /// No: the model checker has confirmed that this satisfies the left side and not the right.
    Invalid(Model),
    /// Neither could be shown.
    Unknown(Unknown),
}

/// What kept an entailment from being decided. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    limit: Option<Limit>,
    obstacle: Option<String>,
}

impl Unknown {
    /// The limit that was reached, if one was.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    #[doc(hidden)]
    pub fn because(obstacle: String) -> Unknown {
        Unknown { limit: None, obstacle: Some(obstacle) }
    }
}

impl From<Limit> for Unknown {
    fn from(limit: Limit) -> Unknown {
        Unknown { limit: Some(limit), obstacle: None }
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.limit, &self.obstacle) {
            (Some(limit), Some(obstacle)) => write!(out, "{limit}, and {obstacle}"),
            (Some(limit), None) => limit.fmt(out),
            (None, Some(obstacle)) => obstacle.fmt(out),
            (None, None) => out.write_str("no proof or counter-model was found within the procedures' own bounds"),
        }
    }
}

/// Decides `left |= right`. Both are formulas over `system` with the same free variables, as
/// [`Document::entailment`](crate::Document::entailment) and [`System::call`] give them.
///
/// Sides that have the same names in another order are matched by name. Otherwise the variables are matched by
/// position, as are the parameters of a side from [`System::call`].
///
/// ```
/// use sid_core::{Budget, Document, Entailment, Format, entail};
///
/// let lists = Document::read("ls(x, y) <= emp : {x = y} | x -> u * ls(u, y) : {x != y}", Format::Harrsh).unwrap();
/// let decide = |text| {
///     let [left, right] = lists.entailment(text).unwrap();
///     entail(&lists.system, &left, &right, &mut Budget::steps(1_000_000))
/// };
/// assert!(matches!(decide("ls(x, y) * ls(y, null) |= ls(x, null)"), Entailment::Valid));
/// assert!(matches!(decide("ls(x, y) * ls(y, z) |= ls(x, z)"), Entailment::Invalid(_)));
/// ```
///
/// # Panics
/// If the sides differ in their number of free variables.
pub fn entail(system: &System, left: &SymbolicHeap, right: &SymbolicHeap, budget: &mut Budget) -> Entailment {
    entail_traced(system, left, in_order_of(system, left, right).as_ref().unwrap_or(right), budget).0
}

/// The same by position alone, with the procedure that settled it.
pub fn entail_traced(
    system: &System,
    left: &SymbolicHeap,
    right: &SymbolicHeap,
    budget: &mut Budget,
) -> (Entailment, Option<Procedure>) {
    assert_eq!(left.arity, right.arity, "both sides need the same free variables");
    let problem = Problem::new(system, left, right);
    if let Some(obstacle) = problem.mixed_cells() {
        return (Entailment::Unknown(Unknown { limit: None, obstacle: Some(obstacle) }), None);
    }
    match decide(&problem, budget) {
        Ok(Some((Answer::Valid, procedure))) => (Entailment::Valid, Some(procedure)),
        Ok(Some((Answer::Invalid(model), procedure))) => (Entailment::Invalid(model), Some(procedure)),
        outcome => (Entailment::Unknown(Unknown { limit: outcome.err(), obstacle: obstacle(&problem) }), None),
    }
}

/// `right` with its free variables in the order of `left`'s, if they have the same names in another order.
fn in_order_of(system: &System, left: &SymbolicHeap, right: &SymbolicHeap) -> Option<SymbolicHeap> {
    let is_predicate =
        |side: &SymbolicHeap| side.calls.first().is_some_and(|call| *side == system.call(call.predicate));
    if left.free().iter().zip(right.free()).all(|(one, other)| one.text == other.text)
        || [left, right].into_iter().any(is_predicate)
    {
        return None;
    }
    let mut positions: FxHashMap<&str, Var> = left.free().iter().map(|name| name.text.as_str()).zip(1..).collect();
    let arguments: Vec<Var> =
        right.free().iter().map(|name| positions.remove(name.text.as_str())).collect::<Option<_>>()?;
    let mut ordered = SymbolicHeap::emp(left.free(), right.span);
    ordered.calls = ordered.absorb(right, &arguments);
    Some(ordered)
}

/// A reason why the problem lies outside the fragment that `contexts` decides.
fn obstacle(problem: &Problem) -> Option<String> {
    /// The steps that the search for a dangling variable may take.
    const STEPS: u64 = 1_000_000;
    if let Ok(Some(dangling)) = dangling::Analysis::of(problem, &mut Budget::steps(STEPS))
        && !dangling.is_settled_by_splits()
    {
        return Some("the left side is not established, and the right side compares its dangling fields with other parts of the heap".into());
    }
    contexts::obstacle(problem)
}

fn decide(problem: &Problem, budget: &mut Budget) -> Decided {
    if !is_satisfiable(&problem.system, &problem.left, budget)? {
        return Ok(Some((Answer::Valid, Procedure::Vacuous)));
    }
    if let Some(answer) =
        parts::decide(problem, budget, &mut |part, budget| Ok(turns::decide(part, budget)?.map(|(answer, _)| answer)))?
    {
        return Ok(Some((answer, Procedure::Parts)));
    }
    turns::decide(problem, budget)
}
