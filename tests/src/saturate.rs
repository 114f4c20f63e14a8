//! All states of a system, by trying every tuple of states until nothing changes.
//!
//! A state is kept as a small symbolic heap with its facts, so this reaches tables whose unfoldings
//! are too many or too large to list. It knows nothing of garbage and cycles.

use crate::facts::Facts;
use crate::rules::{Rule, Rules};
use std::collections::BTreeMap;

/// What states tell apart, besides equalities, disequalities and allocation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracked {
    /// Unsatisfiable unfoldings have states too.
    pub unsatisfiable: bool,
    /// Whether there is a cell.
    pub points_to: bool,
    /// Whether every variable is allocated or equal to a free one.
    pub establishment: bool,
    /// Which parameters reach which.
    pub reachability: bool,
}

/// For each state of a predicate, the fewest rules that an unfolding with it applies.
pub type States = BTreeMap<Rule, u64>;

/// The one symbolic heap that stands for all unfoldings with the tracked facts of `unfolding`.
pub fn state_of(unfolding: &Rule, tracked: Tracked) -> Option<Rule> {
    let (facts, arity) = (Facts::of(unfolding), unfolding.arity);
    let mut state = Rule::emp(arity);
    if facts.is_satisfiable {
        let (firsts, others): (Vec<usize>, Vec<usize>) = (0..=arity).partition(|&v| facts.class[v] == v);
        state.pure.extend(others.into_iter().map(|other| (other, facts.class[other], true)));
        for (at, &first) in firsts.iter().enumerate() {
            let apart = firsts[..at].iter().filter(|&&earlier| facts.unequal(first, earlier));
            state.pure.extend(apart.map(|&earlier| (first, earlier, false)));
            if facts.allocated(first) {
                let reached = firsts.iter().filter(|&&to| tracked.reachability && facts.reaches(first, to));
                state.cells.push((first, reached.map(|&to| Some(to)).collect()));
            }
        }
        if tracked.establishment && !facts.established() {
            state.bind();
        }
    } else if tracked.unsatisfiable {
        state.pure.push((0, 0, false));
    } else {
        return None;
    }
    if tracked.points_to && facts.has_points_to() {
        let hidden = state.bind();
        state.cells.push((hidden, Vec::new()));
    }
    Some(state)
}

/// The states of each predicate, unless that takes more than `most_tuples` tuples in a round.
pub fn saturate(rules: &Rules, tracked: Tracked, most_tuples: usize) -> Option<Vec<States>> {
    // The states that the last round found or made smaller are marked. A tuple with none has been tried.
    let mut known: Vec<Vec<(Rule, u64, bool)>> = vec![Vec::new(); rules.0.len()];
    let mut tables = vec![States::new(); rules.0.len()];
    for round in 0.. {
        let before = tables.clone();
        for (predicate, rule) in rules.0.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |rule| (at, rule)))
        {
            let count = rule.calls.iter().map(|(callee, _)| known[*callee].len()).try_fold(1, usize::checked_mul);
            for mut number in 0..count.filter(|&count| count <= most_tuples)? {
                let (mut bodies, mut size, mut is_new) = (Vec::new(), 1_u64, round == 0);
                for (callee, _) in &rule.calls {
                    let (body, more, is_marked) = &known[*callee][number % known[*callee].len()];
                    number /= known[*callee].len();
                    bodies.push(body);
                    (size, is_new) = (size.saturating_add(*more), is_new || *is_marked);
                }
                if is_new && let Some(state) = state_of(&rule.with_bodies(&bodies), tracked) {
                    let least = tables[predicate].entry(state).or_insert(size);
                    *least = size.min(*least);
                }
            }
        }
        if tables == before {
            break;
        }
        for ((known, now), before) in known.iter_mut().zip(&tables).zip(&before) {
            *known = now.iter().map(|(state, &size)| (state.clone(), size, before.get(state) != Some(&size))).collect();
        }
    }
    Some(tables)
}
