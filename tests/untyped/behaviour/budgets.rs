//! Running out of budget is an outcome of its own, and never a verdict.

use crate::shapes::{lseg, sll};
use sid::{Cause, Heap, Snapshot};

sid::sid! {
    #[budget(20)]
    thrifty(x, y) <= emp : { x = y } | exists u. x -> u * thrifty(u, y);
    #[budget(20)]
    headed(x) <= exists n. x -> n * thrifty(n, x);
}

fn ring(length: u64) -> Snapshot {
    (1..=length).map(|at| (at, [at % length + 1])).collect()
}

#[test]
fn the_attribute_bounds_the_search_and_the_heap_overrides_it() {
    thrifty::check(&ring(2), 1, 1).unwrap();
    let violation = thrifty::check(&ring(100), 1, 1).unwrap_err();
    assert_eq!(violation.cause(), Cause::Undecided);
    assert!(violation.to_string().starts_with("`thrifty(x, y)` is undecided: the search gave up"), "{violation}");
    thrifty::check(&ring(100).with_budget(100_000), 1, 1).unwrap();
}

#[test]
fn an_undecided_call_is_reported_for_the_checked_predicate() {
    let violation = headed::check(&ring(100), 1).unwrap_err();
    assert!(violation.to_string().starts_with("`headed(x)` is undecided"), "{violation}");
}

#[test]
fn no_budget_gives_a_wrong_verdict() {
    let heap = ring(8);
    for steps in 0..100 {
        let limited = heap.with_budget(steps);
        assert!(sll::check(&limited, 1, 1).err().is_none_or(|violation| violation.is_undecided()));
        assert!(sll::footprint(&limited, 1, 8).err().is_none_or(|violation| violation.is_undecided()));
        assert!(sll::check(&limited, 1, 2).is_err());
    }
    assert!(sll::check(&heap.with_budget(0), 1, 1).unwrap_err().is_undecided());
}

#[test]
fn a_linear_check_needs_no_budget() {
    let heap = ring(100);
    assert_eq!(lseg::footprint(&heap.with_budget(0), 1, 100).unwrap().len(), 99);
    assert_eq!(lseg::check(&heap.with_budget(0), 1, 0).unwrap_err().cause(), Cause::UsedTwice);
}

#[test]
#[should_panic(expected = "is undecided")]
fn an_undecided_assertion_panics() {
    sid::assert_heap!(ring(100), thrifty(1, 1));
}
