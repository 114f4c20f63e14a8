//! Explorations in child processes, which have their own seeds and the default limit.

use sid_tests::explore::{Case, Report};
use std::process::Command;
use std::sync::LazyLock;

/// What `explore!` says of a fault with this seed, if it finds it.
pub fn report(case: Case, seed: u64) -> Option<Report> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_explore-fault"));
    command.arg(case.name()).env("SID_SEED", seed.to_string()).env_remove("SID_STEPS").env("RUST_BACKTRACE", "0");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}, seed {seed}: {}", case.name(), String::from_utf8_lossy(&output.stderr));
    let message = String::from_utf8(output.stdout).unwrap();
    (!message.starts_with("no failure")).then(|| Report::parse(&message).unwrap_or_else(|| panic!("{message}")))
}

/// The faults that need few keys, each with its report.
pub fn small() -> &'static [(Case, Report)] {
    static REPORTS: LazyLock<Vec<(Case, Report)>> = LazyLock::new(|| {
        let found = |case: Case| (case, report(case, 0).unwrap_or_else(|| panic!("{} was missed", case.name())));
        Case::faulty().into_iter().filter(|case| !case.is_large()).map(found).collect()
    });
    &REPORTS
}
