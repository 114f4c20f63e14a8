//! Random systems as invocations, each with a table of closures that call its generated items.
//!
//! `SID_SEEDS=100..400` tests other systems than the usual ones.

use crate::rules::{Rules, listed};
use crate::{random, setting, spread};

const WIDE_SYSTEMS: u64 = 6;

fn states(rules: &Rules, predicate: usize) -> String {
    let arms = rules.0[predicate].iter().enumerate().map(|(number, rule)| {
        let children =
            rule.calls.iter().enumerate().map(|(at, (callee, _))| format!("p{callee}::STATES[children[{at}]]"));
        format!("{number} => p{predicate}::rule_{number}({})", listed(children))
    });
    format!(
        "states: || p{predicate}::STATES.iter().map(flags).collect(),
        row: |at| p{predicate}::TABLE.get(at).map(|row| (row.rule, row.children, flags(&row.state))),
        rule: |rule, children| flags(&match rule {{ {}, _ => unreachable!() }}),",
        listed(arms)
    )
}

fn checkers(rules: &Rules, predicate: usize) -> String {
    let (name, arguments) = (format!("p{predicate}"), spread(rules.arity(predicate)));
    let live = match rules.arity(predicate) {
        0 => "None".into(),
        _ => {
            format!("Some((|arguments| {name}::check_live({arguments}), |arguments| {name}::check_live({arguments})))")
        }
    };
    format!(
        "check: |heap, arguments| {name}::check(heap, {arguments}),
        footprint: |heap, arguments| {name}::footprint(heap, {arguments}),
        live: {live},
        call: |formula, arguments| formula.call({name}::PREDICATE, [{arguments}]),
        generator: || generator({name}::PREDICATE),"
    )
}

fn compiled(function: &str, seed: u64, rules: &Rules, has_checkers: bool) -> String {
    let each = |kind: &str, fields: fn(&Rules, usize) -> String| {
        listed((0..rules.0.len()).map(|predicate| format!("{kind} {{ {} }}", fields(rules, predicate))))
    };
    format!(
        "{{ sid::sid! {{ #![allow(unsatisfiable, unestablished, dead_rule)]\n{rules} }}
        Compiled {{ rules: sid_tests::random::{function}({seed}), automata: vec![{}], checkers: vec![{}] }} }}\n",
        each("Automaton", states),
        if has_checkers { each("Checkers", checkers) } else { String::new() }
    )
}

pub fn source() -> String {
    let seeds = setting("SID_SEEDS").unwrap_or_else(|| format!("{:?}", random::seeds(60)));
    let (start, end): (u64, u64) = (seeds.split_once(".."))
        .and_then(|(start, end)| start.parse().ok().zip(end.parse().ok()))
        .expect("SID_SEEDS is a range such as 100..400");
    let small = (start..end).map(|seed| compiled("system", seed, &random::system(seed), true));
    let wide =
        (start..start + WIDE_SYSTEMS).map(|seed| compiled("wide_system", seed, &random::wide_system(seed), false));
    format!("vec![{}]", listed(small.chain(wide)))
}
