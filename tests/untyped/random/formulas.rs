//! `Formula` against the fixed point on the same formula made into a rule, through random edits.

use crate::compiled::{Checkers, Compiled, SYSTEMS};
use crate::{scaled, seeds};
use fastrand::Rng;
use sid::{AtomId, Formula, Property, Variable};
use sid_core::{Budget, Coverage, ModelChecker, find};
use sid_tests::rules::{Rule, Rules};
use sid_tests::{bridge, question::Question};

const VARIABLES: usize = 5;

/// What a formula should be: which variables are existential, and each atom as a rule of its own.
#[derive(Clone, Default)]
struct Mirror {
    bound: Vec<usize>,
    atoms: Vec<(AtomId, Rule)>,
}

impl Mirror {
    /// The free variables, which the rule takes as parameters in this order.
    fn free(&self) -> Vec<usize> {
        (1..=VARIABLES).filter(|variable| !self.bound.contains(variable)).collect()
    }

    fn rule(&self) -> Rule {
        let order = [&[0], self.free().as_slice(), &self.bound].concat();
        let to: Vec<usize> = (0..=VARIABLES).map(|old| order.iter().position(|&v| v == old).unwrap()).collect();
        let mut rule = Rule { variables: VARIABLES + 1, ..Rule::emp(VARIABLES - self.bound.len()) };
        self.atoms.iter().for_each(|(_, atom)| rule.conjoin(atom, &to));
        rule
    }
}

/// The predicates of two invocations as one system.
fn merged(systems: [&Compiled; 2]) -> (Rules, Vec<&Checkers>) {
    let mut second = systems[1].rules.0.clone();
    second.iter_mut().flatten().flat_map(|rule| &mut rule.calls).for_each(|call| call.0 += systems[0].rules.0.len());
    (Rules([systems[0].rules.0.clone(), second].concat()), systems.iter().flat_map(|system| &system.checkers).collect())
}

struct Session<'a> {
    rules: Rules,
    checkers: Vec<&'a Checkers>,
    formula: Formula,
    variables: Vec<Variable>,
    /// The formula now, after what it was at each open `push`.
    mirrors: Vec<Mirror>,
    random: Rng,
}

impl Session<'_> {
    fn edit(&mut self) {
        let Session { rules, checkers, formula, variables, mirrors, random } = self;
        let picked = [(); 3].map(|()| random.usize(..=VARIABLES));
        let ([a, b, c], named) = (picked, picked.map(|variable| variables[variable]));
        let (depth, mut atom) = (mirrors.len(), Rule::default());
        let mirror = &mut mirrors[depth - 1];
        let id = match random.usize(..14) {
            0..5 => {
                let callee = random.usize(..checkers.len());
                atom.calls.push((callee, picked[..rules.arity(callee)].into()));
                (checkers[callee].call)(formula, &named)
            }
            5 if a != 0 => {
                atom.cells.push((a, vec![Some(b), (c != 1).then_some(c)]));
                formula.points_to(named[0], [named[1], if c != 1 { named[2] } else { Variable::PAYLOAD }])
            }
            kind @ (6 | 7) => {
                atom.pure.push((a, b, kind == 6));
                if kind == 6 { formula.equal(named[0], named[1]) } else { formula.unequal(named[0], named[1]) }
            }
            8 | 9 if a != 0 && !mirror.bound.contains(&a) => {
                mirror.bound.push(a);
                return formula.bind(named[0]);
            }
            10 if !mirror.atoms.is_empty() => {
                return formula.remove(mirror.atoms.remove(random.usize(..mirror.atoms.len())).0);
            }
            11 | 12 if depth > 1 => {
                mirrors.pop();
                return formula.pop();
            }
            _ => {
                mirrors.push(mirrors[depth - 1].clone());
                return formula.push();
            }
        };
        mirror.atoms.push((id, atom));
    }

    /// Compares the answers to one question, and returns whether some unfolding has the property.
    fn ask(&mut self) -> bool {
        let (mirror, formula, root) = (self.mirrors.last().unwrap(), &self.formula, self.rules.0.len());
        let rules = Rules([self.rules.0.as_slice(), &[vec![mirror.rule()]]].concat());
        let system = bridge::system(&rules);
        let free: Vec<Variable> = [0].into_iter().chain(mirror.free()).map(|at| self.variables[at]).collect();
        let question = Question::random(&mut self.random, free.len() - 1, 2);
        let property = question.property_over(&|at| free[at]);
        let exists = |property| {
            find(&system, root, &(Property::SATISFIABLE & property), &mut Budget::unlimited()).unwrap().is_some()
        };
        let (some, all) = (exists(question.property()), !exists(!question.property()));
        let case = format!("{question:?} of the last predicate of\n{rules}");
        assert_eq!((formula.sometimes(&property), formula.always(&property)), (some, all), "{case}");
        assert_eq!(formula.is_satisfiable(), some || !all, "{case}");

        let checker = ModelChecker::new(&system, &system.call(root));
        for (witness, exists, holds) in
            [(formula.witness(&property), some, true), (formula.counterexample(&property), !all, false)]
        {
            assert_eq!(witness.is_some(), exists, "{case}");
            let Some(witness) = witness else { continue };
            let facts = sid_tests::facts::Facts::of(&bridge::rule(witness.unfolding().heap()));
            assert!(facts.is_satisfiable && question.holds(&facts) == holds, "{witness:?} for {case}");
            let values: Vec<u64> = free[1..].iter().map(|&variable| witness.value(variable)).collect();
            let verdict = checker.check(witness.heap(), &values, Coverage::Whole, &mut Budget::steps(50_000_000));
            assert!(matches!(verdict, Ok(Ok(_))), "{verdict:?} on {witness:?} for {case}");
        }
        if let Some((call, _)) = formula.calls().last() {
            assert_eq!(formula.unfold(call).iter().any(|case| case.sometimes(&property)), some, "unfolded: {case}");
        }
        some
    }
}

#[test]
fn formulas_agree_with_the_fixed_point_and_their_witnesses_are_models() {
    let systems: Vec<&Compiled> = SYSTEMS.iter().filter(|system| !system.checkers.is_empty()).collect();
    let mut answers = [0; 2];
    for mut random in seeds(200).map(Rng::with_seed) {
        let (rules, checkers) = merged([(); 2].map(|()| systems[random.usize(..systems.len())]));
        let mut formula = Formula::new();
        let variables = [Variable::NULL].into_iter().chain((0..VARIABLES).map(|_| formula.free())).collect();
        let mut session = Session { rules, checkers, formula, variables, mirrors: vec![Mirror::default()], random };
        for _ in 0..10 {
            session.edit();
            answers[usize::from(session.ask())] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > scaled(200)), "{answers:?}");
}
