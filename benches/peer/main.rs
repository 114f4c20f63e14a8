//! `explore!` against `proptest-state-machine` on the seeded faults, with the same invariants and models.
//!
//! Each gets about 200,000 steps a seed, and times include shrinking. `SEEDS` sets their number, which is 20.

mod cache;
mod graph;
mod sets;

use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use sid_benches::measure::{duration, is_selected, table};
use sid_tests::explore::{Case, Report};
use std::cell::Cell;
use std::process::Command;
use std::time::Instant;

const STEPS: u32 = 200_000;

// The peer's traits have no `self`, so they find the case here.
thread_local!(static CASE: Cell<Case> = panic!("there is no case yet"));

/// The length of the way to a failure, if the peer finds one. Its calls are equally likely.
fn peer<T: StateMachineTest>(seed: u64) -> Option<usize> {
    let longest = if CASE.get().is_large() { 1000 } else { 100 };
    let (cases, rng_seed) = (STEPS / (longest / 2), RngSeed::Fixed(seed));
    let config =
        Config { cases, rng_seed, max_local_rejects: u32::MAX, failure_persistence: None, ..Config::default() };
    let strategy = T::Reference::sequential_strategy(1..longest as usize);
    let outcome = TestRunner::new(config.clone()).run(&strategy, |(first, calls, seen)| {
        T::test_sequential(config.clone(), first, calls, seen);
        Ok(())
    });
    match outcome.err()? {
        TestError::Fail(_, (_, calls, _)) => Some(calls.len()),
        TestError::Abort(reason) => panic!("{reason}"),
    }
}

fn by_peer(case: Case, seed: u64) -> Option<usize> {
    CASE.set(case);
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let length = match case {
        Case::RedBlack { .. } => peer::<sets::RedBlackTest>(seed),
        Case::BTree { .. } => peer::<sets::BTreeTest>(seed),
        Case::Lru { .. } => peer::<cache::Test>(seed),
        Case::Graph { .. } => peer::<graph::Test>(seed),
    };
    std::panic::set_hook(hook);
    length
}

/// Runs this program again, so that the exploration has its own `SID_SEED`.
fn by_explore(case: Case, seed: u64) -> Option<usize> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env("FAULT", case.name()).env("SID_SEED", seed.to_string()).env("SID_STEPS", STEPS.to_string());
    let output = command.env("RUST_BACKTRACE", "0").output().unwrap();
    assert!(output.status.success());
    Report::parse(&String::from_utf8_lossy(&output.stdout)).map(|report| report.steps)
}

/// The seeds with which the fault is found, the range of lengths, and the median time.
fn columns(case: Case, seeds: u64, find: fn(Case, u64) -> Option<usize>) -> String {
    let (mut lengths, mut times) = (Vec::new(), Vec::new());
    for seed in 0..seeds {
        let start = Instant::now();
        lengths.extend(find(case, seed));
        times.push(start.elapsed());
    }
    lengths.sort();
    times.sort();
    let range = match lengths[..] {
        [] => String::new(),
        [least, .., most] if least < most => format!("{least}–{most}"),
        [only, ..] => only.to_string(),
    };
    format!("{}/{seeds} | {range} | {}", lengths.len(), duration(times[times.len() / 2].as_secs_f64()))
}

fn main() {
    if let Ok(name) = std::env::var("FAULT") {
        let case = Case::faulty().into_iter().find(|case| case.name() == name).expect("`FAULT` names a fault");
        return println!("{}", case.explore().err().unwrap_or_default());
    }
    let seeds = std::env::var("SEEDS").map_or(20, |text| text.parse().expect("`SEEDS` is no number"));
    table("Fault | `explore!` finds | Length | Time | Peer finds | Length | Time");
    for case in Case::faulty() {
        let name =
            format!("{}{}", case.name().replace("::Fault::", " "), if case.is_large() { ", large" } else { ", small" });
        if is_selected(&name) {
            println!("| {name} | {} | {} |", columns(case, seeds, by_explore), columns(case, seeds, by_peer));
        }
    }
}
