//! Timing on a noisy machine, and Markdown tables of the results.

use std::time::{Duration, Instant};

/// The seconds that one call of each contestant takes.
///
/// Contestants take turns in short rounds, so that all meet the same disturbances, and the fastest
/// round of each counts. There are at least two rounds, and more until `total` has passed.
pub fn race<const N: usize>(total: Duration, mut contestants: [&mut dyn FnMut(); N]) -> [f64; N] {
    const LEAST_ROUNDS: usize = 2;
    const SHORTEST_ROUND: f64 = 200e-6;
    let round = |run: &mut dyn FnMut(), calls: usize| {
        let start = Instant::now();
        (0..calls).for_each(|_| run());
        start.elapsed().as_secs_f64() / calls as f64
    };
    let (start, mut best, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while rounds < LEAST_ROUNDS || start.elapsed() < total {
        for (run, best) in contestants.iter_mut().zip(&mut best) {
            let calls = (SHORTEST_ROUND / best.max(1e-9)) as usize + 1;
            *best = best.min(round(run, calls));
        }
        rounds += 1;
    }
    best
}

/// A duration in seconds, with a fitting unit.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{:.0} ns", seconds * 1e9),
        ..1e-3 => format!("{:.1} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// Prints the head of a table whose columns are separated by ` | `.
pub fn table(columns: &str) {
    println!("\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// Whether a row with this name is wanted: `cargo bench … -- WORD` keeps those that contain `WORD`.
pub fn is_selected(name: &str) -> bool {
    std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).all(|word| name.contains(&word))
}
