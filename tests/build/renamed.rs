//! Random systems with awkward names as invocations, each with closures that call its items.
//!
//! `SID_RENAMED=100` compiles more of them.

use crate::names::{Naming, Pool, Record, Syntax};
use crate::rules::listed;
use crate::{random, setting, spread};

fn node(Record { name, fields }: &Record) -> String {
    let spell = |name| Syntax::Records.spell(name);
    let fields = fields.iter().map(|field| format!("#[sid(link)] pub {}: ::core::primitive::u64", spell(field)));
    format!(
        "#[derive(::sid::Node)] #[sid(key = ::core::primitive::u64, null = 0)] pub struct {} {{ {} }}\n",
        spell(name),
        listed(fields)
    )
}

fn compiled(seed: u64) -> String {
    let (rules, syntax) = (random::system(seed), [Syntax::Tuples, Syntax::Records][seed as usize % 2]);
    let naming = Naming::of(&rules, &mut Pool::awkward(seed, syntax));
    let items = |(predicate, name): (usize, &String)| {
        let (module, arguments) = (format!("renamed::{}", syntax.spell(name)), spread(rules.arity(predicate)));
        format!(
            "Items {{ holds: |heap, arguments| {module}::check(heap, {arguments}).is_ok(),
            call: |formula, arguments| formula.call({module}::PREDICATE, [{arguments}]) }}"
        )
    };
    format!(
        "{{ mod renamed {{ {} ::sid::sid! {{ #![allow(unsatisfiable, unestablished, dead_rule)]\n{} }} }}
        ({seed}, vec![{}]) }}\n",
        naming.records.iter().map(node).collect::<String>(),
        naming.system(&rules, "pub "),
        listed(naming.predicates.iter().enumerate().map(items))
    )
}

pub fn source() -> String {
    let count = setting("SID_RENAMED").map_or(12, |count| count.parse().expect("SID_RENAMED is a number"));
    format!("vec![{}]", listed((0..count).map(compiled)))
}
