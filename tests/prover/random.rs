//! Each step of the prover against all small models, on seeded random formulas.

use crate::models::{Models, Reference};
use crate::{both, data, dll, filled, lseg, odd, path, strict, tree};
use fastrand::Rng;
use sid::{AtomKind, Entailment, Formula, FrameError, Property, Prover, Variable};
use sid_core::Coverage;

/// Adds an atom. `head` is where it begins, and `end` where it ends, if it does.
fn add(random: &mut Rng, formula: &mut Formula, has_pairs: bool, [head, end]: [Variable; 2], pool: &[Variable]) {
    let [one, other] = [0, 1].map(|_| pool[random.usize(..pool.len())]);
    _ = match (has_pairs, random.u8(..8)) {
        (false, 0..3) => formula.points_to(head, [end]),
        (false, 3..6) => formula.call(lseg::PREDICATE, [head, end]),
        (false, 6) => formula.call(path::PREDICATE, [head, end]),
        (false, _) => formula.call(if random.bool() { odd::PREDICATE } else { both::PREDICATE }, [head, end]),
        (true, 0) => formula.points_to(head, [end, Variable::PAYLOAD]),
        (true, 1 | 2) => formula.points_to(head, [end, one]),
        (true, 3) => formula.call(tree::PREDICATE, [head]),
        (true, 4) => formula.call(data::PREDICATE, [head, end]),
        (true, _) => {
            let predicate = [dll::PREDICATE, strict::PREDICATE, filled::PREDICATE][random.usize(..3)];
            formula.call(predicate, [head, one, other, end])
        }
    };
}

/// A formula with three free variables, whose atoms often form a chain.
fn formula(random: &mut Rng, has_pairs: bool, most_atoms: usize) -> Formula {
    let mut formula = Formula::new();
    let mut pool = vec![formula.free(), formula.free(), formula.free(), Variable::NULL];
    pool.extend((0..random.u8(..3)).map(|_| formula.bound()));
    let mut end = pool[0];
    for _ in 0..random.usize(1..=most_atoms) {
        let head = if end != Variable::NULL && random.u8(..4) > 0 { end } else { pool[random.usize(..3)] };
        end = if random.u8(..4) == 0 { Variable::NULL } else { pool[random.usize(..pool.len())] };
        add(random, &mut formula, has_pairs, [head, end], &pool);
    }
    for _ in 0..random.u8(..3) / if most_atoms > 2 { 1 } else { 2 } {
        let [left, right] = [0, 1].map(|_| pool[random.usize(..pool.len())]);
        (if random.u8(..4) == 0 { Formula::equal } else { Formula::unequal })(&mut formula, left, right);
    }
    formula
}

fn seeds() -> u64 {
    sid_tests::random::seeds(300).end
}

/// Runs `test` on random states, and asks that it has come to something on this percentage of them.
fn for_states(least: u64, mut test: impl FnMut(&mut Rng, &mut Prover, &mut Reference, &Formula, bool) -> bool) {
    let seeds = seeds();
    let (mut prover, mut reference, mut count) = (Prover::new(), Reference::new(), 0);
    prover.set_budget(1_000_000);
    for seed in 0..seeds {
        let (mut random, has_pairs) = (Rng::with_seed(seed), seed % 2 == 0);
        let state =
            std::iter::repeat_with(|| formula(&mut random, has_pairs, 4)).find(Formula::is_satisfiable).unwrap();
        count += u64::from(test(&mut random, &mut prover, &mut reference, &state, has_pairs));
    }
    assert!(100 * count >= least * seeds, "only {count} of {seeds}");
}

/// `other` over the variables of `state`, without any atom of that.
fn over(state: &Formula, other: &Formula, arguments: &[Variable]) -> Formula {
    let mut formula = state.clone();
    state.atoms().for_each(|(atom, _)| formula.remove(atom));
    formula.conjoin(other, arguments);
    formula
}

fn union(reference: &mut Reference, cases: impl IntoIterator<Item = Formula>) -> Models {
    cases.into_iter().flat_map(|case| reference.models(&case)).collect()
}

/// Some atoms of `state`, with all its variables as free ones, and those.
fn part_of(random: &mut Rng, state: &Formula) -> (Formula, Vec<Variable>) {
    let (mut part, all) = (state.clone(), Vec::from_iter(state.variables()));
    state.atoms().filter(|_| random.bool()).for_each(|(atom, _)| part.remove(atom));
    (part.project(&all), all)
}

#[test]
fn an_entailment_holds_of_all_models_or_has_a_counter_model() {
    for_states(10, |random, prover, reference, state, has_pairs| {
        let free = Vec::from_iter(state.free_variables());
        let mut goals = Vec::from_iter((0..random.u8(..3)).map(|_| formula(random, has_pairs, 2)));
        if random.bool() {
            // A weaker or a stronger form of the state.
            let mut near = prover.fold(state, if has_pairs { data::PREDICATE } else { path::PREDICATE }, &free);
            if random.bool() {
                near.unequal(free[random.usize(..3)], Variable::NULL);
            }
            let call = near.calls().next().filter(|_| random.bool());
            goals.extend(call.map_or(vec![near.clone()], |(call, _)| near.unfold(call)));
        }
        match prover.entails_any(state, &goals, &free) {
            Entailment::Valid => {
                assert!(reference.models(state).is_subset(&union(reference, goals.clone())), "{state} |= {goals:?}");
                return true;
            }
            Entailment::Invalid(model) => {
                assert!(reference.holds(state, &model, Coverage::Whole), "{state}, {model}");
                assert!(goals.iter().all(|goal| !reference.holds(goal, &model, Coverage::Whole)), "{goals:?}, {model}");
            }
            Entailment::Unknown(_) => {}
        }
        false
    });
}

/// The cases that frames stand for, with what they have taken out put back.
fn reunited(frames: Vec<sid::Frame>, needed: &Formula, arguments: &[Variable]) -> impl Iterator<Item = Formula> {
    frames.into_iter().map(move |frame| {
        let mut whole = frame.rest().clone();
        for (existential, &value) in whole.conjoin(needed, arguments).into_iter().zip(frame.existentials()) {
            whole.equal(existential, value);
        }
        whole
    })
}

#[test]
fn frames_lose_no_model() {
    let mut unknown = 0;
    for_states(50, |random, prover, reference, state, has_pairs| {
        let (free, mut has_frames) = (Vec::from_iter(state.free_variables()), false);
        for _ in 0..8 {
            let needed = formula(random, has_pairs, 2);
            match prover.frame(state, &needed, &free) {
                Ok(frames) => {
                    let found = union(reference, reunited(frames.clone(), &needed, &free));
                    assert!(reference.models(state).is_subset(&found), "{state} without {needed}: {frames:?}");
                    has_frames = true;
                }
                Err(FrameError::Refuted(model)) => {
                    assert!(reference.holds(state, &model, Coverage::Whole), "{state}, {model}");
                    assert!(
                        !reference.holds(&over(state, &needed, &free), &model, Coverage::Part),
                        "{needed}, {model}"
                    );
                }
                Err(FrameError::Unknown(_)) => unknown += 1,
            }
        }
        has_frames
    });
    assert!(unknown <= seeds() / 20, "{unknown} are unknown");
}

#[test]
fn a_frame_of_the_states_own_atoms_is_exact() {
    for_states(100, |random, prover, reference, state, _| {
        let (needed, all) = part_of(random, state);
        let frames = prover.frame(state, &needed, &all).unwrap();
        assert!(
            union(reference, reunited(frames, &needed, &all)) == reference.models(state),
            "{state} without {needed}"
        );
        true
    });
}

#[test]
fn exposing_a_cell_keeps_the_models() {
    for_states(60, |_, prover, reference, state, _| {
        let (models, mut has_unfolded) = (reference.models(state), false);
        let is_exact = state.calls().all(|(_, name)| name != "strict");
        for address in state.free_variables() {
            match prover.expose(state, address) {
                Ok(cases) => {
                    for (case, cell) in &cases {
                        let (_, source) = case.cells().find(|(atom, _)| atom == cell).unwrap();
                        assert!(case.is_satisfiable() && case.always(Property::equal(source, address)), "{case}");
                    }
                    let found = union(reference, cases.into_iter().map(|(case, _)| case));
                    assert!(
                        if is_exact { models == found } else { models.is_subset(&found) },
                        "{state} at {address:?}"
                    );
                    has_unfolded = true;
                }
                Err(FrameError::Refuted(model)) => {
                    assert!(reference.holds(state, &model, Coverage::Whole), "{state}, {model}");
                    assert_eq!(model.heap.get(state.value_in(&model, address)), None, "{state}, {model}");
                }
                Err(FrameError::Unknown(reason)) => assert!(!is_exact, "{state} at {address:?}: {reason}"),
            }
        }
        has_unfolded
    });
}

#[test]
fn a_fold_loses_no_model() {
    for_states(8, |random, prover, reference, state, has_pairs| {
        let (mut weaker, keep) = (state.clone(), Vec::from_iter(state.free_variables().take(random.usize(1..3))));
        state.variables().filter(|it| !keep.contains(it)).for_each(|it| weaker.bind(it));
        let folds = match has_pairs {
            true => vec![
                prover.fold(state, data::PREDICATE, &keep),
                prover.fold(state, tree::PREDICATE, &keep),
                prover.fold(state, dll::PREDICATE, &keep),
            ],
            false => vec![prover.fold(state, lseg::PREDICATE, &keep), prover.fold(state, path::PREDICATE, &keep)],
        };
        let models = reference.models(&weaker);
        assert!(models == reference.models(&state.project(&keep)), "{state}");
        folds.iter().for_each(|folded| assert!(models.is_subset(&reference.models(folded)), "{state} to {folded}"));
        folds.iter().any(|folded| folded.calls().any(|call| state.calls().all(|old| old != call)))
    });
}

#[test]
fn a_freed_cell_keeps_its_disequalities_and_gains_none() {
    for_states(40, |_, _, reference, state, _| {
        let Some((cell, AtomKind::PointsTo(address))) =
            state.atoms().find(|(_, kind)| matches!(kind, AtomKind::PointsTo(_)))
        else {
            return false;
        };
        let mut freed = state.clone();
        freed.deallocate(cell);
        for other in state.variables().chain([Variable::NULL]) {
            let [before, after] = [state, &freed].map(|formula| {
                let mut formula = formula.clone();
                formula.equal(address, other);
                formula.is_satisfiable()
            });
            assert_eq!(before, after, "{state} to {freed}");
        }
        freed.points_to(address, state.operands(cell));
        assert!(reference.models(&freed) == reference.models(state), "{state} to {freed}");
        true
    });
}
