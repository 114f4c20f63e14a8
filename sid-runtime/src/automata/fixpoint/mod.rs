//! The on-the-fly fixed point: which states the unfoldings of each predicate have.
//!
//! States are settled in order of their smallest unfolding (Knuth's generalisation of Dijkstra's
//! algorithm), and each is joined once with those settled before it.

mod delta;
mod engine;
mod forced;
mod frontier;
mod inline;

use super::property::Property;
use super::summary::Tracking;
use super::table::Tables;
use crate::logic::system::System;
use crate::support::budget::{Budget, Limit};
use alloc::{vec, vec::Vec};
use engine::{Aim, Engine};

/// How far a fixed point goes.
#[derive(Clone, Copy, Debug)]
pub enum Extent<'a> {
    /// All states.
    States,
    /// All states, and all transitions between satisfiable ones.
    Transitions,
    /// Up to the smallest unfolding of the first root that has the property. If that mentions no parameter, the
    /// root's states may have only their flags.
    Smallest(&'a Property),
    /// Up to the first such unfolding that turns up.
    Any(&'a Property),
    /// Up to the first satisfiable one that turns up, with all its facts.
    Satisfiable,
}

/// A limit, and the predicate whose rule was being joined when it was reached.
#[derive(Clone, Copy, Debug)]
pub struct Stopped {
    /// The limit.
    pub limit: Limit,
    /// The predicate.
    pub predicate: usize,
}

impl From<Stopped> for Limit {
    fn from(stopped: Stopped) -> Limit {
        stopped.limit
    }
}

/// The states of `roots` and of all that they call, as far as `extent` asks.
pub fn fixpoint(
    system: &System,
    roots: &[usize],
    tracking: Tracking,
    extent: Extent<'_>,
    budget: &mut Budget,
) -> Result<Tables, Stopped> {
    let has_goal = !matches!(extent, Extent::States | Extent::Transitions);
    let (productions, spliced) = inline::productions(system, roots, has_goal);
    let mut uses = vec![Vec::new(); system.definitions.len()];
    for (number, production) in productions.iter().enumerate() {
        for (position, call) in production.body.calls.iter().enumerate() {
            uses[call.predicate].push((number, position));
        }
    }
    let root = roots.first().copied().unwrap_or(0);
    budget.spend(system.definitions.len() as u64).map_err(|limit| Stopped { limit, predicate: root })?;

    // Such a root has a few states however many parameters it has, and its join forgets each as soon as it is done with it.
    let is_closed = matches!(extent, Extent::Smallest(property) | Extent::Any(property) if property.variables().next().is_none())
        && uses[root].is_empty();
    let mut engine = Engine::new(Tables::new(system, spliced), &productions, Aim { root, is_closed, tracking, extent });
    for (number, production) in productions.iter().enumerate() {
        if production.body.calls.is_empty() {
            engine.fire(number, None, budget)?;
        }
    }
    while let Some(predicate) = engine.settle() {
        for &(production, position) in &uses[predicate] {
            engine.fire(production, Some(position), budget)?;
        }
    }
    Ok(engine.finish())
}
