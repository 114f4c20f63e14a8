//! The items of a predicate's module, and the kinds of item in an invocation.

use crate::heap;
use crate::shapes::{lseg, nonempty};
use sid::bitflags::Flags;
use sid::{Formula, Property, Snapshot, Variable, sid};

sid! {
    pub tree(x) <= emp : { x = null }
                 | exists l r. x -> (l, r, _) * tree(l) * tree(r);

    #[allow(unestablished)]
    pub include "untyped/behaviour/shapes.defs";

    even(x) <= emp : { x = null } | exists n. x -> n * odd(n);
    odd(x) <= exists n. x -> n * even(n);

    refine looped = ring where !acyclic;
    #[allow(unsatisfiable)]
    refine never = ring where !has_points_to;
    two(x, y) <= looped(x) * looped(y);

    #[allow(unestablished)]
    any(a, b) <= emp | emp : { a = b } | emp : { a != b } | a -> b | a -> null | a -> a;
    many(a, b, c, d) <= any(a, b) * any(b, c) * any(c, d);
}

#[test]
fn the_tour() {
    let mut heap = Snapshot::new();
    heap.insert(1, [2]);
    heap.insert(2, [0]);
    assert_eq!(heap.get(1), Some(&[2][..]));
    assert!(lseg::check(&heap, 1, 0).is_ok());
    assert_eq!(lseg::footprint(&heap, 2, 0).unwrap().len(), 1);

    let mut lasso = Formula::new();
    let (x, z) = (lasso.free(), lasso.bound());
    lasso.call(lseg::PREDICATE, [x, z]);
    lasso.points_to(z, [x]);
    lasso.unequal(x, z);
    assert!(lasso.is_satisfiable());
    assert!(!lasso.always(Property::ACYCLIC));
}

#[test]
fn payloads_includes_and_mutual_recursion() {
    tree::check(&heap(&[(1, [2, 0, 77]), (2, [0, 0, 1])]), 1).unwrap();
    ring::check(&heap(&[(1, [2]), (2, [1])]), 1).unwrap();
    tagged::check(&heap(&[(1, [9])]), 1).unwrap();
    let list = heap(&[(1, [2]), (2, [0])]);
    assert_eq!((even::check(&list, 1).is_ok(), odd::check(&list, 1).is_ok()), (true, false));
}

#[test]
fn a_refinement_is_a_predicate_like_any_other() {
    assert!(nonempty::check(&Snapshot::new(), 1, 1).is_err());
    nonempty::check(&heap(&[(1, [2]), (2, [3])]), 1, 3).unwrap();
    let rings = heap(&[(1, [2]), (2, [1]), (3, [3])]);
    two::check(&rings, 1, 3).unwrap();
    assert!(two::check(&rings, 1, 2).is_err());
}

#[test]
fn an_empty_refinement_holds_of_nothing_and_prints_as_a_definition() {
    assert!(never::STATES.is_empty() && never::check(&heap(&[(1, [1])]), 1).is_err());
    assert_eq!(never::PREDICATE.to_string(), "never(x) <= never(x);");
}

#[test]
fn transitions_run_at_compile_time() {
    const ONE_CELL: lseg::State = lseg::rule_1(lseg::rule_0());
    assert!(ONE_CELL.contains(lseg::State::X_ALLOCATED | lseg::State::X_REACHES_Y));
    assert!(!ONE_CELL.intersects(lseg::State::Y_ALLOCATED));
    assert!(lseg::STATES.contains(&ONE_CELL));
    assert_eq!(lseg::State::from_name("ACYCLIC"), Some(lseg::State::ACYCLIC));
    assert_eq!(
        format!("{:?}", lseg::rule_0()),
        "State(SATISFIABLE | ESTABLISHED | GARBAGE_FREE | ACYCLIC | X_EQUAL_Y)"
    );
}

#[test]
fn states_take_the_narrowest_integer() {
    assert_eq!([size_of::<tree::State>(), size_of::<lseg::State>(), size_of::<many::State>()], [2, 4, 8]);
}

#[test]
fn tables_that_are_filled_on_first_use_are_like_the_others() {
    assert!(many::STATES.len() > 128);
    assert_eq!(many::TABLE.len(), any::STATES.len().pow(3));
    assert!(many::TABLE.iter().all(|row| many::STATES.contains(&row.state)));
    let (formula, [a, d]) = sid::formula!(|a, d| exists b c. many(a, b, c, d) : { a != d });
    let witness = formula.witness(Property::reaches(a, d) & Property::unequal(a, Variable::NULL)).unwrap();
    assert!(!witness.heap().is_empty());
}
