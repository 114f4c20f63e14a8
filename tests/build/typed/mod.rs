//! Writes the random specifications of `typed/random`, each with its types and the code that builds them.

mod block;
mod names;
mod structure;

use crate::{random::seeds, setting, specification::Specification};

fn number(name: &str, default: u64) -> u64 {
    setting(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

pub fn source() -> String {
    let (first, count) = (number("SID_TYPED_SEED", 0), number("SID_TYPED_SPECS", seeds(60).end));
    let (mut modules, mut cases) = (String::new(), String::new());
    for seed in first..first + count {
        let (specification, rng) = (Specification::new(seed), &mut fastrand::Rng::with_seed(seed.rotate_left(32)));
        let mut names = names::Names::new(rng);
        let blocks = joined(specification.blocks().map(block::invocation), "");
        let text = names.fill(&(structure::types(&specification) + &blocks));
        let run = names.fill(&structure::run(&specification));
        modules += &format!("{}\nmod seed_{seed} {{\n{}\n{text}\n{run}}}\n", structure::LINTS, structure::IMPORTS);
        cases += &format!("Case {{ seed: {seed}, text: {text:?}, run: seed_{seed}::run }},\n");
    }
    format!("{modules}const CASES: &[Case] = &[\n{cases}];\n")
}
