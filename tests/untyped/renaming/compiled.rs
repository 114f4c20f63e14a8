//! In the macro: the build script has put the renamed systems through `sid!`.

use crate::instances;
use fastrand::Rng;
use sid::{AtomId, Formula, Snapshot, Variable};
use sid_core::{Budget, find};
use sid_tests::question::Question;
use sid_tests::{bridge, brute_force, random};

/// What was generated for a predicate.
struct Items {
    holds: fn(&Snapshot, &[u64]) -> bool,
    call: fn(&mut Formula, &[Variable]) -> AtomId,
}

/// The seed of each system, and its items by predicate.
#[allow(unused_variables, dead_code, reason = "a predicate may have no parameter, and a type no cell")]
#[allow(
    nonstandard_style,
    clippy::upper_case_acronyms,
    clippy::module_inception,
    reason = "the names are meant to be odd"
)]
fn systems() -> Vec<(u64, Vec<Items>)> {
    include!(concat!(env!("OUT_DIR"), "/renamed.rs"))
}

#[test]
fn checkers_agree_with_the_reference() {
    let mut verdicts = [0; 2];
    for (seed, predicates) in systems() {
        let rules = random::system(seed);
        for (predicate, items) in predicates.iter().enumerate() {
            for instance in instances(&rules, predicate, &mut Rng::with_seed(seed)) {
                let expected = brute_force::holds(&rules, predicate, &instance.arguments, &instance.cells);
                let found = (items.holds)(&bridge::snapshot(&instance.cells), &instance.arguments);
                assert_eq!(found, expected, "seed {seed}, p{predicate} on {instance:?} in\n{rules}");
                verdicts[usize::from(found)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 10), "{verdicts:?}");
}

#[test]
fn formulas_agree_with_the_plainly_named_system() {
    for (seed, predicates) in systems() {
        let (rules, random) = (random::system(seed), &mut Rng::with_seed(seed));
        let system = bridge::system(&rules);
        for (predicate, items) in predicates.iter().enumerate() {
            let mut formula = Formula::new();
            let mut variables = vec![Variable::NULL];
            variables.resize_with(rules.arity(predicate) + 1, || formula.free());
            (items.call)(&mut formula, &variables[1..]);
            for _ in 0..10 {
                let asked = Question::random(random, rules.arity(predicate), 1);
                let question = Question::And(Box::new([Question::Satisfiable, asked]));
                let example = find(&system, predicate, &question.property(), &mut Budget::unlimited()).unwrap();
                let found = formula.sometimes(question.property_over(&|variable| variables[variable]));
                assert_eq!(found, example.is_some(), "seed {seed}, p{predicate}, {question:?} in\n{rules}");
            }
        }
    }
}

#[test]
fn a_predicate_may_be_named_like_the_macro_s_own_modules() {
    mod named {
        sid::sid! {
            pub __walk(x) <= x -> null;
            pub __walk_(x) <= x -> x;
            pub __tables(__sid) <= __walk(__sid);
            pub __sid(__Types) <= __tables(__Types);
        }
    }
    let mut heap = Snapshot::default();
    heap.insert(1, [0]);
    assert!(named::__walk::check(&heap, 1).is_ok() && named::__sid::check(&heap, 1).is_ok());
    assert!(named::__walk_::check(&heap, 1).is_err());
}
