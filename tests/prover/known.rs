//! What the prover must find, and not only get right.

use crate::{both, data, dll, filled, lseg, strict, tree};
use sid::{Entailment, Formula, FrameError, Limit, Prover, Variable, formula};

/// The cells and calls of a formula, with its free variables by name.
fn spatial(formula: &Formula) -> String {
    let text = formula.project(&Vec::from_iter(formula.free_variables())).to_string();
    text.split(" : ").next().unwrap().into()
}

fn rests<const N: usize>(
    (state, free): (Formula, [Variable; N]),
    (needed, _): (Formula, [Variable; N]),
) -> Vec<String> {
    Prover::new().frame(&state, &needed, &free).unwrap().iter().map(|frame| spatial(frame.rest())).collect()
}

macro_rules! rests {
    (($($state:tt)*) - ($($needed:tt)*)) => {
        rests(formula!(|x, y, z, w| $($state)*), formula!(|x, y, z, w| $($needed)*))
    };
}

#[test]
fn a_frame_is_found_by_joining_unfolding_and_splitting() {
    assert_eq!(rests!((lseg(x, y) * y -> z * lseg(z, null) * lseg(w, null)) - (lseg(x, null))), ["lseg(w, null)"]);
    assert_eq!(rests!((lseg(x, y) * lseg(y, z) * lseg(z, w) * w -> null) - (lseg(x, z))), ["w -> null * lseg(z, w)"]);
    assert_eq!(rests!((x -> (y, z) * tree(y) * tree(z) * tree(w)) - (tree(x))), ["tree(w)"]);
    assert_eq!(rests!((x -> (y, z) * data(y, null) * data(z, null)) - (data(x, null))), ["data(z, null)"]);
    assert_eq!(rests!((both(x, y)) - (lseg(y, null))), ["lseg(x, null)"]);
    assert_eq!(rests!((x -> y) - (lseg(x, y))).len(), 2);
    assert_eq!(rests!((lseg(x, y) * y -> null) - (x -> _)), ["emp", "exists u. y -> null * lseg(u, y)"]);
    assert_eq!(rests!((x -> y * x -> z) - (tree(w))), [""; 0]);
}

#[test]
fn a_frame_gives_the_values_of_existentials() {
    let (state, [x, _, t, _]) = formula!(|x, n, t, w| x -> (n, null) * dll(n, x, t, null) * tree(w));
    let (needed, _) = formula!(|h| exists t. dll(h, null, t, null));
    let [frame] = &Prover::new().frame(&state, &needed, &[x]).unwrap()[..] else { panic!() };
    assert_eq!((frame.existentials(), &spatial(frame.rest())[..]), (&[t][..], "tree(w)"));

    let ((state, [x]), (needed, _)) =
        (formula!(|x| tree(x) : { x != null }), formula!(|x| exists l r. x -> (l, r) * tree(r)));
    let [frame] = &Prover::new().frame(&state, &needed, &[x]).unwrap()[..] else { panic!() };
    let (call, _) = frame.rest().calls().next().unwrap();
    assert!(frame.rest().operands(call).eq([frame.existentials()[0]]));
}

#[test]
fn the_far_end_of_each_kind_of_doubly_linked_list_is_exposed() {
    for predicate in [dll::PREDICATE, strict::PREDICATE, filled::PREDICATE] {
        let (mut state, [h, t]) = formula!(|h, t| emp : { h != null });
        state.call(predicate, [h, Variable::NULL, t, Variable::NULL]);
        let mut prover = Prover::new();
        for (case, _) in prover.expose(&state, t).unwrap() {
            assert!(case.cells().count() == 1 && matches!(prover.entails(&case, &state, &[h, t]), Entailment::Valid));
        }
    }
}

#[test]
fn the_last_cell_of_a_singly_linked_list_is_exposed() {
    sid::sid! {
        queue(h, t, a) <= h -> a : { h = t } | exists n. h -> n * queue(n, t, a);
    }
    let ((state, [h, t]), mut prover) = (formula!(|h, t| queue(h, t, null)), Prover::new());
    let cases = prover.expose(&state, t).unwrap();
    assert_eq!(cases.len(), 2);
    for (mut case, cell) in cases {
        assert!(matches!(prover.entails(&case, &state, &[h, t]), Entailment::Valid), "{case}");
        let last = case.free();
        case.points_to(last, [Variable::NULL]);
        case.set_field(cell, 0, last);
        assert!(matches!(prover.entails(&case, &state, &[h, last]), Entailment::Valid), "{case}");
    }
}

#[test]
fn a_far_end_that_depends_on_other_cells_is_exposed_beside_them() {
    let (mut state, [_, b, t]) = formula!(|h, b, t| strict(h, b, t, null) : { h != null });
    // `b` may be the last cell but one, so the first is split off.
    assert_eq!(Prover::new().expose(&state, t).unwrap().len(), 2);
    state.points_to(b, [t, t]);
    assert_eq!(Prover::new().expose(&state, t).unwrap().len(), 1);
}

#[test]
fn a_fold_keeps_what_it_is_told_to() {
    let mut prover = Prover::new();
    let (state, [x, _, z, _]) = formula!(|x, y, z, w| x -> y * lseg(y, z) * z -> w * w -> null);
    assert_eq!(spatial(&prover.fold(&state, lseg::PREDICATE, &[x, z])), "lseg(z, null) * lseg(x, z)");
    let (state, [x, _, _]) = formula!(|x, l, r| x -> (l, r) * l -> (null, null) * tree(r));
    assert_eq!(spatial(&prover.fold(&state, tree::PREDICATE, &[x])), "tree(x)");
    let (state, [x, _, z]) = formula!(|x, y, z| x -> (y, null) * y -> (z, x) * z -> (null, y));
    assert_eq!(spatial(&prover.fold(&state, dll::PREDICATE, &[x, z])), "dll(x, null, z, null)");
    // `z` may lie in the first segment.
    let (state, [x, _, z]) = formula!(|x, y, z| lseg(x, y) * lseg(y, z));
    assert_eq!(spatial(&prover.fold(&state, lseg::PREDICATE, &[x, z])), "exists y. lseg(x, y) * lseg(y, z)");
}

#[test]
fn a_fold_takes_the_cell_of_a_kept_end() {
    sid::sid! {
        queue(h, t) <= h -> null : { h = t } | exists n. h -> n * queue(n, t);
    }
    let (state, keep) = formula!(|h, t| exists a b. h -> a * a -> b * b -> t * t -> null);
    assert_eq!(spatial(&Prover::new().fold(&state, queue::PREDICATE, &keep)), "queue(h, t)");
}

#[test]
fn a_spent_budget_is_no_answer() {
    let ((state, [x, _]), (goal, _)) = (formula!(|x, y| lseg(x, y) * lseg(y, null)), formula!(|x| lseg(x, null)));
    let mut prover = Prover::new();
    prover.set_budget(1);
    assert!(matches!(prover.entails(&state, &goal, &[x]), Entailment::Unknown(it) if it.limit() == Some(Limit::Steps)));
    assert!(matches!(prover.frame(&state, &goal, &[x]), Err(FrameError::Unknown(_))));
    prover.set_budget(1_000_000);
    let answer = std::thread::spawn(move || prover.entails(&state, &goal, &[x])).join().unwrap();
    assert!(matches!(answer, Entailment::Valid));
}

#[test]
fn predicates_of_two_invocations_are_told_apart() {
    mod other {
        sid::sid! { pub lseg(x, y) <= emp : { x = y } | exists u. x -> u * lseg(u, y); }
    }
    let ((own, free), (foreign, others)) = (formula!(|x, y| lseg(x, y)), formula!(|x, y| other::lseg(x, y)));
    let mut prover = Prover::new();
    assert!(matches!(prover.entails(&own, &foreign, &free), Entailment::Valid));
    assert!(matches!(prover.entails(&foreign, &own, &others), Entailment::Invalid(_)));
}

#[test]
fn a_far_end_keeps_the_parameters_that_are_no_ends() {
    sid::sid! {
        avoids(h, b, t, a, k) <= emp : { h = a, t = b } | exists n. h -> (n, b) * avoids(n, h, t, a, k) : { h != k };
    }
    let ((state, [h, t, k]), mut prover) =
        (formula!(|h, t, k| avoids(h, null, t, null, k) : { h != null }), Prover::new());
    let (case, _) = prover.expose(&state, t).unwrap().remove(0);
    assert!(matches!(prover.entails(&case, &state, &[h, t, k]), Entailment::Valid));
}

#[test]
fn atoms_that_all_goals_have_cancel() {
    let (mut state, [x]) = formula!(|x| lseg(x, null));
    let mut goals = [formula!(|x| emp : { x = null }).0, formula!(|x| exists n. x -> n * lseg(n, null)).0];
    let mut arguments = vec![x];
    for _ in 0..20 {
        let [head, ..] = [&mut state]
            .into_iter()
            .chain(&mut goals)
            .map(|formula| {
                let head = formula.free();
                formula.call(lseg::PREDICATE, [head, Variable::NULL]);
                head
            })
            .collect::<Vec<_>>()[..]
        else {
            panic!()
        };
        arguments.push(head);
    }
    assert!(matches!(Prover::new().entails_any(&state, &goals, &arguments), Entailment::Valid));
}

#[test]
fn a_fold_takes_a_long_chain_and_forgets_data() {
    let mut state = Formula::new();
    let variables = Vec::from_iter((0..100).map(|_| state.free()).chain([Variable::NULL]));
    for (at, ends) in variables.windows(2).enumerate() {
        _ = if at % 10 == 0 {
            state.points_to(ends[0], [ends[1]])
        } else {
            state.call(lseg::PREDICATE, [ends[0], ends[1]])
        };
    }
    assert_eq!(spatial(&Prover::new().fold(&state, lseg::PREDICATE, &variables[..1])), "lseg(x1, null)");
    let (state, [x, _, k]) = formula!(|x, y, k| x -> (y, k) * data(y, null));
    assert_eq!(spatial(&Prover::new().fold(&state, data::PREDICATE, &[x, k])), "data(x, null)");
    let (state, [x, _, _]) = formula!(|x, y, z| x -> (y, z) * data(y, null) * tree(z));
    assert_eq!(Prover::new().fold(&state, data::PREDICATE, &[x]).cells().count(), 1);
}
