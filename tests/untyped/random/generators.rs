//! Generated heaps against brute force, and their shrinking.

use crate::compiled::predicates;
use proptest::test_runner::{Config, TestCaseError, TestError, TestRng, TestRunner};
use sid::{Generator, Sample};
use sid_tests::{brute_force::holds, facts::Facts, unfold::unfoldings};

#[test]
fn samples_are_models_of_the_size_and_near_misses_are_not_models() {
    for (rules, predicate, checkers) in predicates() {
        let (samples, unfoldings) = ((checkers.generator)(), unfoldings(rules, 5).swap_remove(predicate));
        for size in 0..5 {
            let [valid, near_miss] = samples(size, size as u64);
            let case = format!("p{predicate} with {size} cells gave {valid:?} and {near_miss:?} in\n{rules}");
            match valid {
                Some(model) => {
                    assert!(
                        model.cells.len() == size && holds(rules, predicate, &model.arguments, &model.cells),
                        "{case}"
                    )
                }
                None => assert!(
                    unfoldings.iter().all(|(_, rule)| rule.cells.len() != size || !Facts::of(rule).is_satisfiable),
                    "{case}"
                ),
            }
            assert!(near_miss.is_none_or(|miss| !holds(rules, predicate, &miss.arguments, &miss.cells)), "{case}");
        }
    }
}

sid::sid! {
    full(x) <= x -> (null, null) | exists l r. x -> (l, r) * full(l) * full(r);
}

#[test]
fn large_samples_have_the_size_and_follow_the_seed() {
    let trees = Generator::new(full::PREDICATE);
    let tree = trees.valid(10_001, 1).unwrap();
    assert_eq!(tree.heap.len(), 10_001);
    full::check(&tree.heap, tree.arguments[0]).unwrap();
    assert_eq!(trees.valid(10_000, 1), None);
    assert_eq!(trees.valid(101, 1), trees.valid(101, 1));
    assert_ne!(trees.valid(101, 1), trees.valid(101, 2));
}

fn runner() -> TestRunner {
    let config = Config { failure_persistence: None, cases: 40, ..Config::default() };
    TestRunner::new_with_rng(config.clone(), TestRng::deterministic_rng(config.rng_algorithm))
}

#[test]
fn shrinking_stays_among_models_and_ends_at_the_smallest_failure() {
    let fails_when_large = |Sample { heap, arguments: [root], .. }| {
        let is_large_model = full::check(&heap, root).is_ok() && heap.len() >= 10;
        if is_large_model { Err(TestCaseError::fail("large")) } else { Ok(()) }
    };
    let outcome = runner().run(&Generator::new(full::PREDICATE).valid_heaps(0..=200), fails_when_large);
    assert!(matches!(&outcome, Err(TestError::Fail(_, smallest)) if smallest.heap.len() == 11), "{outcome:?}");
}

#[test]
fn the_strategy_for_near_misses_gives_no_model() {
    let outcome = runner().run(&Generator::new(full::PREDICATE).near_misses(0..=30), |sample| {
        assert!(full::check(&sample.heap, sample.arguments[0]).is_err());
        Ok(())
    });
    assert!(outcome.is_ok(), "{outcome:?}");
}
