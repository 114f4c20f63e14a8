//! Entailment the paper's way: make the left side well-determined, then run Algorithm 2 with an
//! automaton, written by hand, for the right side.

use sid_core::{Budget, Document, Format, HeapAutomaton, SymbolicHeap, Unfolding, find_unentailed, well_determined};
use std::collections::BTreeMap;

/// Accepts the well-determined unfoldings that are an acyclic list segment between two parameters.
/// In such an unfolding, variables that are not said to be equal are unequal.
struct Segment {
    from: usize,
    to: usize,
}

/// An unfolding that consists of chains between its parameters. Position 0 is null.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Chains {
    /// For each position, the first that is equal to it.
    classes: Vec<usize>,
    /// For each allocated class, the next class along its chain.
    next: BTreeMap<usize, usize>,
}

impl HeapAutomaton for Segment {
    /// `None` once the unfolding can be no part of a list.
    type State = Option<Chains>;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&Option<Chains>]) -> Option<Chains> {
        let mut equalities: Vec<_> =
            rule.pure.iter().filter(|atom| atom.equal).map(|atom| (atom.left, atom.right)).collect();
        let mut links = Vec::new();
        for cell in &rule.cells {
            let [Some(next)] = cell.fields[..] else { return None };
            links.push((cell.source, next));
        }
        for (call, chains) in rule.calls.iter().zip(calls) {
            let (chains, at) = (chains.as_ref()?, [&[0], &call.arguments[..]].concat());
            equalities.extend(chains.classes.iter().enumerate().map(|(position, &class)| (at[position], at[class])));
            links.extend(chains.next.iter().map(|(&from, &to)| (at[from], at[to])));
        }
        let mut classes: Vec<usize> = (0..rule.variables.len()).collect();
        for (left, right) in equalities {
            let (low, high) = (classes[left].min(classes[right]), classes[left].max(classes[right]));
            classes.iter_mut().filter(|class| **class == high).for_each(|class| *class = low);
        }
        // Each link is followed once, so a cell that two chains share, or none reaches, shows.
        let mut unused: BTreeMap<_, _> = links.iter().map(|&(from, to)| (classes[from], classes[to])).collect();
        let (is_separate, mut next) = (unused.len() == links.len(), BTreeMap::new());
        for start in 0..=rule.arity {
            let Some(mut end) = unused.remove(&start) else { continue };
            while end > rule.arity {
                end = unused.remove(&end)?;
            }
            next.insert(start, end);
        }
        classes.truncate(rule.arity + 1);
        (is_separate && unused.is_empty()).then_some(Chains { classes, next })
    }

    fn accepts(&self, state: &Option<Chains>) -> bool {
        let Some(Chains { classes, next }) = state else { return false };
        let path = std::iter::successors(Some(classes[self.from]), |at| next.get(at).copied());
        path.take(next.len() + 1).position(|at| at == classes[self.to]) == Some(next.len())
    }
}

/// An unfolding of the predicate `left` that is not the `segment`, if there is one.
fn refute(left: &str, segment: Segment) -> Option<Unfolding> {
    let text = "lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y) : { x != y };
                closed(x, y) <= lseg(x, y) * lseg(y, null);
                open(x, y, z) <= lseg(x, y) * lseg(y, z);";
    let (system, budget) = (Document::read(text, Format::Rust).unwrap().system, &mut Budget::unlimited());
    let determined = well_determined(&system, system.find(left).unwrap(), budget).unwrap().expect("it is established");
    find_unentailed(&determined, &determined.call(0), &segment, budget).unwrap()?.unfolding().cloned()
}

fn main() {
    assert_eq!(refute("closed", Segment { from: 1, to: 0 }), None);
    println!("lseg(x, y) * lseg(y, null) |= lseg(x, null) is valid.");

    let model = refute("open", Segment { from: 1, to: 3 }).and_then(|unfolding| unfolding.model()).unwrap();
    println!("lseg(x, y) * lseg(y, z) |= lseg(x, z) fails on\n{model}");
    let [x, y, z] = model.values()[..] else { unreachable!() };
    assert!(x == z && x != y && model.heap.len() == 2);
}

#[test]
fn runs() {
    main();
}
