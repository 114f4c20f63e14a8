//! Writes the random specifications of `tests/random`, each with its types and the code that builds them.

mod block;
mod names;
#[allow(dead_code, unused_imports, reason = "the test uses the rest")]
#[path = "../tests/random/specification/mod.rs"]
mod specification;
mod structure;

use specification::Specification;
use std::{env, fs, path::PathBuf};

/// The value of an environment variable on which the output depends.
fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

fn main() {
    let (first, count) = (setting("SID_TYPED_SEED", 0), setting("SID_TYPED_SPECS", 60));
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
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let source = format!("{modules}const CASES: &[Case] = &[\n{cases}];\n");
    fs::write(out.join("random.rs"), source).expect("the folder is writable");
}
