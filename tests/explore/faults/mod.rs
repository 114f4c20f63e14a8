//! `explore!` against seeded faults: it finds each, by the shortest way where it says so, and prints a program
//! that fails alike.

mod programs;
mod runs;
mod twins;

use runs::{report, small};
use sid_tests::explore::cloning::Outcome;
use sid_tests::explore::{Case, Report, btree, graph, lru, red_black};
use twins::{Oracle, search};

/// Compares the length with that of a cloning search, or at least with the program.
fn check_length(case: Case, report: &Report) {
    let name = case.name();
    let steps = report.program.lines().filter(|line| line.contains("model.")).count();
    assert_eq!(steps, report.steps, "{name}:\n{}", report.program);
    if report.is_shortest {
        assert_eq!(search(case, Oracle::Model, 1_000_000), Outcome::Fails(report.steps), "{name}");
    }
}

#[test]
fn each_small_fault_is_found_and_a_shortest_way_is_one() {
    for (case, report) in small() {
        check_length(*case, report);
    }
    let shortest = || small().iter().filter(|(_, report)| report.is_shortest);
    assert!(shortest().count() >= 15);
    assert!(shortest().any(|(_, report)| report.steps >= 10));
    assert!(small().iter().any(|(_, report)| !report.is_shortest), "no fault is left for random runs");
}

#[test]
fn each_printed_program_fails_in_the_same_way() {
    programs::check("small", small());
}

#[test]
fn some_faults_need_the_model() {
    for case in [
        Case::RedBlack { fault: Some(red_black::Fault::SuccessorKeyNotMoved), keys: 4 },
        Case::BTree { fault: Some(btree::Fault::RootRemovalDenied), keys: 5 },
        Case::Lru { fault: Some(lru::Fault::GetDoesNotPromote), keys: 3, capacity: 2 },
        Case::Lru { fault: Some(lru::Fault::PutKeepsOldValue), keys: 3, capacity: 2 },
    ] {
        assert!(matches!(search(case, Oracle::Invariant, 100_000), Outcome::Complete(_)), "{case:?}");
        let report = Report::parse(&case.explore().unwrap_err()).unwrap();
        assert!(report.cause.contains("`left == right` failed"), "{report:?}");
        check_length(case, &report);
    }
    // A multigraph has no end of states.
    let case = Case::Graph { fault: Some(graph::Fault::ShortSearch), vertices: 2 };
    assert_eq!(search(case, Oracle::Invariant, 5_000), Outcome::TooLarge);
}

fn check_sound(is_large: bool) {
    let mut done = Vec::new();
    for case in Case::faulty().into_iter().filter(|case| case.is_large() == is_large).map(Case::mended) {
        if !done.contains(&case) {
            let found = case.explore().unwrap_or_else(|message| panic!("{case:?}: {message}"));
            // A cache's free slots keep old entries, which only the cloning search tells apart.
            if found.is_complete() && !matches!(case, Case::Lru { .. }) {
                assert_eq!(search(case, Oracle::Model, 100_000), Outcome::Complete(found.states()), "{case:?}");
            }
            done.push(case);
        }
    }
}

#[test]
fn small_sound_structures_pass() {
    check_sound(false);
}

#[test]
#[ignore = "slow without optimisation"]
fn large_sound_structures_pass() {
    check_sound(true);
}

#[test]
#[ignore = "slow without optimisation"]
fn each_fault_is_found_with_twenty_seeds() {
    let (mut reports, mut missed) = (Vec::new(), Vec::new());
    for case in Case::faulty() {
        let mut lengths = Vec::new();
        for seed in 0..20 {
            let Some(report) = report(case, seed) else {
                missed.push((case.name(), seed));
                continue;
            };
            assert!(!case.is_large() || report.steps > 100, "{}: {}", case.name(), report.program);
            lengths.push(report.steps);
            if !reports.iter().any(|(other, known): &(Case, Report)| *other == case && *known == report) {
                check_length(case, &report);
                reports.push((case, report));
            }
        }
        println!("{}: {lengths:?}", case.name());
    }
    programs::check("seeds", &reports);
    assert_eq!(missed, []);
}
