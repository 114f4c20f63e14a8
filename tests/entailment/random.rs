//! Random entailments. One that is called valid must have no counter-model among all models of the
//! small unfoldings of its left side.

use super::{decide, library, reference, refutes};
use fastrand::Rng;
use sid_core::internal::{Procedure, entail_cases, read_sequent};
use sid_core::{Budget, Document, Entailment, Format};
use sid_tests::facts::Facts;
use sid_tests::rules::{Rule, Rules, listed};
use sid_tests::{bridge, brute_force, random, unfold};
use std::collections::BTreeMap;

/// Calls `visit` with every way to make variables from `first` on equal to earlier ones.
fn each_merging(facts: &Facts, first: usize, count: usize, visit: &mut dyn FnMut(&Facts)) {
    if first == count {
        return visit(facts);
    }
    each_merging(facts, first + 1, count, visit);
    for other in (0..first).filter(|&other| facts.class[other] == other && facts.class[first] == first) {
        let merged = facts.assuming_equal(first, other);
        if merged.is_satisfiable {
            each_merging(&merged, first + 1, count, visit);
        }
    }
}

/// Panics if a model of a small unfolding of the left side does not satisfy the right.
fn assert_no_counter_model(rules: &Rules, context: &str) {
    let (left, right) = (rules.0.len() - 2, rules.0.len() - 1);
    let depth = 4 + rules.0[left][0].calls.len();
    let needed = Rules(rules.0[..right].to_vec());
    for (_, unfolding) in unfold::unfoldings(&needed, depth.min(6))[left]
        .iter()
        .filter(|(_, unfolding)| unfolding.cells.len() <= 4)
        .take(25)
    {
        let mut unfolding: Rule = unfolding.clone();
        for field in unfolding.cells.iter_mut().flat_map(|(_, fields)| fields).filter(|field| field.is_none()) {
            *field = Some(unfolding.variables);
            unfolding.variables += 1;
        }
        let facts = Facts::of(&unfolding);
        let loose = (1..unfolding.variables).filter(|&v| facts.class[v] == v && !facts.allocated(v)).count();
        if !facts.is_satisfiable || loose > 3 {
            continue;
        }
        each_merging(&facts, 1, unfolding.variables, &mut |facts| {
            let value = |variable: usize| facts.class[variable] as u64;
            let cells = unfolding
                .cells
                .iter()
                .map(|(at, fields)| (value(*at), fields.iter().flatten().map(|&v| value(v)).collect()))
                .collect();
            let arguments: Vec<u64> = (1..=unfolding.arity).map(value).collect();
            assert!(
                brute_force::holds(rules, right, &arguments, &cells),
                "{context}\nis called valid, but fails on {arguments:?}, {cells:?}"
            );
        });
    }
}

#[derive(Debug, Default)]
struct Tally(BTreeMap<Option<(bool, Procedure)>, u64>);

impl Tally {
    fn run(count: usize, problem: impl Fn(&mut Rng) -> (Document, String)) -> Tally {
        Tally::within(300_000, count, problem)
    }

    fn within(steps: u64, count: usize, problem: impl Fn(&mut Rng) -> (Document, String)) -> Tally {
        let mut tally = Tally::default();
        for seed in random::seeds(count) {
            let (document, query) = problem(&mut Rng::with_seed(seed));
            let outcome = decide(&document, &query, steps);
            if let Some((true, _)) = outcome {
                let sides = document.entailment(&query).unwrap();
                assert_no_counter_model(
                    &reference(&document.system, &sides),
                    &format!("seed {seed}: {}{query}", document.system),
                );
            }
            *tally.0.entry(outcome).or_default() += 1;
        }
        println!("{tally:?}");
        tally
    }

    /// Both outcomes are common, few are unknown, and these procedures gave these answers.
    #[track_caller]
    fn covers(&self, outcomes: &[(bool, Procedure)]) {
        let count = |wanted: Option<bool>| -> u64 {
            let telling = self.0.iter().filter(|(outcome, _)| !matches!(outcome, Some((_, Procedure::Vacuous))));
            telling.filter(|(outcome, _)| outcome.map(|(valid, _)| valid) == wanted).map(|(_, count)| count).sum()
        };
        let (valid, invalid, unknown) = (count(Some(true)), count(Some(false)), count(None));
        assert!(5 * valid.min(invalid) > valid + invalid && 20 * unknown < valid + invalid, "{self:?}");
        // Some procedures settle too few problems to be met in a part of them.
        let is_cut_short = random::scaled(100) < 100;
        assert!(is_cut_short || outcomes.iter().all(|outcome| self.0.contains_key(&Some(*outcome))), "{self:?}");
    }
}

fn pure(random: &mut Rng, variables: &[&str], most: usize) -> String {
    let atom = |_| {
        let pair = random.choose_multiple(variables, 2);
        format!("{} {} {}", pair[0], if random.usize(..5) == 0 { "=" } else { "!=" }, pair[1])
    };
    format!(" : {{ {} }}", listed((0..most).map(atom).collect::<Vec<_>>().into_iter().take(random.usize(..=most))))
}

/// Two chains of segments along one sequence of variables, the right one with fewer stops.
fn chains(random: &mut Rng, kinds: &[&str], quantifies: bool) -> String {
    let names = ["a", "b", "c", "d", "null"];
    let mut stops: Vec<&str> = names[..random.usize(2..=4)].to_vec();
    *stops.last_mut().unwrap() = [stops[stops.len() - 1], stops[stops.len() - 1], "null", "a"][random.usize(..4)];
    let chain = |random: &mut Rng, stops: &[&str], cells: usize| {
        let link = |pair: &[&str]| match random.usize(..cells) {
            0 => format!("{} -> {}", pair[0], pair[1]),
            _ => format!("{}({}, {})", kinds[random.usize(..kinds.len())], pair[0], pair[1]),
        };
        stops.windows(2).map(link).collect::<Vec<_>>().join(" * ")
    };
    let (mut left, mut fewer) = (chain(random, &stops, 3), stops.clone());
    if fewer.len() > 2 && random.bool() {
        fewer.remove(random.usize(1..fewer.len() - 1));
    }
    let binder = if quantifies && random.usize(..3) == 0 {
        fewer.insert(random.usize(1..fewer.len()), "u");
        "exists u. "
    } else {
        ""
    };
    let mut right = chain(random, &fewer, 8);
    if random.usize(..4) == 0 {
        let start = ["d", "e"][random.usize(..2)];
        let frame = format!(" * {}", chain(random, &[start, "null"], 2));
        (left, right) = (left + &frame, right + &frame);
    }
    let most = usize::from(random.usize(..4) == 0);
    format!("{left}{} |= {binder}{right}{}", pure(random, &names, 3), pure(random, &names, most))
}

/// Only the predicates of the library that `query` needs, so that the reference stays quick.
fn over_library(query: String) -> (Document, String) {
    let library = library();
    let mut needed = query.clone();
    let texts: Vec<String> = library.system.to_string().split_inclusive(";\n").map(Into::into).collect();
    let head = |text: &str| text[..=text.find('(').unwrap()].to_owned();
    let mut kept: Vec<&String> = Vec::new();
    while let Some(text) = texts.iter().find(|text| needed.contains(&head(text)) && !kept.contains(text)) {
        needed += text;
        kept.push(text);
    }
    (Document::read(&kept.into_iter().cloned().collect::<String>(), Format::Rust).unwrap(), query)
}

/// Up to `most` cases, each a short way from `a` to `b`.
fn disjunction(random: &mut Rng, most: usize) -> String {
    let shapes =
        ["emp", "a -> b", "lseg(a, b)", "sll(a, b)", "even(a, b)", "odd(a, b)", "exists u. a -> u * sll(u, b)"];
    let case =
        |random: &mut Rng| format!("{}{}", shapes[random.usize(..shapes.len())], pure(random, &["a", "b", "null"], 1));
    (0..random.usize(1..=most)).map(|_| case(random)).collect::<Vec<_>>().join(" \\/ ")
}

#[test]
fn disjunctions() {
    let [mut valid, mut invalid, mut unknown] = [0; 3];
    for seed in random::seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let (document, query) = over_library(format!("{} |- {}", disjunction(random, 2), disjunction(random, 4)));
        let sides = read_sequent(&document, &query).unwrap();
        let mut rules = bridge::rules(&document.system);
        rules.0.extend(sides.iter().map(|cases| cases.iter().map(bridge::rule).collect()));
        match entail_cases(&document.system, &sides[0], &sides[1], &mut Budget::steps(2_000_000)) {
            Entailment::Valid => {
                assert_no_counter_model(&rules, &query);
                valid += 1;
            }
            Entailment::Invalid(model) => {
                assert!(refutes(&rules, &model), "{query}\n{model}");
                invalid += 1;
            }
            Entailment::Unknown(reason) => {
                println!("unknown ({reason}): {query}");
                unknown += 1;
            }
        }
    }
    assert!(
        5 * valid.min(invalid) > valid + invalid && 50 * unknown < valid + invalid,
        "{valid}, {invalid}, {unknown}"
    );
}

#[test]
fn acyclic_segments() {
    let tally = Tally::run(300, |random| over_library(chains(random, &["lseg"], false)));
    tally.covers(&[
        (true, Procedure::Segments),
        (false, Procedure::Segments),
        (true, Procedure::Parts),
        (false, Procedure::Parts),
    ]);
    assert!(!tally.0.contains_key(&None));
}

#[test]
fn lists_of_all_kinds() {
    let kinds = ["lseg", "sll", "sll", "rev", "both", "halves", "even", "odd", "either", "split"];
    let tally = Tally::run(250, |random| over_library(chains(random, &kinds, true)));
    tally.covers(&[
        (true, Procedure::Contexts),
        (false, Procedure::Contexts),
        (true, Procedure::Cases),
        (true, Procedure::Matching),
    ]);
}

/// A predicate of a random system against a copy in which each rule may have been changed a little.
fn variation(random: &mut Rng) -> (Document, String) {
    let mut rules = random::system(random.u64(..));
    let count = rules.0.len();
    let mut copy = rules.0.clone();
    for rule in copy.iter_mut().flatten() {
        rule.calls.iter_mut().for_each(|(callee, _)| *callee += count);
        let (a, b) = (random.usize(..rule.variables), random.usize(..rule.variables));
        match random.usize(..8) {
            0 => _ = rule.pure.pop(),
            1 | 2 => rule.pure.push((a, b, a == b)),
            3 => rule
                .cells
                .iter_mut()
                .flat_map(|(_, fields)| fields.last_mut())
                .for_each(|field| *field = Some(a).filter(|_| b > 0)),
            _ => {}
        }
    }
    rules.0.extend(copy);
    let arguments = listed((0..rules.arity(0)).map(|at| ["a", "b", "c"][at].into()));
    let [left, right] = if random.bool() { [0, count] } else { [count, 0] };
    (
        Document::read(&rules.to_string(), Format::Rust).unwrap(),
        format!("p{left}({arguments}) |= p{right}({arguments})"),
    )
}

#[test]
fn arbitrary_systems() {
    Tally::run(250, variation).covers(&[(true, Procedure::Contexts), (false, Procedure::Contexts)]);
}

#[test]
fn a_cell_beside_arbitrary_systems() {
    let tally = Tally::run(100, |random| {
        let (document, query) = variation(random);
        let (left, right) = query.split_once(" |= ").unwrap();
        let right = if random.bool() { left } else { right };
        let (extra, other) = (
            ["a -> d", "d -> a"][random.usize(..2)],
            ["a -> d", "exists u. a -> u", "exists u. u -> a"][random.usize(..3)],
        );
        (document, format!("{extra} * {left} |= {other} * {right}"))
    });
    tally.covers(&[(true, Procedure::Contexts)]);
}

/// Rules with `cells`, for most of the cases of what their fields `a` and `b` can be.
fn cases(random: &mut Rng, cells: &str) -> String {
    let mut cases = vec!["emp : { x != x }".to_owned()];
    for first in ["a = null", "a = x", "a != null, a != x"] {
        let seconds = [&["b = b"][..], &["b = a", "b != a"], &["b = null", "b != null"]][random.usize(..3)];
        let kept = seconds.iter().filter(|_| random.usize(..8) > 0);
        cases.extend(kept.map(|second| format!("exists a b. {cells} : {{ {first}, {second} }}")));
    }
    cases.join(" | ")
}

/// A cell with any data against some of the cases of what the data can be.
#[test]
fn cases_on_dangling_fields() {
    let tally = Tally::run(60, |random| {
        let text = format!("data(x) <= x -> (_, _); cases(x) <= {};", cases(random, "x -> (a, b)"));
        (Document::read(&text, Format::Rust).unwrap(), "data(x) |= cases(x)".into())
    });
    tally.covers(&[(true, Procedure::Dangling), (false, Procedure::Dangling)]);
}

/// The same with each field in a cell and a call of its own, where no split compares the two.
#[test]
fn cases_on_the_fields_of_two_calls() {
    let tally = Tally::run(30, |random| {
        let text = format!("data(x) <= x -> _; cases(x, y) <= {};", cases(random, "x -> a * y -> b"));
        (Document::read(&text, Format::Rust).unwrap(), "data(x) * data(y) |= cases(x, y)".into())
    });
    tally.covers(&[(true, Procedure::SmallModels)]);
}

/// A list `name(x, y, b)` whose cells each have an inner list, which may end anywhere.
fn nested(random: &mut Rng, name: &str) -> String {
    let inner = ["lseg", "lseg", "sll", "even"][random.usize(..4)];
    let end = ["b", "b", "b", "b", "null", "x", "u", "y"][random.usize(..8)];
    let guard = ["", "x != y", "x != y", "x != y, d != b"][random.usize(..4)];
    format!(
        "{name}(x, y, b) <= emp : {{ x = y }} | exists u d. x -> (u, d) * {inner}(d, {end}) * {name}(u, y, b) : {{ {guard} }};"
    )
}

/// Lists of lists, joined on the left, and cut at a cell on the right. All are in the complete fragment.
#[test]
fn lists_of_lists() {
    let tally = Tally::run(150, |random| {
        let seed = random.u64(..);
        let seeds = [seed, if random.usize(..3) == 0 { random.u64(..) } else { seed }];
        let [first, second] = [0, 1].map(|at| nested(&mut Rng::with_seed(seeds[at]), ["p", "q"][at]));
        let lefts = [
            "p(x, z, b)",
            "p(x, z, b) : { x != z }",
            "p(x, y, b) * p(y, z, b)",
            "p(x, y, b) * y -> (z, b)",
            "x -> (y, d) * lseg(d, b) * p(y, z, b)",
        ];
        let rights = [
            "q(x, z, b)",
            "exists t. q(x, t, b) * q(t, z, b)",
            "exists t e. q(x, t, b) * t -> (z, e) * sll(e, b)",
            "exists t e. x -> (t, e) * sll(e, b) * q(t, z, b)",
            "exists t u e c. q(x, t, c) * t -> (u, e) * lseg(e, c) * q(u, z, b) : { t != z }",
        ];
        let mut query = format!("{} |= {}", lefts[random.usize(..5)], rights[random.usize(..5)]);
        for variable in [" z", " b"].into_iter().filter(|_| random.usize(..3) > 0) {
            query = query.replace(variable, " null").replace(&format!("({}", variable.trim()), "(null");
        }
        let lists = over_library(format!("{first}{second}{query}")).0.system;
        (Document::read(&format!("{lists}{first}{second}"), Format::Rust).unwrap(), query)
    });
    tally.covers(&[(true, Procedure::Contexts), (false, Procedure::Contexts)]);
    assert!(!tally.0.contains_key(&None));
}

/// A predicate `name(x, y, z)` with the root `x`. It is established, and its calls are to `callees`.
fn rooted(random: &mut Rng, name: &str, callees: [&str; 2]) -> String {
    let mut rules = vec![format!("emp : {{ x = {} }}", ["y", "y", "z", "null"][random.usize(..4)])];
    for _ in 0..[1, 1, 1, 2][random.usize(..4)] {
        let second = ["v", "v", "y", "z", "null"][random.usize(..5)];
        let known = ["y", "z", "y", "z", "null", "x", "u", second];
        let mut rule = format!("exists u v. x -> (u, {second})");
        for root in ["u", "v"].into_iter().filter(|&root| root == "u" || root == second) {
            // An argument that is another call's root could make the two equal and neither allocated.
            let given = &known[..if root == "u" { 6 } else { 7 }];
            let [y, z] = ["y", "z"].map(|own| if random.bool() { own } else { given[random.usize(..given.len())] });
            rule += &format!(" * {}({root}, {y}, {z})", callees[random.usize(..2)]);
        }
        rules.push(rule + &pure(random, &["x", "y", "z", "u", "null"], 1));
    }
    format!("{name}(x, y, z) <= {};", rules.join(" | "))
}

/// What the manual calls complete is decided: a system against itself or a copy with a changed predicate.
#[test]
fn rooted_systems_are_decided() {
    let tally = Tally::within(100_000_000, 50, |random| {
        let seeds = [random.u64(..), random.u64(..)];
        let changed = [seeds[0], if random.usize(..3) == 0 { random.u64(..) } else { seeds[1] }];
        let system = |seeds: [u64; 2], names: [&str; 2]| {
            [0, 1].map(|at| rooted(&mut Rng::with_seed(seeds[at]), names[at], names)).concat()
        };
        let text = system(seeds, ["p", "q"]) + &system(changed, ["r", "s"]);
        let queries = [
            "p(a, b, c) |= r(a, b, c)",
            "p(a, b, c) * p(b, null, c) |= r(a, null, c)",
            "p(a, null, c) |= exists t. r(a, t, c)",
            "p(a, b, b) * b -> (c, c) |= exists t u. r(a, t, b) * t -> (u, c)",
        ];
        (Document::read(&text, Format::Rust).unwrap(), queries[random.usize(..4)].into())
    });
    tally.covers(&[(true, Procedure::Contexts), (false, Procedure::Contexts)]);
    assert!(!tally.0.contains_key(&None));
}
