//! Seeded property tests: the library against the references, on random systems.

mod automata;
mod checkers;
mod compiled;
mod formulas;
mod generators;
mod large_tables;
mod live;
mod marks;
mod states;
mod threads;

/// The seeds of tests that need no generated code. `SID_ROUNDS=10` tries ten times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SID_ROUNDS").map_or(1, |rounds| rounds.parse().expect("SID_ROUNDS is a number"))
}
