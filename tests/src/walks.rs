//! Random systems in which a checker may just do without marks, or just not, and a plain walk with marks.
//!
//! Each predicate has the parameters `at` and `back`. The guards of its rules exclude each other.

use crate::rules::{Rule, Rules};
use fastrand::Rng;
use std::collections::BTreeSet;

/// The fields of every cell.
pub const WIDTH: usize = 3;
const AT: usize = 1;
const BACK: usize = 2;

/// Lists and trees, mostly with back links, and often with one thing that spoils a proof.
pub fn system(seed: u64) -> Rules {
    let random = &mut Rng::with_seed(seed);
    let (count, back_field) = (random.usize(2..=3), (random.usize(..5) > 0).then(|| random.usize(..WIDTH)));
    let (links, mut predicates) = (if seed.is_multiple_of(4) { 1 } else { 2 }, Vec::new());
    for _ in 0..count {
        let end = if random.usize(..10) == 0 { BACK } else { 0 };
        let mut rules = vec![Rule { pure: vec![(AT, end, true)], ..Rule::emp(2) }];
        let back_field = if random.usize(..10) == 0 { Some(random.usize(..WIDTH)) } else { back_field };
        let mut inner = node(random, 1..count, back_field, links);
        inner.pure.push((AT, end, false));
        if random.usize(..5) == 0 {
            // A leaf is a cell whose first link is null.
            let link = inner.calls[0].1[0];
            let mut leaf = Rule { calls: Vec::new(), ..inner.clone() };
            leaf.pure.push((link, 0, true));
            inner.pure.push((link, 0, false));
            rules.push(leaf);
        }
        rules.push(inner);
        predicates.push(rules);
    }
    match random.usize(..4) {
        0 => predicates[0] = vec![Rule { calls: vec![(1, vec![AT, 0])], ..Rule::emp(2) }],
        1 => predicates[0] = vec![Rule { calls: vec![(1, vec![AT, BACK])], ..Rule::emp(2) }],
        2 => predicates[0] = vec![node(random, 1..count, None, links)],
        _ => predicates[0].last_mut().expect("it has rules").calls[0].0 = 0,
    }
    Rules(predicates)
}

/// A cell, and a call for each of so many links.
fn node(random: &mut Rng, callees: std::ops::Range<usize>, back_field: Option<usize>, links: usize) -> Rule {
    let (mut rule, mut fields) = (Rule::emp(2), vec![None; WIDTH]);
    let mut others: Vec<usize> = (0..WIDTH).filter(|&field| Some(field) != back_field).collect();
    if random.usize(..6) == 0 {
        others.reverse();
    }
    back_field.into_iter().for_each(|field| fields[field] = Some(BACK));
    for &field in &others[..links] {
        let (link, back) = (rule.bind(), if random.usize(..12) == 0 { BACK } else { AT });
        fields[field] = Some(link);
        rule.calls.push((random.usize(callees.clone()), vec![link, back]));
    }
    if random.usize(..20) == 0 {
        rule.calls.push(rule.calls[0].clone());
    }
    rule.cells.push((AT, fields));
    rule
}

/// The fields of the cells 1, 2, and so on. 0 is null.
pub type Cells = Vec<[usize; WIDTH]>;

/// The rule that applies to a call, and the values of its variables.
fn choose<'r>(rules: &'r [Rule], arguments: &[usize], cells: &Cells) -> Option<(&'r Rule, Vec<usize>)> {
    rules.iter().find_map(|rule| {
        let mut values: Vec<Option<usize>> = [0].iter().chain(arguments).copied().map(Some).collect();
        values.resize(rule.variables, None);
        for (_, fields) in &rule.cells {
            for (field, &value) in fields.iter().zip(cells.get(arguments[0].checked_sub(1)?)?) {
                field.is_none_or(|variable| *values[variable].get_or_insert(value) == value).then_some(())?;
            }
        }
        let values: Vec<usize> = values.into_iter().collect::<Option<_>>()?;
        let holds = |&(left, right, equal): &(usize, usize, bool)| (values[left] == values[right]) == equal;
        rule.pure.iter().all(holds).then_some((rule, values))
    })
}

/// How a walk ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The first predicate holds of so many cells.
    Holds(usize),
    /// It came to a cell again, which would have fitted a rule.
    UsedTwice,
    /// No rule applies to some call.
    Stuck,
}

/// Walks from the first predicate.
pub fn walk(rules: &Rules, arguments: [usize; 2], cells: &Cells) -> Ending {
    let (mut pending, mut used) = (vec![(0, arguments.to_vec())], BTreeSet::new());
    while let Some((predicate, arguments)) = pending.pop() {
        let Some((rule, values)) = choose(&rules.0[predicate], &arguments, cells) else { return Ending::Stuck };
        if !rule.cells.is_empty() && !used.insert(arguments[0]) {
            return Ending::UsedTwice;
        }
        let call =
            |(callee, variables): &(usize, Vec<usize>)| (*callee, variables.iter().map(|&v| values[v]).collect());
        pending.extend(rule.calls.iter().map(call));
    }
    Ending::Holds(used.len())
}

/// A heap of about `size` cells that is grown along the rules, depth first, and the arguments. About
/// `faults` of its links lead to a cell that is already there.
pub fn grow(rules: &Rules, size: usize, faults: usize, random: &mut Rng) -> ([usize; 2], Cells) {
    let (root, mut cells) = ([1, usize::from(random.usize(..4) == 0)], vec![[0; WIDTH]]);
    let (mut pending, mut grown) = (vec![(0, root.to_vec())], BTreeSet::new());
    while let Some((predicate, arguments)) = pending.pop() {
        let rule = rules.0[predicate].last().expect("it has rules");
        let mut values = [&[0], arguments.as_slice()].concat();
        values.resize(rule.variables, 0);
        if let Some((_, fields)) = rule.cells.first() {
            let Some(index) = arguments[0].checked_sub(1) else { continue };
            let is_new = grown.insert(index);
            for (position, &field) in fields.iter().enumerate() {
                cells[index][position] = match field {
                    // A cell that is met again points back to one of the two, by chance.
                    Some(BACK) if is_new || random.bool() => values[BACK],
                    _ if !is_new => continue,
                    _ if random.usize(..2 * size) < faults => random.usize(1..=cells.len()),
                    Some(_) if cells.len() < size && (size > 100 || random.usize(..4) > 0) => {
                        cells.push([0; WIDTH]);
                        cells.len()
                    }
                    _ => 0,
                };
                field
                    .filter(|&variable| variable > BACK)
                    .into_iter()
                    .for_each(|variable| values[variable] = cells[index][position]);
            }
            if !is_new {
                continue;
            }
        }
        let call =
            |(callee, variables): &(usize, Vec<usize>)| (*callee, variables.iter().map(|&v| values[v]).collect());
        pending.extend(rule.calls.iter().rev().map(call));
    }
    (root, cells)
}
