//! Changes to a formula, and the mistakes that it refuses.

use crate::lseg;
use sid::{AtomKind, Entailment, Formula, Property, Prover, Variable, formula};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn refusal<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = catch_unwind(AssertUnwindSafe(action)) else { panic!("it was accepted") };
    payload.downcast_ref::<String>().cloned().unwrap_or_else(|| payload.downcast_ref::<&str>().unwrap().to_string())
}

#[test]
fn a_variable_of_another_formula_is_refused_everywhere() {
    let ((one, [x]), (other, [y])) = (formula!(|x| lseg(x, null)), formula!(|y| y -> null));
    let (cell, _) = other.cells().next().unwrap();
    let attempts: [&dyn Fn(&mut Formula); 12] = [
        &|it| _ = it.points_to(y, [x]),
        &|it| _ = it.call(lseg::PREDICATE, [y, x]),
        &|it| _ = it.unequal(x, y),
        &|it| it.bind(x),
        &|it| it.name(x, "x"),
        &|it| _ = it.always(Property::allocated(x)),
        &|it| _ = it.witness(Property::SATISFIABLE).unwrap().value(x),
        &|it| it.set_field(cell, 0, x),
        &|it| _ = it.conjoin(&one, &[x]),
        &|it| _ = Prover::new().entails(it, &one, &[x]),
        &|it| _ = Prover::new().expose(it, x),
        &|it| _ = Prover::new().fold(it, lseg::PREDICATE, &[x]),
    ];
    for attempt in attempts {
        assert!(refusal(|| attempt(&mut other.clone())).starts_with("the variable is not one of th"));
    }
    assert!(other.always(Property::allocated(Variable::parameter(1))));
    assert!(
        refusal(|| Prover::new().frame(&other, &one, &[y, y]))
            .ends_with("1 free variables, but 2 arguments are given for them")
    );
}

#[test]
fn what_a_pop_has_taken_back_or_a_clone_has_added_is_refused() {
    let (mut formula, [x]) = formula!(|x| emp);
    formula.push();
    let (old, stale) = (formula.points_to(x, [x]), formula.free());
    formula.pop();
    let (new, _) = (formula.points_to(x, [Variable::NULL]), formula.free());
    assert_eq!(refusal(|| formula.remove(old)), "the atom is not one of this formula's");
    assert_eq!(refusal(|| formula.operands(old).count()), "the atom is not one of this formula's");
    assert_eq!(refusal(|| formula.bind(stale)), "the variable is not one of this formula's");

    let mut clone = formula.clone();
    let (_, foreign) = (formula.free(), clone.free());
    clone.remove(new);
    assert_eq!(refusal(|| formula.bind(foreign)), "the variable is not one of this formula's");
    assert!(matches!(formula.operands(new).next(), Some(Variable::NULL)));
}

#[test]
fn a_store_keeps_the_type_of_a_cell_until_a_pop_takes_it_back() {
    #[derive(sid::Node)]
    #[allow(dead_code)]
    struct Node {
        #[sid(link)]
        next: Option<Box<Node>>,
        #[sid(link)]
        other: Option<Box<Node>>,
    }
    sid::sid! { list(x) <= emp : { x = null } | exists n. x -> Node { next: n, .. } * list(n); }
    let ((state, [x]), (goal, _)) = (formula!(|x| list(x) : { x != null }), formula!(|x| list(x)));
    let mut prover = Prover::new();
    let (mut state, cell) = prover.expose(&state, x).unwrap().remove(0);
    let (before, next) = (state.to_string(), state.field(cell, "next"));
    state.push();
    let payload = state.field(cell, "other");
    assert_eq!(state.field(cell, 1), payload);
    state.set_field(cell, "other", x);
    state.set_field(cell, "next", x);
    assert!(matches!(prover.entails(&state, &goal, &[x]), Entailment::Invalid(_)));
    state.set_field(cell, 0, next);
    assert!(matches!(prover.entails(&state, &goal, &[x]), Entailment::Valid));
    state.pop();
    assert_eq!(state.to_string(), before);
    assert_eq!(refusal(|| state.field(cell, "prev")), "the cell has no field \"prev\"");
    assert_eq!(refusal(|| state.field(cell, 2)), "the cell has no field 2");
}

#[test]
fn a_formula_lists_what_was_conjoined_to_it() {
    let ((mut state, [x, y]), (part, _)) =
        (formula!(|x, y| x -> y), formula!(|a| exists n. a -> n * lseg(n, null) : { n != a }));
    let [n] = state.conjoin(&part, &[y])[..] else { panic!() };
    let kinds = [AtomKind::PointsTo(x), AtomKind::PointsTo(y), AtomKind::Call("lseg"), AtomKind::Unequal];
    assert!(state.atoms().map(|(_, kind)| kind).eq(kinds));
    assert!(state.variables().eq([x, y, n]) && state.free_variables().eq([x, y]));
    assert_eq!(state.project(&[y, y]).to_string(), "exists x n. x -> y * y -> n * lseg(n, null) : { y1 = y, n != y }");
}

#[test]
fn sides_with_their_names_in_another_order_are_matched_by_name() {
    let rules = "p(x, y) <= x -> y; q(y, x) <= y -> x;";
    let document = sid_core::Document::read(rules, sid_core::Format::Rust).unwrap();
    let is_valid = |[left, right]: [sid_core::SymbolicHeap; 2]| {
        matches!(
            sid_core::entail(&document.system, &left, &right, &mut sid_core::Budget::unlimited()),
            Entailment::Valid
        )
    };
    let sides =
        |right| [document.formula("p(x, y)", &["x", "y"]).unwrap(), document.formula(right, &["y", "x"]).unwrap()];
    assert!(is_valid(sides("p(x, y)")) && !is_valid(sides("p(y, x)")));
    assert!(is_valid([0, 1].map(|predicate| document.system.call(predicate))));
}
