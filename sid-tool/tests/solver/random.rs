//! Seeded random scripts: names make no difference, and models are models.

use crate::generate::{Reach, script};
use crate::oracle::Oracle;
use crate::rename::rename;
use crate::support::sid;
use crate::tree::Tree;

/// So little that the few entailments that no procedure decides are given up soon.
const SOLVE: [&str; 4] = ["solve", "-", "--timeout", "2"];

/// `SID_PERCENT` per cent of 250, as in the package `sid-tests`.
fn seeds() -> std::ops::Range<u64> {
    0..250 * std::env::var("SID_PERCENT").map_or(20, |percent| percent.parse().unwrap()) / 100
}

/// Whether the script is satisfiable, if that is decided.
fn verdict(script: &str) -> Option<bool> {
    let run = sid(&SOLVE, script);
    match run.stdout.as_str() {
        "sat\n" => Some(true),
        "unsat\n" => Some(false),
        "unknown\n" => None,
        _ => panic!("{script}\n{run:#?}"),
    }
}

#[test]
fn awkward_names_change_no_verdict() {
    let mut counts = [0; 2];
    for seed in seeds() {
        let plain = script(seed, Reach::Whole) + " (check-sat)";
        let Some(expected) = verdict(&plain) else { continue };
        let renamed = rename(&plain, seed);
        let Some(found) = verdict(&renamed) else { continue };
        assert_eq!(found, expected, "{plain}\n{renamed}");
        counts[usize::from(found)] += 1;
        // The other commands read a script as one query, if it is one.
        let converted = sid(&["convert", "-", "--to", "smtlib"], &renamed);
        assert_eq!(converted.status, sid(&["convert", "-", "--to", "smtlib"], &plain).status, "{plain}\n{renamed}");
        if converted.status == 0 {
            assert_ne!(verdict(&converted.stdout), Some(!expected), "{renamed}\n{}", converted.stdout);
        }
    }
    assert!(counts.iter().all(|&count| count > seeds().end / 5), "{counts:?}");
    assert!(counts[0] + counts[1] > seeds().end * 9 / 10, "{counts:?}");
}

#[test]
fn models_and_values_satisfy_the_assertions() {
    let mut models = 0;
    for seed in seeds() {
        let text = script(seed, Reach::Whole);
        let commands = Tree::parse(&text);
        // Each constant, and each function without parameters, which may describe a heap.
        let is_asked = |command: &&Tree| match (command.head(), command.items()) {
            ("define-fun", [_, _, parameters, ..]) => parameters.items().is_empty(),
            (name, _) => name == "declare-const",
        };
        let asked = Tree::List(commands.iter().filter(is_asked).map(|command| command.items()[1].clone()).collect());
        let run = sid(&SOLVE, format!("{text} (check-sat) (get-value {asked}) (get-model)"));
        if !run.stdout.starts_with("sat") || run.status == 3 {
            continue;
        }
        let [_, values, constants, heap] = &Tree::parse(&run.stdout)[..] else { panic!("{text}\n{run:#?}") };
        let oracle = Oracle::new(&commands, constants, heap);
        assert!(oracle.is_model(), "{text}\n{}", run.stdout);
        assert_eq!(values.items().len(), asked.items().len());
        for (term, pair) in asked.items().iter().zip(values.items()) {
            assert_eq!(*term, pair.items()[0]);
            assert_eq!(oracle.evaluate(term), oracle.evaluate(&pair.items()[1]), "{term} in {text}\n{}", run.stdout);
        }
        models += 1;
    }
    println!("{models} models of {} scripts", seeds().end);
    assert!(models > seeds().end / 5);
}

#[test]
fn a_model_s_values_are_taken_back() {
    let mut models = 0;
    for seed in seeds().take(seeds().count() / 2) {
        let text = script(seed, Reach::Whole);
        let run = sid(&SOLVE, format!("{text} (check-sat) (get-model)"));
        if !run.stdout.starts_with("sat") || run.status == 3 {
            continue;
        }
        let model = Tree::parse(&run.stdout);
        let equality = |definition: &Tree| format!("(= {} {})", definition.items()[1], definition.items()[4]);
        let all = format!("(and {})", model[1].items().iter().map(equality).collect::<String>());
        let heap = &model[2].items()[1];
        let again = format!("(check-sat) (get-value ({all} {heap})) (assert {all}) (check-sat) (get-model)");
        let run = sid(&SOLVE, format!("{text} {again}"));
        if run.status == 3 {
            continue;
        }
        let [_, values, _, constants, heap] = &Tree::parse(&run.stdout)[..] else { panic!("{text}\n{run:#?}") };
        assert!(values.items().iter().all(|pair| pair.items()[1].head() == "true"), "{text}\n{}", run.stdout);
        assert_eq!(*constants, model[1], "{text}");
        assert!(Oracle::new(&Tree::parse(&text), constants, heap).is_model(), "{text}\n{}", run.stdout);
        models += 1;
    }
    assert!(models > seeds().end / 10);
}
