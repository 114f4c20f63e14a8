//! Runs a crate's own tests under the attribute, and makes sure that the attribute is in force.

use crate::program::{Program, run_all};
use crate::suites::Suite;
use anyhow::{Result, ensure};

const FAILED_CHECK: &str = "the invariant check failed ";
/// How a check panics if `SID_CHECK` makes no sense.
const BAD_SETTING: &str = "`SID_CHECK` must be";

pub struct Outcome {
    pub run: usize,
    /// How many a check has failed.
    pub failed: usize,
    /// The other tests that have come to a check.
    pub passed_checked: Vec<String>,
}

/// It is an error unless exactly the tests that the suite lists fail, and only by the attribute.
pub fn run(suite: &Suite, version: &str, programs: &[Program]) -> Result<Outcome> {
    let mut tests = Vec::new();
    for program in programs {
        tests.extend(program.list()?);
    }
    for (_, skipped) in suite.skipped.iter().filter(|(number, _)| *number == version) {
        let before = tests.len();
        tests.retain(|test| test != skipped);
        ensure!(tests.len() < before, "there is no test `{skipped}` to skip");
    }

    let verdicts = run_all(programs, &tests, None)?;
    let expected: Vec<_> = suite.failures.iter().filter(|failure| failure.version == version).collect();
    let mut errors = Vec::new();
    for (test, output) in &verdicts {
        let message =
            expected.iter().find(|failure| failure.tests.contains(&test.as_str())).map(|failure| failure.message);
        match (output, message) {
            (None, None) => {}
            (Some(output), Some(message)) if output.contains(&format!("{FAILED_CHECK}{message}")) => {}
            (Some(output), _) => {
                errors.push(format!("`{test}` fails in a way that the suite does not list:\n{output}"))
            }
            (None, Some(_)) => errors.push(format!("`{test}` should fail")),
        }
    }
    ensure!(errors.is_empty(), "{}", errors.join("\n\n"));

    let (failed, passed): (Vec<_>, Vec<_>) = tests.iter().cloned().partition(|test| verdicts[test].is_some());
    let listed: usize = expected.iter().map(|failure| failure.tests.len()).sum();
    ensure!(failed.len() == listed, "a test that should fail has not run");
    for (test, output) in run_all(programs, &failed, Some("off"))? {
        ensure!(output.is_none(), "`{test}` also fails with no checks:\n{}", output.unwrap_or_default());
    }

    let probed = run_all(programs, &passed, Some("nonsense"))?.into_iter();
    let checked = probed.filter(|(_, output)| output.as_ref().is_some_and(|text| text.contains(BAD_SETTING)));
    let passed_checked: Vec<String> = checked.map(|(test, _)| test).collect();
    ensure!(!passed_checked.is_empty(), "no test comes to a check, so the attribute is not in force");
    Ok(Outcome { run: tests.len(), failed: failed.len(), passed_checked })
}
