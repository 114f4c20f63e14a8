//! A success claims only what is true.

use crate::map::Map;
use crate::support::{Nothing, Sorted, parts};
use std::cell::Cell;

/// Not `Hash`, and no invariant reads it.
struct Hidden(u8);

#[test]
fn a_complete_search_counts_its_states_and_depth() {
    let found = sid::explore! {
        let mut count = 0;
        invariant Nothing.valid();
        step count = (count + 1) % 7;
    };
    assert_eq!((found.states(), found.depth(), found.is_complete()), (7, 6, true));
    let line = format!("no failure in 7 states and {} steps: the search is complete, at depth 6", found.steps());
    assert_eq!(found.to_string(), line);
}

#[test]
fn the_limit_is_kept() {
    let found = sid::explore! {
        #![limit(steps = 500)]
        let mut map = Map::new();
        invariant map.valid();
        step map.insert(pick!(0..10), ());
    };
    // There are 101 states of up to two keys, and so 1,010 ways to take a third step.
    assert_eq!((found.steps(), found.depth(), found.is_complete()), (500, 2, false));
    assert!(found.to_string().ends_with("the limit was reached, with every sequence tried to depth 2"), "{found}");
}

#[test]
fn hidden_state_is_noticed_and_can_be_observed() {
    let merged = sid::explore! {
        #![limit(steps = 2_000)]
        let (mut list, mut calls) = (Sorted::default(), Hidden(0));
        invariant list.valid();
        step if calls.0 < 3 { calls.0 += 1 } else { list.0 = vec![1] }
    };
    assert!(!merged.is_complete() && merged.to_string().contains("`observe`"), "{merged}");
    assert_eq!((merged.states(), merged.depth()), (1, 0));
    let observed = sid::explore! {
        let (mut list, mut calls) = (Sorted::default(), Hidden(0));
        invariant list.valid();
        observe calls.0;
        step if calls.0 < 3 { calls.0 += 1 } else { list.0 = vec![1] }
    };
    assert_eq!((observed.states(), observed.is_complete()), (5, true));
}

#[test]
fn a_fault_behind_hidden_state_is_found_but_not_called_shortest() {
    let message = failure! {
        let (mut list, mut calls) = (Sorted::default(), Hidden(0));
        invariant list.valid();
        step if calls.0 < 3 { calls.0 += 1 } else { list.0 = vec![1, 0] }
    };
    let first = "`list.valid()` fails after 4 steps, in a run that was then shrunk; there may be a shorter one:";
    assert_eq!(parts(&message)[0], first);
}

#[test]
fn a_hidden_count_overflows_after_a_complete_search() {
    let message = failure! {
        let (mut list, mut calls) = (Sorted::default(), Hidden(0));
        invariant list.valid();
        step list.0.clear();
        step list.0 = vec![pick!(0..3)];
        step calls.0 = calls.0.checked_add(1).unwrap();
    };
    assert!(message.starts_with("the program panics after 256 steps"), "{message}");
}

#[test]
fn random_runs_fill_up_a_small_search_and_grow_with_a_large_one() {
    let random_steps = |states: u64| {
        let found = sid::explore! {
            #![limit(steps = 1_000_000)]
            let mut state = 0;
            invariant Nothing.valid();
            step state = pick!(0..states);
        };
        assert!(found.is_complete());
        found.steps() - states * states
    };
    assert_eq!([10, 160].map(random_steps), [12_500 - 10 * 10, 160 * 160 / 8]);
}

#[test]
fn random_levels_end_all_claims() {
    let random = Cell::new(fastrand::Rng::with_seed(1).u64(..));
    let level = || fastrand::Rng::with_seed(random.replace(random.get() + 1)).u8(..4);
    let found = sid::explore! {
        #![limit(steps = 3_000)]
        let mut list = Sorted::default();
        invariant list.valid();
        step if list.0.len() < 5 { list.0.push(level()); list.0.sort() }
    };
    assert_eq!((found.is_complete(), found.depth(), found.steps()), (false, 0, 3_000));
    assert!(found.to_string().contains("a replay gave another state"), "{found}");
    let message = failure! {
        let mut list = Sorted::default();
        invariant list.valid();
        step list.0.push(level());
        step list.0.pop();
    };
    let [first, _, rest] = parts(&message);
    assert!(first.ends_with("after 2 steps, in a run that was then shrunk; there may be a shorter one:"), "{message}");
    assert!(rest.contains("It may take several tries to fail"), "{message}");
}

#[test]
fn unused_rules_and_impossible_steps_are_named() {
    let found = sid::explore! {
        let mut map = Map::<u8, ()>::new();
        let keys = Vec::<u8>::new();
        invariant map.valid();
        step map.remove(&1);
        step map.insert(pick!(keys.clone()), ());
        step if !keys.is_empty() { map.insert(0, ()); }
    };
    let line = found.to_string();
    let notes = Vec::from_iter(line.split("; `").flat_map(|part| part.split("; no state used ")).skip(1));
    assert!(notes.len() == 3 && notes[0].starts_with("rule 1 of `tree`"), "{line}");
    assert_eq!(notes[1], "step map.insert(pick!(keys.clone()), ())` was never possible");
    assert_eq!(notes[2], "step if !keys.is_empty() { map.insert(0, ()); }` was never possible");
}
