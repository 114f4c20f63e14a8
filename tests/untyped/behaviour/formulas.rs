//! `formula!`, printing, and formulas of some size.

use crate::shapes::{self, lseg, tree};
use sid::{Formula, Property, Variable, formula};

#[test]
fn the_macro_builds_what_it_says() {
    let (formula, [x, y]) =
        formula!(|x, y| exists z. shapes::lseg(x, z) * z -> (y, _) * tree(y) : { x != z, y = null });
    assert_eq!(formula.to_string(), "exists z. z -> (y, _) * lseg(x, z) * tree(y) : { x != z, y = null }");
    assert!(formula.always(Property::reaches(x, y) & Property::GARBAGE_FREE & !Property::allocated(y)));
    let (closed, []) = formula!(|| emp);
    assert!(closed.always(!Property::HAS_POINTS_TO));
}

#[test]
fn losing_the_last_pointer_makes_garbage() {
    let (mut formula, [x]) = formula!(|x| lseg(x, null));
    formula.push();
    formula.bind(x);
    let leak = formula.counterexample(Property::GARBAGE_FREE).unwrap();
    lseg::check(leak.heap(), leak.value(x), 0).unwrap();
    formula.pop();
    assert!(formula.always(Property::GARBAGE_FREE));
}

#[test]
fn a_call_unfolds_into_its_rules() {
    let (formula, _) = formula!(|x, y| lseg(x, y));
    let cases: Vec<String> = formula.unfold(formula.calls().next().unwrap().0).iter().map(Formula::to_string).collect();
    assert_eq!(cases, ["emp : { x = y }", "exists u. x -> u * lseg(u, y) : { x != y }"]);
}

#[test]
fn a_long_chain_is_decided() {
    let mut chain = Formula::new();
    let variables: Vec<Variable> = (0..=200).map(|_| chain.free()).collect();
    for pair in variables.windows(2) {
        chain.call(lseg::PREDICATE, [pair[0], pair[1]]);
    }
    chain.unequal(variables[0], variables[200]);
    assert!(chain.is_satisfiable());
    chain.equal(variables[0], Variable::NULL);
    assert!(!chain.is_satisfiable());
}

#[test]
#[should_panic(expected = "not one of this formula's")]
fn a_foreign_variable_is_refused() {
    let foreign = Formula::new().free();
    Formula::new().equal(foreign, Variable::NULL);
}
