//! The fixed point on tables that are large enough for its indexes and its forced joins, against
//! trying every tuple of states.

use crate::{scaled, seeds};
use fastrand::Rng;
use sid_core::internal::runtime::automata::fixpoint::{Extent, fixpoint};
use sid_core::internal::runtime::automata::summary::{DANGLING, POINTS_TO, REACHABILITY, Summary, UNSATISFIABLE};
use sid_core::internal::runtime::automata::table::{Shortcuts, Tables};
use sid_core::{Budget, Limit, System, Unfolding, is_satisfiable};
use sid_tests::rules::{Rule, Rules};
use sid_tests::saturate::{States, Tracked, saturate, state_of};
use sid_tests::{bridge, facts::Facts};

/// The reference gives up on a rule with more tuples.
const MOST_TUPLES: usize = 12_000;

fn tables(system: &System, tracked: Tracked, extent: Extent<'_>, budget: &mut Budget) -> Result<Tables, Limit> {
    let Tracked { unsatisfiable, points_to, establishment, reachability } = tracked;
    let flags = [
        (unsatisfiable, UNSATISFIABLE),
        (points_to, POINTS_TO),
        (establishment, DANGLING),
        (reachability, REACHABILITY),
    ];
    let tracking = flags.into_iter().filter(|&(is_tracked, _)| is_tracked).map(|(_, flag)| flag).sum();
    let roots: Vec<usize> = (0..system.definitions().len()).collect();
    Ok(fixpoint(system, &roots, tracking, extent, budget)?)
}

/// The same system with `extra` parameters in front, which are null. Wide summaries are packed differently.
fn widened(rules: &Rules, extra: usize) -> Rules {
    let widen = |rule: &Rule| {
        let mut wide = Rule { variables: rule.variables + extra, ..Rule::emp(rule.arity + extra) };
        wide.conjoin(rule, &Vec::from_iter((0..rule.variables).map(|v| if v == 0 { 0 } else { v + extra })));
        wide.calls.iter_mut().for_each(|(_, arguments)| _ = arguments.splice(..0, 1..=extra));
        wide.pure.extend((1..=extra).map(|parameter| (parameter, 0, true)));
        wide
    };
    Rules(rules.0.iter().map(|rules| rules.iter().map(widen).collect()).collect())
}

/// An unfolding of a widened system, as one of the system that it was.
fn narrowed(wide: &Rule, extra: usize) -> Rule {
    let mut rule = Rule { variables: wide.variables - extra, ..Rule::emp(wide.arity - extra) };
    rule.conjoin(wide, &Vec::from_iter((0..wide.variables).map(|v| v.saturating_sub(extra))));
    rule
}

/// Whether a summary of a widened system has the facts of `state`.
fn has_facts_of(summary: Summary<'_>, state: &Rule, extra: usize) -> bool {
    let facts = Facts::of(state);
    let position = |variable: usize| if variable == 0 { 0 } else { variable + extra };
    let agrees = |a: usize, b: usize| {
        summary.allocated(position(a)) == facts.allocated(a)
            && summary.equal(position(a), position(b)) == facts.equal(a, b)
            && summary.unequal(position(a), position(b)) == facts.unequal(a, b)
            && summary.reaches(position(a), position(b)) == facts.reaches(a, b)
    };
    (0..=state.arity).all(|a| (0..=state.arity).all(|b| agrees(a, b)))
}

/// Asserts that the tables have each state of the reference once, with a smallest unfolding that
/// really has the facts of its summary.
fn assert_same_states(rules: &Rules, tracked: Tracked, expected: &[States], extra: usize) -> Shortcuts {
    let system = bridge::system(&widened(rules, extra));
    let tables = tables(&system, tracked, Extent::States, &mut Budget::unlimited()).unwrap();
    for (predicate, table) in tables.predicates.iter().enumerate() {
        let context = || format!("p{predicate} with {tracked:?} and {extra} more parameters, of\n{rules}");
        let mut found = States::new();
        for number in 0..table.count() {
            let choices = || tables.choices(&system, predicate, number);
            assert_eq!(choices().count() as u64, table.size(number), "{}", context());
            let unfolding = Unfolding::of(&system, &system.call(predicate), choices());
            let state = state_of(&narrowed(&bridge::rule(unfolding.heap()), extra), tracked);
            let state = state.unwrap_or_else(|| panic!("{unfolding} is unsatisfiable, for {}", context()));
            assert!(has_facts_of(table.summary(number), &state, extra), "{state} for {}", context());
            assert!(found.insert(state, table.size(number)).is_none(), "a state is repeated in {}", context());
        }
        assert!(found == expected[predicate], "{}", context());
    }
    tables.shortcuts
}

/// None, or so many that the others lie in one block, or in two.
fn extra_parameters(random: &mut Rng) -> usize {
    [0, 0, 6, 14][random.usize(..4)]
}

/// Adds a fact about `variable`. A `tangle` of 0 keeps to null and cells, and one of 8 to other variables.
fn constrain(random: &mut Rng, rule: &mut Rule, variable: usize, tangle: usize) {
    let other = random.usize(1..rule.variables);
    if random.usize(..8) < tangle && other != variable {
        rule.pure.push((variable, other, random.bool()));
    } else if random.usize(..5) == 0 {
        rule.cells.push((variable, vec![Some(other)]));
    } else {
        rule.pure.push((variable, 0, random.bool()));
    }
}

/// A predicate that lists its states, one to a rule.
fn listing(random: &mut Rng, arity: usize, rows: usize, tangle: usize) -> Vec<Rule> {
    let row = |_| {
        let mut rule = Rule::emp(arity);
        rule.variables += usize::from(random.usize(..8) == 0);
        for variable in 1..rule.variables {
            if random.usize(..8) > 0 {
                constrain(random, &mut rule, variable, tangle);
            }
        }
        rule
    };
    (0..rows).map(row).collect()
}

/// Arguments that are mostly consecutive variables, and now and then any variable or null.
fn arguments(random: &mut Rng, rule: &Rule, count: usize) -> Vec<usize> {
    let first = random.usize(1..=rule.variables - count);
    (first..first + count)
        .map(|next| if random.usize(..8) == 0 { random.usize(..rule.variables) } else { next })
        .collect()
}

/// Two large tables and a rule that joins them. The second may have no state until the first has
/// them all, or be the first, or feed on the join.
fn joined_tables(random: &mut Rng) -> Rules {
    let (arity, tangle) = (5, random.usize(..7));
    let mut rules = Rules(vec![listing(random, arity, 105, tangle), listing(random, arity, 105, tangle)]);
    let mut join = Rule { variables: arity + random.usize(1..=3), ..Rule::emp(3) };
    for callee in [0, random.usize(..4).min(1)] {
        join.calls.push((callee, arguments(random, &join, arity)));
    }
    if random.bool() {
        constrain(random, &mut join, 1, tangle);
    }
    if random.bool() {
        // The larger states of the second table come last.
        rules.0[1].iter_mut().step_by(2).for_each(|row| row.calls.push((3, Vec::new())));
    }
    rules.0.extend([vec![join], vec![Rule::emp(0)]]);
    rules
}

/// A small predicate whose rules exclude each other by what they say of the first parameters.
fn gate(random: &mut Rng, arity: usize, tangle: usize) -> Vec<Rule> {
    let tested = if random.usize(..8) < tangle { 2 } else { 0 };
    let case = |equal: bool| {
        let mut rule = Rule::emp(arity);
        rule.variables += usize::from(random.usize(..6) == 0);
        rule.pure.push((1, tested, equal));
        for _ in 0..random.usize(..=2) {
            let variable = random.usize(2..rule.variables);
            constrain(random, &mut rule, variable, tangle);
        }
        rule
    };
    let mut rules = Vec::from([true, false].map(case));
    if random.usize(..4) == 0 {
        // It says less than another, and so is a rival or, where the rest is known, no different.
        let mut weaker = rules[1].clone();
        weaker.pure.truncate(1);
        rules.push(weaker);
    }
    if random.usize(..4) == 0 {
        // It differs from another only in a flag.
        let mut twin = rules[0].clone();
        let hidden = twin.bind();
        twin.cells.extend(random.bool().then_some((hidden, Vec::new())));
        rules.push(twin);
    }
    rules
}

/// A table whose states are sent through gates, into itself or into another. With `padding`, the
/// variables of that rule spread past one word.
fn circuit(random: &mut Rng, padding: usize) -> Rules {
    let (arity, tangle) = (4, random.usize(..6));
    let mut rules = Rules(vec![listing(random, arity, 60, tangle), gate(random, 3, tangle), gate(random, 2, tangle)]);
    let mut step = Rule { variables: arity + 1 + random.usize(2..=4), ..Rule::emp(arity) };
    let mut inputs = arguments(random, &step, arity);
    if random.usize(..4) == 0 {
        // One variable for two parameters, which some states both allocate.
        inputs[1] = inputs[0];
        rules.0[0].iter_mut().step_by(4).for_each(|row| row.cells = vec![(1, Vec::new()), (2, Vec::new())]);
    }
    for _ in 0..random.usize(1..=3) {
        let callee = random.usize(1..=2);
        let mut wires = arguments(random, &step, rules.arity(callee));
        for wire in &mut wires[..random.usize(1..=2)] {
            *wire = inputs[random.usize(..arity)];
        }
        step.calls.push((callee, wires));
    }
    step.calls.insert(random.usize(..=step.calls.len()), (0, inputs));
    for _ in 0..random.usize(..=2) {
        let variable = random.usize(1..step.variables);
        constrain(random, &mut step, variable, 7);
    }
    if random.usize(..4) == 0 {
        // Two parameters are equal, but only by way of an existential.
        let hidden = random.usize(arity + 1..step.variables);
        step.pure.extend([1, arity].map(|parameter| (parameter, hidden, true)));
    }
    let mut padded = Rule { variables: step.variables + padding, ..Rule::emp(arity) };
    let moved: Vec<usize> = (0..step.variables).map(|v| if v <= arity { v } else { v + padding }).collect();
    padded.conjoin(&step, &moved);
    padded.pure.extend((1..=padding).map(|unused| (arity + unused, 0, true)));
    if random.usize(..3) == 0 {
        // The table comes in two halves, and a state of a gate between them.
        rules.0[0].iter_mut().step_by(2).for_each(|row| row.calls.extend(vec![(3, Vec::new()); 3]));
        rules.0[random.usize(1..=2)].last_mut().unwrap().calls.push((3, Vec::new()));
    }
    rules.0.push(vec![Rule::emp(0)]);
    if padding == 0 && random.usize(..4) == 0 {
        rules.0[0].push(padded)
    } else {
        rules.0.push(vec![padded])
    }
    rules
}

#[test]
fn indexed_joins_find_the_states_of_all_tuples() {
    // By whether contradictions count.
    let mut indexed = [0, 0];
    for seed in seeds(24) {
        let random = &mut Rng::with_seed(seed);
        let rules = joined_tables(random);
        let [points_to, establishment, reachability] = [(); 3].map(|()| random.bool());
        let tracked = Tracked { unsatisfiable: seed % 2 == 1, points_to, establishment, reachability };
        let expected = saturate(&rules, tracked, MOST_TUPLES).expect("the tables are listed");
        let shortcuts = assert_same_states(&rules, tracked, &expected, extra_parameters(random));
        indexed[usize::from(tracked.unsatisfiable)] += usize::from(shortcuts.indexed > 0);
    }
    assert!(indexed.iter().all(|&systems| systems >= scaled(4)), "too few systems reach an index: {indexed:?}");
}

#[test]
fn forced_joins_find_the_states_of_all_tuples() {
    // By whether the rule needs the wider sets.
    let mut forced = [0, 0];
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let is_wide = seed % 16 == 0;
        let rules = circuit(random, if is_wide { 58 } else { 0 });
        let tracked = Tracked { points_to: random.bool(), establishment: random.bool(), ..Tracked::default() };
        if let Some(expected) = saturate(&rules, tracked, MOST_TUPLES) {
            forced[usize::from(is_wide)] +=
                assert_same_states(&rules, tracked, &expected, extra_parameters(random)).forced;
        }
    }
    assert!(forced[0] > seeds(2000).end && forced[1] > seeds(200).end, "too few joins are forced: {forced:?}");
}

/// The smallest contradictions involve states that the index leaves out, and turn up only once it is in use.
#[test]
fn an_index_hides_no_contradiction() {
    for seed in seeds(4) {
        let random = &mut Rng::with_seed(seed);
        let row = |random: &mut Rng, number: usize, is_null: bool, delay: usize| {
            let mut rule = Rule { calls: vec![(3, Vec::new()); delay], ..Rule::emp(8) };
            rule.pure.push((1, 0, is_null));
            rule.pure.extend((0..7).map(|bit| (bit + 2, 0, number >> bit & 1 == 0)));
            if delay == 0 && random.usize(..8) == 0 {
                let hidden = rule.bind();
                rule.cells.push((hidden, Vec::new()));
            }
            rule
        };
        let early = (0..70).map(|number| row(random, number, false, 0)).collect();
        let late = (0..24).map(|number| row(random, number, number >= 20, 1 + number / 20)).collect();
        let calls = vec![(0, (1..=8).collect()), (1, [1].into_iter().chain(9..16).collect())];
        let rules = Rules(vec![early, late, vec![Rule { variables: 16, calls, ..Rule::emp(1) }], vec![Rule::emp(0)]]);
        let tracked = Tracked { unsatisfiable: true, points_to: true, ..Tracked::default() };
        let expected = saturate(&rules, tracked, MOST_TUPLES).expect("the tables are listed");
        assert!(assert_same_states(&rules, tracked, &expected, 0).indexed > 0);
    }
}

/// The number of transitions is that of the satisfiable tuples, so an index must miss none.
#[test]
fn indexed_joins_list_every_transition() {
    let mut indexed = 0;
    for seed in seeds(12) {
        let rules = joined_tables(&mut Rng::with_seed(seed));
        let (join, tracked) = (&rules.0[2][0], Tracked::default());
        let states = saturate(&rules, tracked, MOST_TUPLES).expect("the tables are listed");
        let [left, right] = [0, 1].map(|call| &states[join.calls[call].0]);
        let pairs = left.keys().flat_map(|left| right.keys().map(move |right| [left, right]));
        let expected = pairs.filter(|pair| Facts::of(&join.with_bodies(pair)).is_satisfiable).count();

        let tables = tables(&bridge::system(&rules), tracked, Extent::Transitions, &mut Budget::unlimited()).unwrap();
        let table = &tables.predicates[2];
        assert_eq!((0..table.count()).map(|state| table.derivations(state).len()).sum::<usize>(), expected, "{rules}");
        indexed += tables.shortcuts.indexed;
    }
    assert!(indexed > seeds(100).end, "{indexed}");
}

/// A shift register over null and not null, with its bits at any of many parameters, that starts at
/// 1 and feeds back the parity of two bits. The first predicate says that it reaches `target`.
fn shift_register(places: &[usize], arity: usize, tap: usize, target: usize) -> Rules {
    let value = |number: usize| {
        let pure = places.iter().enumerate().map(|(bit, &place)| (place, 0, number >> bit & 1 == 0)).collect();
        Rule { pure, ..Rule::emp(arity) }
    };
    let parity = |row: usize| {
        let bits = [row & 1, row >> 1, (row ^ row >> 1) & 1];
        Rule { pure: (1..).zip(bits).map(|(place, bit)| (place, 0, bit == 0)).collect(), ..Rule::emp(3) }
    };
    let mut step = Rule { variables: 2 * arity + 1, ..Rule::emp(arity) };
    step.calls.push((1, (arity + 1..=2 * arity).collect()));
    step.calls.push((2, vec![arity + places[places.len() - 1], arity + places[tap], places[0]]));
    step.pure.extend(places.windows(2).map(|pair| (pair[1], arity + pair[0], true)));
    let reaches = Rule { calls: vec![(1, (1..=arity).collect())], ..value(target) };
    Rules(vec![vec![reaches], vec![value(1), step], (0..4).map(parity).collect()])
}

#[test]
fn a_shift_register_reaches_the_values_that_arithmetic_gives() {
    const BITS: usize = 7;
    let mut answers = [0, 0];
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let (arity, tap, target) = (random.usize(BITS..70), random.usize(..BITS - 1), random.usize(..1 << BITS));
        let mut places: Vec<usize> = (1..=arity).collect();
        random.shuffle(&mut places);
        let next = |&value: &usize| Some((value << 1 | (value >> (BITS - 1) ^ value >> tap) & 1) % (1 << BITS));
        let expected = std::iter::successors(Some(1), next).take(1 << BITS).any(|value| value == target);

        let rules = shift_register(&places[..BITS], arity, tap, target);
        let system = bridge::system(&rules);
        assert_eq!(is_satisfiable(&system, &system.call(0), &mut Budget::unlimited()), Ok(expected), "{rules}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 10), "{answers:?}");
}

#[test]
fn a_limit_stops_a_large_fixed_point_without_an_answer() {
    let system = bridge::system(&shift_register(&Vec::from_iter(1..=15), 15, 13, 0));
    let run = |mut budget: Budget| is_satisfiable(&system, &system.call(0), &mut budget);
    assert_eq!(run(Budget::unlimited()), Ok(false));
    assert_eq!(run(Budget::steps(20_000)), Err(Limit::Steps));
    assert_eq!(run(Budget::unlimited().with_memory(1 << 20)), Err(Limit::Memory));
}
