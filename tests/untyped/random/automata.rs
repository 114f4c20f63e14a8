//! The fixed point, refinement and the boolean operations against plain unfolding.

use crate::seeds;
use fastrand::Rng;
use sid_core::{Budget, HeapAutomaton, Property, SymbolicHeap, System, Variable, find, refine};
use sid_tests::rules::{Rule, Rules};
use sid_tests::{bridge, facts::Facts, question::Question, random, unfold::unfoldings};

/// The most rules that the reference's unfoldings apply.
const SIZE: usize = 5;

/// A system, and the small unfoldings of its first predicate.
struct Case {
    rules: Rules,
    system: System,
    unfoldings: Vec<(usize, Rule, Facts)>,
    random: Rng,
}

fn cases(count: usize) -> impl Iterator<Item = Case> {
    seeds(count).map(|seed| {
        let rules = random::system(seed);
        let with_facts = |(size, unfolding): (usize, Rule)| (size, unfolding.clone(), Facts::of(&unfolding));
        let unfoldings = unfoldings(&rules, SIZE).swap_remove(0).into_iter().map(with_facts).collect();
        Case { system: bridge::system(&rules), rules, unfoldings, random: Rng::with_seed(!seed) }
    })
}

impl Case {
    fn question(&mut self) -> Question {
        Question::random(&mut self.random, self.rules.arity(0), 2)
    }

    /// Asserts that the automaton's witness is a smallest unfolding that passes the test.
    #[track_caller]
    fn assert_smallest(
        &self,
        automaton: &impl HeapAutomaton,
        what: &dyn std::fmt::Debug,
        test: impl Fn(&Rule, &Facts) -> bool,
    ) {
        let found = find(&self.system, 0, automaton, &mut Budget::unlimited()).unwrap();
        let expected = self.unfoldings.iter().find(|(_, unfolding, facts)| test(unfolding, facts)).map(|found| found.0);
        let size = found.as_ref().map(|example| example.size() as usize);
        assert_eq!(size.filter(|&size| size <= SIZE), expected, "{what:?} of\n{}", self.rules);
        if let Some(example) = found {
            let witness = bridge::rule(example.unfolding().unwrap().heap());
            assert!(test(&witness, &Facts::of(&witness)), "{witness} for {what:?} of\n{}", self.rules);
        }
    }
}

struct EvenCells;

impl HeapAutomaton for EvenCells {
    type State = bool;

    fn transition(&self, rule: &SymbolicHeap, calls: &[&bool]) -> bool {
        calls.iter().fold(has_even_cells(&bridge::rule(rule)), |even, call| even == **call)
    }

    fn accepts(&self, even: &bool) -> bool {
        *even
    }
}

fn has_even_cells(rule: &Rule) -> bool {
    rule.cells.len().is_multiple_of(2)
}

#[test]
fn the_fixed_point_finds_a_smallest_unfolding_with_the_property() {
    for mut case in cases(1000) {
        for _ in 0..12 {
            let question = case.question();
            case.assert_smallest(&question.property(), &question, |_, facts| question.holds(facts));
        }
    }
}

#[test]
fn boolean_operations_accept_what_their_operands_say() {
    for mut case in cases(200) {
        let both @ (a, b) = &(case.question(), case.question());
        let (p, q) = (&a.property(), &b.property());
        case.assert_smallest(&p.union(q), both, |_, facts| a.holds(facts) || b.holds(facts));
        case.assert_smallest(&p.intersection(q.complement()), both, |_, facts| a.holds(facts) && !b.holds(facts));
        let de_morgan = p.complement().union(EvenCells.complement()).complement();
        case.assert_smallest(&de_morgan, a, |unfolding, facts| a.holds(facts) && has_even_cells(unfolding));
        case.assert_smallest(&p.intersection(p.complement()), a, |_, _| false);
        case.assert_smallest(&p.complement().complement(), a, |_, facts| a.holds(facts));
    }
}

/// The allocations, equalities and disequalities among null and the parameters.
fn tracked(arity: usize) -> Vec<Question> {
    let pairs = |a| (0..a).flat_map(move |b| [Question::Equal(a, b), Question::Unequal(a, b)]);
    (1..=arity).flat_map(|a| pairs(a).chain([Question::Allocated(a)])).collect()
}

#[test]
fn exactly_accepts_the_unfoldings_with_just_those_facts() {
    for case in cases(300) {
        let questions = tracked(case.rules.arity(0));
        let variables: Vec<_> = (1..=case.rules.arity(0)).map(Variable::parameter).collect();
        for (.., wanted) in case.unfoldings.iter().rev().filter(|(.., facts)| facts.is_satisfiable).take(2) {
            let facts: Vec<_> =
                questions.iter().filter(|question| question.holds(wanted)).map(Question::property).collect();
            case.assert_smallest(&Property::exactly(&variables, &facts).unwrap(), &facts, |_, facts| {
                facts.is_satisfiable && questions.iter().all(|question| question.holds(facts) == question.holds(wanted))
            });
        }
    }
}

fn assert_refines(case: &Case, automaton: &impl HeapAutomaton, test: impl Fn(&Rule, &Facts) -> bool) {
    // A few refinements have millions of rules.
    let Ok(refined) = refine(&case.system, 0, automaton, &mut Budget::steps(30_000)) else { return };
    let rules = bridge::rules(&refined);
    let mut found = unfoldings(&rules, SIZE).swap_remove(0);
    let accepted = case.unfoldings.iter().filter(|(_, unfolding, facts)| test(unfolding, facts));
    let mut expected: Vec<_> = accepted.map(|(size, unfolding, _)| (*size, unfolding.clone())).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected, "{refined} from\n{}", case.rules);

    // No rule is useless if every predicate has an unfolding and is called on the way from the first.
    let (mut finishes, mut is_called) = (vec![false; rules.0.len()], vec![false; rules.0.len()]);
    is_called[0] = true;
    for _ in 0..rules.0.len() {
        for (predicate, rule) in
            rules.0.iter().enumerate().flat_map(|(at, rules)| rules.iter().map(move |rule| (at, rule)))
        {
            finishes[predicate] |= rule.calls.iter().all(|(callee, _)| finishes[*callee]);
            rule.calls.iter().for_each(|(callee, _)| is_called[*callee] |= is_called[predicate]);
        }
    }
    assert!(!is_called.contains(&false) && (rules.0[0].is_empty() || !finishes.contains(&false)), "{refined}");
}

#[test]
fn a_refinement_has_exactly_the_accepted_unfoldings_and_no_useless_rule() {
    for mut case in cases(300) {
        let question = case.question();
        assert_refines(&case, &question.property(), |_, facts| question.holds(facts));
        let satisfiable = Property::SATISFIABLE & question.property();
        assert_refines(&case, &satisfiable, |_, facts| facts.is_satisfiable && question.holds(facts));
        assert_refines(&case, &EvenCells, |unfolding, _| has_even_cells(unfolding));
    }
}

#[test]
fn unfoldings_come_by_size() {
    for case in cases(200) {
        let listed = sid_core::unfoldings(&case.system, &case.system.call(0)).take(case.unfoldings.len());
        let shape = |rule: &Rule| (rule.variables, rule.cells.len(), rule.pure.len(), Facts::of(rule).is_satisfiable);
        let sizes = || case.unfoldings.iter().map(|(size, ..)| size);
        let mut found: Vec<_> = sizes().zip(listed.map(|unfolding| shape(&bridge::rule(unfolding.heap())))).collect();
        let mut expected: Vec<_> =
            case.unfoldings.iter().map(|(size, unfolding, _)| (size, shape(unfolding))).collect();
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected, "{}", case.rules);
    }
}
