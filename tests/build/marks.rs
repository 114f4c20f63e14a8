//! The systems of [`walks`] as untyped and as typed predicates.

use crate::rules::{Rule, listed, name};
use crate::{random::seeds, walks};

const SYSTEMS: usize = 72;

/// The kinds of heap in the test, and the location type of each.
const HEAPS: [(&str, &str); 3] = [
    ("Raw", "unsafe location P -> RawNode;"),
    ("Arena", "location P(i: usize) -> ArenaNode { at: self.0.get(i), all: 0..self.0.len() }"),
    ("Shared", "location P -> SharedNode;"),
];

/// A rule with the number of its cells as an output, if it `counts`.
fn typed_rule(rule: &Rule, node: &str, counts: bool) -> String {
    let binders = listed((rule.arity + 1..rule.variables).map(name));
    let fields = |fields: &[Option<usize>]| listed(fields.iter().map(|field| field.map_or("_".into(), name)));
    let mut atoms = vec!["emp".to_owned()];
    atoms.extend(rule.cells.iter().map(|(source, cell)| format!("{} -> {node}({})", name(*source), fields(cell))));
    let mut size = format!("size = {}", rule.cells.len());
    for (position, (callee, arguments)) in rule.calls.iter().enumerate() {
        let output = if counts { format!("; size{position}") } else { String::new() };
        atoms.push(format!("p{callee}({}{output})", listed(arguments.iter().copied().map(name))));
        size += &format!(" + size{position}");
    }
    let compare = |&(left, right, equal): &(usize, usize, bool)| {
        format!("{} {} {}", name(left), if equal { "=" } else { "!=" }, name(right))
    };
    let conditions = listed(rule.pure.iter().map(compare).chain(counts.then_some(size.replace("= 0 + ", "= "))));
    let exists = if binders.is_empty() { binders } else { format!("exists {binders}. ") };
    format!("{exists}{} : {{ {conditions} }}", atoms.join(" * "))
}

fn case(seed: u64) -> String {
    let (rules, (heap, location), counts) = (walks::system(seed), HEAPS[seed as usize % 3], seed % 8 < 4);
    let predicate = |(number, rules): (usize, &Vec<Rule>)| {
        let bodies: Vec<String> = rules.iter().map(|rule| typed_rule(rule, &format!("{heap}Node"), counts)).collect();
        let (method, output) = (if number == 0 { "fn " } else { "" }, if counts { "; size: usize" } else { "" });
        format!("{method}p{number}(x1: P, x2: P{output}) <= {};\n", bodies.join(" | "))
    };
    let typed: String = rules.0.iter().enumerate().map(predicate).collect();
    let size = if counts { "Some" } else { "|()| None" };
    format!(
        "mod system_{seed} {{
            use super::*;
            sid::sid! {{
                #![allow(unsatisfiable, unestablished, dead_rule)]
                {rules}
                impl {heap}<{seed}> {{ {location} {typed} }}
            }}
            pub const CASE: Case = Case {{
                seed: {seed},
                untyped: |heap, [at, back]| p0::footprint(heap, at, back),
                typed: |cells, [at, back]| {{
                    let heap = {heap}::<{seed}>::new(cells);
                    heap.p0(heap.link(at), heap.link(back)).map({size})
                }},
                needs_all: {},
            }};
        }}\n",
        heap == "Arena"
    )
}

pub fn source() -> String {
    let cases = listed(seeds(SYSTEMS).map(|seed| format!("system_{seed}::CASE")));
    format!("{} const CASES: &[Case] = &[{cases}];", seeds(SYSTEMS).map(case).collect::<String>())
}
