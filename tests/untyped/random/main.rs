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

use sid_tests::random::{scaled, seeds};
