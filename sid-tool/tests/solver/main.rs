//! `sid solve` as a solver for SMT-LIB.

mod channels;
mod commands;
mod datatypes;
mod formulas;
mod generate;
mod literals;
mod names;
mod oracle;
mod pipe;
mod random;
mod rename;
mod scale;
#[allow(dead_code)]
#[path = "../command/support.rs"]
mod support;
mod tree;

use support::{Run, sid};

const HEAD: &str = "(declare-sort L 0) (declare-heap (L L)) (declare-const x L) (declare-const y L)\n";

fn solve(commands: &str) -> Run {
    sid(&["solve", "-"], format!("{HEAD}{commands}"))
}

/// Checks the verdict of each script, which follows `head`.
#[track_caller]
fn verdicts_after(head: &str, rows: &[(&str, &str)]) {
    for (commands, verdict) in rows {
        let run = sid(&["solve", "-"], format!("{head} {commands} (check-sat)"));
        assert_eq!((run.stdout.trim(), run.status), (*verdict, 0), "{commands}\n{}", run.stderr);
    }
}

#[track_caller]
fn verdicts(rows: &[(&str, &str)]) {
    verdicts_after(HEAD, rows);
}

/// Checks that each script gets no verdict, but an error with this part on both streams.
#[track_caller]
fn errors(rows: &[(&str, &str)]) {
    for (commands, part) in rows {
        let run = solve(&format!("{commands} (check-sat)"));
        assert!(run.stdout.starts_with("(error \"") && run.stdout.lines().count() == 1, "{commands}\n{run:#?}");
        run.exits(2).prints(part).complains(part);
    }
}
