//! What the tests of a trial share: seeded runs, and the way to hand a message to the harness.

pub use fastrand::Rng;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

const SEEDS: u64 = 100;
const STEPS: usize = 200;

/// For each of some seeds, makes a structure and takes some random steps with it.
pub fn random_runs<T>(make: impl Fn(&mut Rng) -> T, step: impl Fn(&mut T, &mut Rng)) {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let mut structure = make(&mut rng);
        (0..STEPS).for_each(|_| step(&mut structure, &mut rng));
    }
}

/// The message with which `run` must panic.
#[track_caller]
pub fn panic_of<T>(run: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(run)).err().expect("the fault was not found");
    *panic.downcast().expect("a panic with a formatted message")
}

/// The message of a check that must fail, and must mention `culprit`.
#[track_caller]
pub fn rejected<T>(check: Result<T, impl Display>, culprit: &str) -> String {
    let message = check.err().expect("the fault was not found").to_string();
    assert!(message.contains(culprit), "{message}\ndoes not mention\n{culprit}");
    message
}

/// Hands the harness the message of the finding called `name`. It must mention `culprit`.
#[track_caller]
pub fn record(name: &str, message: &str, culprit: &str) {
    assert!(message.contains(culprit), "{message}\ndoes not mention\n{culprit}");
    // A second line says where the rule is.
    let sentence = message.lines().next().unwrap_or_default();
    // Cargo runs a test in the folder of its package.
    std::fs::write(format!("findings/{name}"), sentence).expect("the harness makes this folder");
}
