//! Generated checkers and the search against brute force, on valid and damaged heaps.
//!
//! After a generated checker rejects a heap, the search runs to explain why. A debug assertion there
//! fails if it finds a model instead, so a wrong rejection cannot hide behind it.

use crate::compiled::predicates;
use crate::{scaled, seeds};
use fastrand::Rng;
use sid::Violation;
use sid_core::internal::{States, plan::Plan};
use sid_core::{Budget, Coverage, ModelChecker};
use sid_tests::{bridge, brute_force::footprints, heaps::Instance, random, rules::Rules, unfold::unfoldings};
use std::collections::BTreeSet;

/// Models of up to `count` unfoldings of the predicate, each followed by damaged copies.
pub fn instances(rules: &Rules, predicate: usize, count: usize) -> Vec<Instance> {
    let random = &mut Rng::with_seed(predicate as u64);
    let mut unfoldings = unfoldings(rules, 5).swap_remove(predicate);
    unfoldings.retain(|(_, unfolding)| unfolding.cells.len() <= 5 && unfolding.variables <= 12);
    random.shuffle(&mut unfoldings);
    let models = unfoldings.iter().cycle().take(4 * count).filter_map(|(_, unfolding)| Instance::of(unfolding, random));
    let mut instances: Vec<Instance> = models.take(count).collect();
    instances.push(Instance { arguments: vec![0; rules.arity(predicate)], ..Instance::default() });
    let with_damage = |model: Instance| {
        let once = model.damaged(random);
        [model.damaged(random), once.damaged(random), once, model]
    };
    instances.into_iter().flat_map(with_damage).collect()
}

/// Asserts that the verdicts on the whole heap and on a part are right, and returns the first.
fn assert_right(
    (rules, predicate, instance): (&Rules, usize, &Instance),
    whole: Result<(), Violation>,
    part: Result<Vec<u64>, Violation>,
) -> bool {
    let expected = footprints(rules, predicate, &instance.arguments, &instance.cells);
    let case = format!("p{predicate} on {instance:?} of\n{rules}\nwhole: {whole:?}\npart: {part:?}");
    assert!(whole.as_ref().err().into_iter().chain(part.as_ref().err()).all(|error| !error.is_undecided()), "{case}");
    assert_eq!(whole.is_ok(), expected.contains(&instance.cells.keys().copied().collect()), "{case}");
    match part {
        Ok(cells) => {
            let set = BTreeSet::from_iter(cells.iter().copied());
            assert!(set.len() == cells.len() && expected.contains(&set), "{case}");
        }
        Err(_) => assert!(expected.is_empty(), "{case}"),
    }
    whole.is_ok()
}

#[test]
fn generated_checkers_agree_with_brute_force() {
    let mut verdicts = [0; 2];
    for (rules, predicate, checkers) in predicates() {
        for instance in instances(rules, predicate, 8) {
            let heap = bridge::snapshot(&instance.cells);
            let part = (checkers.footprint)(&heap, &instance.arguments).map(|cells| cells.to_vec());
            let whole = (checkers.check)(&heap, &instance.arguments);
            verdicts[usize::from(assert_right((rules, predicate, &instance), whole, part))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > scaled(500)), "{verdicts:?}");
}

#[test]
fn the_search_agrees_with_brute_force() {
    for rules in seeds(1000).map(|seed| random::system(!seed)) {
        let system = bridge::system(&rules);
        let checker = ModelChecker::new(&system, &system.call(0));
        for instance in instances(&rules, 0, 3) {
            let heap = bridge::snapshot(&instance.cells);
            let check = |coverage| {
                let verdict = checker.check(&heap, &instance.arguments, coverage, &mut Budget::steps(50_000_000));
                verdict.unwrap_or_else(|limit| panic!("{limit}: {coverage:?} of {instance:?} in\n{rules}"))
            };
            assert_right((&rules, 0, &instance), check(Coverage::Whole).map(drop), check(Coverage::Part));
        }
    }
}

#[test]
fn linear_mixed_and_search_plans_are_all_common() {
    let mut counts = [0; 3];
    // The systems that a full run compiles.
    for seed in 0..60 {
        let system = bridge::system(&random::system(seed));
        for entry in Plan::of(&system, &States::of(&system)).entries {
            counts[usize::from(entry.searched.is_some()) + usize::from(entry.procedure.is_none())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}
