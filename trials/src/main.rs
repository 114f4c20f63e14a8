//! Tries typed predicates on published crates, and checks that `docs/trials.md` tells the truth.
//!
//! Each crate is copied under `target/trials`, and gains the modules in its folder of `trials/crates`.

mod borrow;
mod catalogue;
mod copy;
mod download;
mod manifest;
mod own_tests;
mod program;
mod report;
mod suites;
mod table;
mod timing;
mod watch;
mod workspace;

use anyhow::{Result, bail};
use catalogue::{TRIALS, Trial};
use workspace::Workspace;

const USAGE: &str = "usage: cargo run -p sid-trials -- [--bless | [--time] TRIAL...]

With no argument, it runs all trials and compares what they find with docs/trials.md.
--bless rewrites that page's tables of faults and healthy structures, and trials/copies.lock, instead.
--time measures the crates' own tests with and without the attribute. With no TRIAL, it rewrites their table.";

fn named(name: &str) -> Result<&'static Trial> {
    match TRIALS.iter().find(|trial| trial.folder == name) {
        Some(trial) => Ok(trial),
        None => {
            let names: Vec<&str> = TRIALS.iter().map(|trial| trial.folder).collect();
            bail!("there is no trial `{name}`\n\n{USAGE}\nThe trials are {}.", names.join(", "))
        }
    }
}

/// Runs the crates' own tests, and gives their table with the times.
fn time(workspace: &Workspace, trials: &[&Trial]) -> Result<String> {
    let mut table = table::OWN_TESTS.to_owned();
    for trial in trials {
        for version in trial.versions {
            println!("{} {}", trial.name, version.number);
            let watched = workspace.build(trial, version, &[])?;
            let outcome = own_tests::run(trial.suite, version.number, &watched)?;
            let unwatched = workspace.build(trial, version, &[watch::UNWATCHED])?;
            let times = timing::measure(&unwatched, &watched, &outcome.passed_checked)?;
            let row = table::counts(trial, version, &outcome) + &table::times(&times);
            print!("{row}");
            table += &row;
        }
    }
    Ok(table)
}

/// Runs the explorations and the crates' own tests, and gives the start of each row of the latter's table.
fn test(workspace: &Workspace, trials: &[&Trial]) -> Result<Vec<String>> {
    let mut counts = Vec::new();
    for trial in trials {
        for version in trial.versions {
            println!("{} {}", trial.name, version.number);
            let programs = workspace.build(trial, version, &[])?;
            workspace.explore(trial, version, &programs[0])?;
            counts.push(table::counts(trial, version, &own_tests::run(trial.suite, version.number, &programs)?));
        }
    }
    Ok(counts)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let is_blessing = arguments == ["--bless"];
    let is_timing = arguments.first().is_some_and(|first| first == "--time");
    let names = &arguments[usize::from(is_blessing || is_timing)..];
    let chosen: Vec<&Trial> = if names.is_empty() {
        TRIALS.iter().collect()
    } else {
        names.iter().map(|name| named(name)).collect::<Result<_>>()?
    };

    let workspace = Workspace::prepare()?;
    if is_timing {
        let table = time(&workspace, &chosen)?;
        return if names.is_empty() { table::write(&table) } else { Ok(()) };
    }
    let counts = test(&workspace, &chosen)?;
    let tables = table::render(&workspace, &chosen)?;
    println!("{}\n{}{}", tables.join("\n"), table::OWN_TESTS, counts.join("\n"));
    if is_blessing {
        workspace.save_lock_file()?;
        tables.iter().try_for_each(|table| table::write(table))?;
    } else if names.is_empty() {
        tables.iter().try_for_each(|table| table::compare(table))?;
        table::compare_counts(&counts)?;
    }
    Ok(())
}
