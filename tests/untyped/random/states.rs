//! Generated `rule_k`, `STATES` and `TABLE` against the facts of real unfoldings.

use crate::compiled::{Compiled, FlagNames, SYSTEMS};
use sid_tests::rules::{Rule, name};
use sid_tests::{facts::Facts, question::Question, unfold::unfoldings};

/// Tables with more rows than this are filled on first use.
const COMPILED_ROWS: usize = 128;
const MOST_ROWS: usize = 3000;

fn expected(unfolding: &Rule) -> FlagNames {
    let mut flags = vec![
        ("satisfiable".to_owned(), Question::Satisfiable),
        ("established".into(), Question::Established),
        ("garbage_free".into(), Question::GarbageFree),
        ("acyclic".into(), Question::Acyclic),
        ("has_points_to".into(), Question::HasPointsTo),
    ];
    for a in 1..=unfolding.arity {
        flags.push((format!("x{a}_allocated"), Question::Allocated(a)));
        for b in 0..=unfolding.arity {
            flags.push((format!("x{a}_reaches_{}", name(b)), Question::Reaches(a, b)));
            if b == 0 || b > a {
                flags.push((format!("x{a}_equal_{}", name(b)), Question::Equal(a, b)));
                flags.push((format!("x{a}_unequal_{}", name(b)), Question::Unequal(a, b)));
            }
        }
    }
    let facts = Facts::of(unfolding);
    flags.into_iter().filter(|(_, question)| question.holds(&facts)).map(|(name, _)| name.to_uppercase()).collect()
}

fn row_count(rules: &[Rule], states: &[Vec<FlagNames>]) -> usize {
    rules.iter().map(|rule| rule.calls.iter().map(|(callee, _)| states[*callee].len()).product::<usize>()).sum()
}

/// Builds an unfolding for each state by following the table, and checks each row on the way.
fn check_tables(Compiled { rules, automata, .. }: &Compiled, states: &[Vec<FlagNames>]) {
    let mut examples: Vec<Vec<Option<Rule>>> = states.iter().map(|states| vec![None; states.len()]).collect();
    let mut pending = Vec::new();
    for (predicate, automaton) in automata.iter().enumerate() {
        let rows: Vec<_> = (0..).map_while(automaton.row).map(|row| (predicate, row)).collect();
        assert_eq!(rows.len(), row_count(&rules.0[predicate], states), "p{predicate} of\n{rules}");
        assert!(rows.is_sorted_by(|(_, a), (_, b)| (a.0, a.1) < (b.0, b.1)), "p{predicate} of\n{rules}");
        pending.extend(rows);
    }
    while !pending.is_empty() {
        let before = pending.len();
        pending.retain(|(predicate, (number, children, state))| {
            let rule = &rules.0[*predicate][*number];
            let bodies =
                rule.calls.iter().zip(*children).map(|((callee, _), &child)| examples[*callee][child].as_ref());
            let Some(bodies) = bodies.collect::<Option<Vec<_>>>() else { return true };
            let unfolding = rule.with_bodies(&bodies);
            assert_eq!(*state, expected(&unfolding), "TABLE of p{predicate} on {unfolding} of\n{rules}");
            assert_eq!(
                *state,
                (automata[*predicate].rule)(*number, children),
                "p{predicate}::rule_{number} of\n{rules}"
            );
            let at = states[*predicate].iter().position(|other| other == state).expect("STATES has the row's state");
            examples[*predicate][at].get_or_insert(unfolding);
            false
        });
        assert!(pending.len() < before, "a row needs a state that no unfolding has, in\n{rules}");
    }
    assert!(examples.iter().flatten().all(Option::is_some), "a state is repeated or has no unfolding, in\n{rules}");
}

#[test]
fn every_row_and_transition_gives_the_facts_of_its_unfolding() {
    let (mut deferred, mut arities) = (0, Vec::new());
    for system in SYSTEMS.iter() {
        let states: Vec<_> = system.automata.iter().map(|automaton| (automaton.states)()).collect();
        let rows = system.rules.0.iter().map(|rules| row_count(rules, &states)).max().unwrap();
        if rows <= MOST_ROWS {
            check_tables(system, &states);
            deferred += usize::from(rows > COMPILED_ROWS);
            arities.extend((0..states.len()).map(|predicate| system.rules.arity(predicate)));
        }
    }
    assert!(deferred > 0);
    assert!(arities.iter().any(|arity| (5..8).contains(arity)), "no state is a `u128`");
    assert!(arities.iter().any(|&arity| arity >= 8), "no state takes several words");
}

#[test]
fn every_unfolding_has_a_listed_state() {
    for Compiled { rules, automata, .. } in SYSTEMS.iter() {
        for (automaton, unfoldings) in automata.iter().zip(unfoldings(rules, 4)) {
            let states = (automaton.states)();
            for (_, unfolding) in unfoldings {
                assert!(states.contains(&expected(&unfolding)), "{unfolding} of\n{rules}");
            }
        }
    }
}
