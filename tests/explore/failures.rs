//! What counts as a failure, and what becomes of the broken value.

use crate::support::{Nothing, Sorted, message_of, parts};
use std::cell::Cell;

#[test]
fn the_first_state_is_checked_by_every_invariant() {
    let message = failure! {
        let (mut good, bad) = (Sorted(vec![1, 2]), Sorted(vec![2, 1]));
        invariant good.valid();
        invariant bad.valid();
        step good.0.pop();
    };
    assert!(message.starts_with("`bad.valid()` fails after 0 steps"), "{message}");
}

#[test]
fn a_panic_in_a_step_is_a_failure() {
    let message = failure! {
        let mut list = Sorted::default();
        invariant list.valid();
        step list.0.push(7);
        step assert!(list.0.len() < 2, "too long: {}", list.0.len());
    };
    let [first, _, cause] = parts(&message);
    assert!(first.starts_with("the program panics after 3 steps, and no shorter way"), "{message}");
    assert!(cause.starts_with(concat!("panicked at ", file!())) && cause.ends_with("\ntoo long: 2"), "{message}");
    assert_program!(message, {
        let mut list = Sorted::default();
        list.0.push(7);
        list.0.push(7);
        assert!(list.0.len() < 2, "too long: {}", list.0.len());
    });
}

/// Counts the drops that would free its buffer twice.
struct Buffer<'a> {
    owners: u8,
    is_torn: bool,
    double_frees: &'a Cell<u32>,
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        self.double_frees.set(self.double_frees.get() + u32::from(self.owners > 1 || self.is_torn));
    }
}

sid::sid! {
    impl Buffer<'_> {
        fn valid() <= emp : { self.owners < 2 };
    }
}

#[test]
fn a_broken_value_is_never_dropped() {
    let double_frees = &Cell::new(0);
    let new = || Buffer { owners: 0, is_torn: false, double_frees };
    let violated = failure! {
        let mut buffer = new();
        invariant buffer.valid();
        step buffer.owners += 1;
    };
    let panicked = failure! {
        let mut buffer = new();
        invariant buffer.valid();
        step { buffer.is_torn = true; assert!(buffer.owners == 0); buffer.is_torn = false; buffer.owners = 1 }
    };
    let given_up = sid::explore! {
        let mut buffer = new();
        invariant buffer.valid();
        step { buffer.owners += 2; buffer.owners -= pick!(0..0) }
    };
    assert!(violated.contains("fails after 2 steps") && panicked.contains("panics after 2 steps"));
    assert_eq!((given_up.states(), double_frees.get()), (1, 0));
}

#[derive(Hash)]
struct Fragile(u8);

impl Drop for Fragile {
    fn drop(&mut self) {
        assert!(self.0 != 2, "dropped at two");
    }
}

#[test]
fn a_panic_in_dropping_a_healthy_state_is_a_failure() {
    let message = failure! {
        let mut fragile = Fragile(0);
        invariant Nothing.valid();
        step fragile.0 += 1;
    };
    assert!(message.starts_with("dropping the state panics after 2 steps"), "{message}");
    assert_program!(message, {
        let mut fragile = Fragile(0);
        fragile.0 += 1;
        fragile.0 += 1;
    });
}

struct Countdown(u8);

sid::sid! {
    impl Countdown {
        #[budget(10)]
        fn valid() <= down(self.0);
        down(n: u8) <= emp : { n == 0 } | down(n - 1);
    }
}

#[test]
fn an_undecided_check_is_a_failure() {
    let message = failure! {
        let mut countdown = Countdown(0);
        invariant countdown.valid();
        step countdown.0 += 7;
    };
    assert!(message.starts_with("`countdown.valid()` is undecided after 2 steps"), "{message}");
}

#[test]
fn an_invariant_that_runs_no_check_is_refused() {
    let pretend = || Ok::<(), sid::Violation>(());
    let message = failure! {
        let mut count = 0_u8;
        invariant pretend();
        step count ^= 1;
    };
    assert!(message.starts_with("`pretend()` has run no method of `sid!`"), "{message}");
}

pub struct Guarded(u8);

sid::sid! {
    impl Guarded {
        fn valid() <= emp : { self.0 < 2 };
    }
}

#[sid::invariant(valid)]
impl Guarded {
    pub fn raise(&mut self) {
        self.0 += 1;
    }
}

#[test]
fn the_attribute_is_silent_only_inside() {
    let message = failure! {
        let mut guarded = Guarded(0);
        invariant guarded.valid();
        step guarded.raise();
    };
    assert!(message.starts_with("`guarded.valid()` fails after 2 steps"), "{message}");
    assert!(message_of(|| Guarded(1).raise()).starts_with("the invariant check failed after `Guarded::raise`"));
}
