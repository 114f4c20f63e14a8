//! A model checker for small heaps: the least fixed point over all values and all sets of cells.

use crate::rules::{Rule, Rules};
use std::collections::{BTreeMap, BTreeSet};

/// A heap. 0 is null.
pub type Cells = BTreeMap<u64, Vec<u64>>;

/// Values from here on occur nowhere in the question, so one is as good as another.
const FRESH: u64 = 1 << 62;

struct Checker<'a> {
    cells: &'a Cells,
    values: BTreeSet<u64>,
    /// For each call met so far, the sets of cells that it is known to hold of, as bits.
    known: BTreeMap<(usize, Vec<u64>), BTreeSet<u64>>,
}

/// Every set of cells of which `predicate(arguments)` holds. The heap has at most 64 cells.
pub fn footprints(rules: &Rules, predicate: usize, arguments: &[u64], cells: &Cells) -> BTreeSet<BTreeSet<u64>> {
    let values = cells.keys().chain(cells.values().flatten()).chain(arguments).copied().chain([0]).collect();
    let goal = (predicate, arguments.to_vec());
    let mut checker = Checker { cells, values, known: BTreeMap::from([(goal.clone(), BTreeSet::new())]) };
    loop {
        let before = checker.known.clone();
        for call in before.keys().rev() {
            let mut found = BTreeSet::new();
            for rule in &rules.0[call.0] {
                checker.assign(rule, &mut [&[0], call.1.as_slice()].concat(), &mut found);
            }
            checker.known.insert(call.clone(), found);
        }
        if checker.known == before {
            let locations =
                |bits: &u64| cells.keys().zip(0..).filter(|(_, at)| bits >> at & 1 == 1).map(|(&l, _)| l).collect();
            return before[&goal].iter().map(locations).collect();
        }
    }
}

/// Whether `predicate(arguments)` holds of the whole heap.
pub fn holds(rules: &Rules, predicate: usize, arguments: &[u64], cells: &Cells) -> bool {
    footprints(rules, predicate, arguments, cells).iter().any(|footprint| footprint.len() == cells.len())
}

impl Checker<'_> {
    /// Whether the values chosen so far contradict no cell or comparison.
    fn fits(&self, rule: &Rule, stack: &[u64]) -> bool {
        let cell = |(source, fields): &(usize, Vec<Option<usize>>)| {
            let field =
                |(field, value): (&Option<usize>, &u64)| field.and_then(|v| stack.get(v)).is_none_or(|v| v == value);
            stack.get(*source).is_none_or(|location| {
                self.cells
                    .get(location)
                    .is_some_and(|cell| cell.len() == fields.len() && fields.iter().zip(cell).all(field))
            })
        };
        let comparison = |&(left, right, equal): &(usize, usize, bool)| {
            stack.get(left).zip(stack.get(right)).is_none_or(|(left, right)| (left == right) == equal)
        };
        rule.cells.iter().all(cell) && rule.pure.iter().all(comparison)
    }

    /// Tries every value for each remaining variable, and collects the sets of cells that result.
    fn assign(&mut self, rule: &Rule, stack: &mut Vec<u64>, found: &mut BTreeSet<u64>) {
        if !self.fits(rule, stack) {
            return;
        }
        if stack.len() < rule.variables {
            let unused = stack.iter().map(|value| value + 1).fold(FRESH, u64::max);
            for value in self.values.clone().into_iter().chain(FRESH..=unused) {
                stack.push(value);
                self.assign(rule, stack, found);
                stack.pop();
            }
            return;
        }
        let mut sets = BTreeSet::from([0]);
        for (source, _) in &rule.cells {
            sets = disjoint_unions(&sets, &BTreeSet::from([1 << self.cells.range(..stack[*source]).count()]));
        }
        for (callee, arguments) in &rule.calls {
            if !sets.is_empty() {
                let call = (*callee, renumbered(arguments.iter().map(|&argument| stack[argument]).collect()));
                sets = disjoint_unions(&sets, self.known.entry(call).or_default());
            }
        }
        found.extend(sets);
    }
}

fn disjoint_unions(left: &BTreeSet<u64>, right: &BTreeSet<u64>) -> BTreeSet<u64> {
    left.iter().flat_map(|a| right.iter().filter(move |&b| a & b == 0).map(move |b| a | b)).collect()
}

/// The values with each fresh one named after its first position, so that calls are finitely many.
fn renumbered(values: Vec<u64>) -> Vec<u64> {
    let first = |value: u64| values.iter().take_while(|&&other| other != value).count() as u64;
    values.iter().map(|&value| if value < FRESH { value } else { FRESH + first(value) }).collect()
}
