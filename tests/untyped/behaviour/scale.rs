//! Heaps that would overflow the stack of a recursive checker, or outlast a quadratic one.

use crate::shapes::{lseg, sll, tree};
use sid::{Cause, Fields, Heap, Property};
use sid_core::{Budget, Coverage, ModelChecker, find};

/// The cells 1 to `length`. Each links to the next in field `link`, and the last to `end`.
struct Chain<const WIDTH: usize> {
    length: u32,
    link: usize,
    end: u32,
}

impl<const WIDTH: usize> Heap for Chain<WIDTH> {
    type Value = u32;
    const NULL: u32 = 0;

    fn cell(&self, at: u32) -> Option<impl Fields<u32>> {
        let mut fields = [0; WIDTH];
        fields[self.link] = if at == self.length { self.end } else { at + 1 };
        (at <= self.length).then_some(fields)
    }

    fn locations(&self) -> impl Iterator<Item = u32> {
        1..=self.length
    }

    fn slot(&self, at: u32) -> Option<usize> {
        Some(at as usize)
    }
}

#[test]
fn a_list_of_ten_million_cells() {
    assert!(lseg::check(&Chain::<1> { length: 10_000_000, link: 0, end: 0 }, 1, 0).is_ok());
}

#[test]
fn degenerate_trees_of_ten_million_cells() {
    for link in [0, 1] {
        assert!(tree::check(&Chain::<2> { length: 10_000_000, link, end: 0 }, 1).is_ok());
    }
}

#[test]
fn a_chain_of_ten_thousand_predicates() {
    let rules: String = (1..10_000).map(|at| format!("p{at}(x) <= exists n. x -> n * p{}(n);", at + 1)).collect();
    let system = sid_tests::bridge::parse(&format!("{rules} p10000(x) <= x -> null;"));
    let budget = &mut Budget::steps(5_000_000);
    assert_eq!(find(&system, 0, &Property::ACYCLIC, budget).unwrap().unwrap().size(), 10_000);
    let list = Chain::<1> { length: 10_000, link: 0, end: 0 };
    let verdict = ModelChecker::new(&system, &system.call(0)).check(&list, &[1], Coverage::Whole, budget);
    assert_eq!(verdict.unwrap().unwrap().len(), 10_000);
}

#[test]
fn a_deep_fault_is_explained_briefly() {
    let violation = tree::check(&Chain::<2> { length: 100_000, link: 0, end: 2 }, 1).unwrap_err();
    assert_eq!(violation.path().unwrap().to_string(), "x(.0 ×100000)");
    assert_eq!(violation.path().unwrap().fields().count(), 100_000);
    assert!(violation.to_dot().len() < 10_000);
}

#[test]
fn the_search_takes_long_lists_within_its_default_budget() {
    let ring = Chain::<1> { length: 100_000, link: 0, end: 1 };
    sll::check(&ring, 1, 1).unwrap();
    assert_eq!(sll::check(&ring, 1, 0).unwrap_err().cause(), Cause::UsedTwice);
}
