//! Small inputs that are easy to get wrong.

use crate::heap;
use crate::shapes::{lseg, sll, tree};
use sid::{Cause, Snapshot};
use sid_core::{Budget, find, parse_property};
use sid_tests::bridge;

/// Whether some unfolding of the first predicate has the property, and whether all have it.
fn some_and_all(rules: &str, property: &str) -> (bool, bool) {
    let system = bridge::parse(&format!("{rules}; {}", lseg::PREDICATE));
    let property = parse_property(property, &system.definitions()[0]).unwrap();
    let exists = |property| find(&system, 0, &property, &mut Budget::unlimited()).unwrap().is_some();
    (exists(property.clone()), !exists(!property))
}

#[test]
fn properties() {
    const ALL: (bool, bool) = (true, true);
    const NONE: (bool, bool) = (false, false);
    const VACUOUS: (bool, bool) = (false, true);
    for (rules, property, expected) in [
        ("p(x, y) <= x -> null * y -> null : { x = y }", "satisfiable", NONE),
        ("p(x) <= x -> null", "unequal(x, null)", ALL),
        ("p(x) <= exists u. x -> u * p(u)", "satisfiable", VACUOUS),
        ("p(x) <= exists u. x -> u * p(u)", "!satisfiable", VACUOUS),
        ("p(x) <= exists u. x -> u", "established", NONE),
        ("p(x) <= x -> _", "established && garbage_free", ALL),
        ("p(x, y) <= x -> y", "acyclic && reaches(x, y) && !reaches(x, x)", ALL),
        ("p(x) <= exists u v. x -> null * u -> v * v -> u", "established && !garbage_free && !acyclic", ALL),
        (
            "p(x) <= q(x) : { x = null }; q(x) <= exists g. x -> null * g -> g",
            "!satisfiable && garbage_free && acyclic",
            ALL,
        ),
        ("p() <= exists a b c. lseg(a, c) * c -> b * lseg(b, a)", "satisfiable", ALL),
        ("p() <= exists a b c. lseg(a, c) * c -> b * lseg(b, a)", "acyclic", NONE),
        ("p(x) <= lseg(x, x)", "satisfiable && has_points_to", NONE),
        ("p() <= q(null); q(x) <= x -> null", "satisfiable", NONE),
    ] {
        assert_eq!(some_and_all(rules, property), expected, "{property} of {rules}");
    }
}

sid::sid! {
    #![allow(unestablished)]
    last(x) <= x -> null;
    own(x) <= x -> x;
    apart(x, y) <= x -> y : { x != y };
    any(x) <= exists u. x -> u;
    twin(x) <= exists a. x -> (a, a);
    none(x) <= emp : { x = null };
    other(x) <= exists u. emp : { u != x, u != null };
    stutter(x) <= stutter(x) | x -> null;
}

#[test]
fn single_cells() {
    let cell = heap(&[(1, [2])]);
    assert_eq!(last::check(&cell, 1).unwrap_err().cause(), Cause::WrongValue);
    assert_eq!(own::check(&cell, 1).unwrap_err().cause(), Cause::WrongValue);
    apart::check(&cell, 1, 2).unwrap();
    assert_eq!(any::check(&heap(&[(1, [0, 0])]), 1).unwrap_err().cause(), Cause::WrongShape);
    assert_eq!(twin::check(&heap(&[(1, [2, 3])]), 1).unwrap_err().cause(), Cause::WrongValue);
    twin::check(&heap(&[(1, [2, 2])]), 1).unwrap();
}

#[test]
fn the_empty_heap() {
    assert_eq!(none::check(&Snapshot::new(), 5).unwrap_err().cause(), Cause::WrongValue);
    other::check(&Snapshot::new(), 1).unwrap();
}

#[test]
fn a_leak_fails_the_whole_and_not_the_part() {
    let cells = heap(&[(1, [0]), (2, [0])]);
    assert_eq!(lseg::check(&cells, 1, 0).unwrap_err().leftover(), [2]);
    assert_eq!(*lseg::footprint(&cells, 1, 0).unwrap(), [1]);
}

#[test]
fn cycles() {
    let ring = heap(&[(1, [2]), (2, [1])]);
    assert_eq!(lseg::check(&ring, 1, 0).unwrap_err().cause(), Cause::UsedTwice);
    assert_eq!(lseg::check(&ring, 1, 1).unwrap_err().cause(), Cause::Leak);
    sll::check(&ring, 1, 1).unwrap();
}

#[test]
fn a_shared_child_is_used_twice() {
    let violation = tree::check(&heap(&[(1, [2, 2]), (2, [0, 0])]), 1).unwrap_err();
    assert_eq!((violation.cause(), violation.found()), (Cause::UsedTwice, Some(2)));
}

#[test]
fn a_rule_that_consumes_nothing_ends() {
    stutter::check(&heap(&[(1, [0])]), 1).unwrap();
    assert!(!stutter::check(&heap(&[(1, [2])]), 1).unwrap_err().is_undecided());
}
