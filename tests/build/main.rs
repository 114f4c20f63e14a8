//! Writes the `sid!` invocations through which random specifications and the corpus are tested.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../src/rules.rs"]
mod rules;

#[path = "../src/random.rs"]
mod random;

#[path = "../src/names.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod names;

#[path = "../src/walks.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod walks;

#[path = "../typed/random/specification/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
mod specification;

mod corpus;
mod marks;
mod renamed;
mod systems;
mod typed;

use std::{env, fs, path::PathBuf};

/// The value of an environment variable on which the output depends.
fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

/// `arguments[0], arguments[1], …`
fn spread(arity: usize) -> String {
    rules::listed((0..arity).map(|at| format!("arguments[{at}]")))
}

fn main() {
    println!("cargo::rerun-if-env-changed=SID_PERCENT");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(out.join("systems.rs"), systems::source()).expect("the folder is writable");
    fs::write(out.join("marks.rs"), marks::source()).expect("the folder is writable");
    fs::write(out.join("renamed.rs"), renamed::source()).expect("the folder is writable");
    fs::write(out.join("typed.rs"), typed::source()).expect("the folder is writable");
    fs::write(out.join("corpus.rs"), corpus::source()).expect("the folder is writable");
}
