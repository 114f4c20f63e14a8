//! The processor time of some tests, with and without the attribute.

use crate::program::{Program, run_all};
use anyhow::{Context, Result, ensure};
use std::fs;

/// Linux counts in hundredths of a second, so the tests are repeated until they have taken this many seconds.
const LEAST: f64 = 1.0;

/// Seconds for one run.
pub struct Times {
    pub without: f64,
    pub with: f64,
}

/// The user and system time of all children that have ended, in seconds.
fn time_of_children() -> Result<f64> {
    let status = fs::read_to_string("/proc/self/stat").context("`--time` needs Linux")?;
    let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
    Ok(fields.skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

fn mean(programs: &[Program], tests: &[String]) -> Result<f64> {
    let (start, mut runs) = (time_of_children()?, 0.0);
    loop {
        for (test, output) in run_all(programs, tests, None)? {
            ensure!(output.is_none(), "`{test}` fails:\n{}", output.unwrap_or_default());
        }
        runs += 1.0;
        let seconds = time_of_children()? - start;
        if seconds >= LEAST {
            return Ok(seconds / runs);
        }
    }
}

pub fn measure(unwatched: &[Program], watched: &[Program], tests: &[String]) -> Result<Times> {
    Ok(Times { without: mean(unwatched, tests)?, with: mean(watched, tests)? })
}
