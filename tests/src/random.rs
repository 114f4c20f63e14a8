//! Seeded random systems.

use crate::rules::{Rule, Rules};
use fastrand::Rng;

/// A small system. Each predicate is either shaped like a data structure, so that tests can often
/// pick its rule, or is arbitrary, with left recursion, guessed cells and rules that consume nothing.
pub fn system(seed: u64) -> Rules {
    let random = &mut Rng::with_seed(seed);
    let is_tame: &[bool] = match random.usize(..4) {
        0 => &[false; 3][..random.usize(1..=3)],
        1 => &[true; 3][..random.usize(1..=3)],
        2 => &[true, false],
        _ => &[true, true, false],
    };
    let arities: Vec<usize> = is_tame.iter().map(|&is_tame| random.usize(usize::from(is_tame)..=3)).collect();
    let predicate = |(&arity, is_tame): (&usize, &bool)| match is_tame {
        true => structure(random, arity, &arities),
        false => (0..random.usize(1..=3))
            .map(|at| arbitrary(random, arity, if at == 0 && seed & 7 > 0 { &[] } else { &arities }))
            .collect(),
    };
    Rules(arities.iter().zip(is_tame).map(predicate).collect())
}

/// A system without recursion whose states take up to several words, and in which a rule has more
/// than 64 variables.
pub fn wide_system(seed: u64) -> Rules {
    let random = &mut Rng::with_seed(seed);
    let arities: Vec<usize> = (0..3).map(|_| random.usize(4..=10)).collect();
    let mut predicate = |at: usize| (0..4).map(|_| arbitrary(random, arities[at], &arities[..at])).collect();
    let mut rules = Rules((0..arities.len()).map(&mut predicate).collect());
    for rule in rules.0[2].iter_mut().step_by(2) {
        // The old existentials move past bit 64, and the new ones before them are aliases of any.
        let mut padded = Rule { variables: rule.variables + 64, ..Rule::emp(rule.arity) };
        let to: Vec<usize> = (0..rule.variables).map(|v| if v <= rule.arity { v } else { v + 64 }).collect();
        padded.conjoin(rule, &to);
        padded.pure.extend((1..=64).map(|alias| (rule.arity + alias, to[random.usize(..to.len())], true)));
        *rule = padded;
    }
    rules
}

/// Any rule with calls to predicates of these arities.
pub fn arbitrary(random: &mut Rng, arity: usize, callees: &[usize]) -> Rule {
    let mut rule = Rule::emp(arity);
    rule.variables += random.usize(usize::from(arity == 0)..=2);
    for _ in 0..[0, 0, 1, 1, 1, 2][random.usize(..6)] {
        let fields = (0..width(random)).map(|_| (random.usize(..8) > 0).then(|| variable(random, &rule))).collect();
        rule.cells.push((variable(random, &rule), fields));
    }
    for _ in 0..if callees.is_empty() { 0 } else { [0, 1, 1, 1, 2, 2][random.usize(..6)] } {
        let callee = random.usize(..callees.len());
        rule.calls.push((callee, (0..callees[callee]).map(|_| variable(random, &rule)).collect()));
    }
    for _ in 0..[0, 0, 1, 1, 2][random.usize(..5)] {
        compare(random, &mut rule);
    }
    rule
}

fn width(random: &mut Rng) -> usize {
    if random.usize(..6) == 0 { 1 } else { 2 }
}

/// A variable that is seldom null.
fn variable(random: &mut Rng, rule: &Rule) -> usize {
    if random.usize(..12) == 0 { 0 } else { random.usize(1..rule.variables) }
}

fn compare(random: &mut Rng, rule: &mut Rule) {
    let left = random.usize(..rule.variables);
    let right = (left + random.usize(1..rule.variables)) % rule.variables;
    rule.pure.push((left, right, random.bool()));
}

/// A base case and one or two rules with a cell at the first parameter.
fn structure(random: &mut Rng, arity: usize, callees: &[usize]) -> Vec<Rule> {
    let (mut base, end) = (Rule::emp(arity), [0, arity.min(2) & 2][random.usize(..2)]);
    let is_leaf = random.usize(..3) == 0;
    if is_leaf {
        base.cells.push((1, vec![Some(end), Some(random.usize(..=arity))]));
    } else {
        base.pure.push((1, end, true));
    }
    if arity > 1 && random.bool() {
        base.pure.push((arity, random.usize(..arity), true));
    }
    let mut rules = vec![base];
    for _ in 0..[1, 1, 2][random.usize(..3)] {
        let mut rule = Rule::emp(arity);
        let mut links = vec![rule.bind()];
        let mut fields = vec![Some(links[0])];
        if width(random) == 2 {
            fields.push(match random.usize(..4) {
                0 => None,
                1 => Some(random.usize(..rule.variables)),
                _ => {
                    links.push(rule.bind());
                    links.last().copied()
                }
            });
        }
        rule.cells.push((1, fields));
        if random.usize(..5) > 0 {
            rule.pure.push((if is_leaf { links[0] } else { 1 }, end, false));
        }
        if random.usize(..4) == 0 {
            // Only a call can give this one a value.
            rule.bind();
        }
        for link in links {
            let callee = random.usize(..callees.len());
            match random.usize(..8) {
                0 => rule.cells.push((link, vec![Some(variable(random, &rule)), None])),
                1 => compare(random, &mut rule),
                _ => {
                    let argument = |at: usize| match at {
                        1 => link,
                        _ if at <= arity && random.bool() => at,
                        _ => variable(random, &rule),
                    };
                    let arguments = (1..=callees[callee]).map(argument).collect();
                    rule.calls.push((callee, arguments));
                }
            }
        }
        rules.push(rule);
    }
    random.shuffle(&mut rules);
    rules
}

/// `SID_PERCENT` per cent of a test's full count of inputs. The default of 20 keeps plain `cargo test` quick.
pub fn scaled(count: usize) -> usize {
    let percent = std::env::var("SID_PERCENT").map_or(20, |percent| percent.parse().expect("SID_PERCENT is a number"));
    (count * percent).div_ceil(100)
}

/// The seeds for that many inputs.
pub fn seeds(count: usize) -> std::ops::Range<u64> {
    0..scaled(count) as u64
}
