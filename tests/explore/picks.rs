//! Where a pick may stand, and what it may range over.

use crate::support::{Nothing, Sorted};

#[test]
fn picks_stand_in_lets_loops_closures_and_each_other() {
    let first = sid::explore! {
        let (a, b) = (pick!(0..3), pick!("xy".chars()));
        invariant Nothing.valid();
        step (a, b);
    };
    let looped = sid::explore! {
        let mut bits = [false; 4];
        invariant Nothing.valid();
        step for bit in &mut bits { *bit = pick!([true, false]) }
    };
    let nested = sid::explore! {
        let mut pair = [0, 0];
        invariant Nothing.valid();
        step pair = std::array::from_fn(|_| pick!(0..pick!(1..4)));
    };
    let counts = [first, looped, nested].map(|found| (found.states(), found.depth(), found.is_complete()));
    assert_eq!(counts, [(6, 0, true), (16, 1, true), (9, 1, true)]);
}

#[test]
fn what_a_step_did_before_an_empty_pick_does_not_count() {
    let found = sid::explore! {
        let mut list = Sorted::default();
        invariant list.valid();
        step { list.0 = vec![2, 1]; list.0.push(pick!(0..0)) }
        step list.0 = vec![pick!((0..9).filter(|key| key % 4 == 0))];
    };
    assert_eq!((found.states(), found.is_complete()), (4, true));
}

#[test]
fn a_step_cannot_catch_its_way_past_an_empty_pick() {
    let found = sid::explore! {
        let mut has_passed = false;
        invariant Nothing.valid();
        step has_passed = std::panic::catch_unwind(|| pick!(0..0)).is_err();
    };
    assert_eq!(found.states(), 1);
}

#[test]
fn an_empty_pick_in_a_let_is_no_success() {
    let message = failure! {
        let mut count = pick!(0..0);
        invariant Nothing.valid();
        step count += 1;
    };
    assert_eq!(message, "there is no first state, since a `pick!` in a `let` has no items");
}

#[test]
fn an_endless_pick_is_refused() {
    let known = failure! {
        invariant Nothing.valid();
        step pick!(std::iter::repeat(1));
    };
    let unknown = failure! {
        invariant Nothing.valid();
        step pick!(std::iter::from_fn(|| Some(1)));
    };
    assert!(known.starts_with("`pick!(std::iter::repeat(1))` has no end"), "{known}");
    assert!(unknown.contains("has no end") && unknown.ends_with("add `.take(n)`"), "{unknown}");
}

#[test]
fn an_assertion_quotes_a_pick_as_it_is_written() {
    let message = failure! {
        invariant Nothing.valid();
        step assert!(pick!(0..3) < 2);
    };
    assert!(message.ends_with("assertion failed: pick!(0..3) < 2"), "{message}");
}

#[test]
fn a_huge_range_is_left_to_random_runs_and_shrunk() {
    let message = failure! {
        #![limit(steps = 2_000)]
        let mut last = 0;
        invariant Nothing.valid();
        step { last = pick!(0..u32::MAX); assert!(last < 3_000_000_000) }
    };
    assert!(message.contains("last = 3000000000_u32;"), "{message}");
}
