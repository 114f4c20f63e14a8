//! Tries typed predicates on published crates, and checks that `docs/trials.md` tells the truth.
//!
//! Each crate is copied under `target/trials`, and gains the modules in its folder of `trials/crates`.

mod catalogue;
mod copy;
mod download;
mod manifest;
mod report;
mod table;
mod watch;
mod workspace;

use anyhow::{Result, bail};
use catalogue::{TRIALS, Trial};
use workspace::Workspace;

const USAGE: &str = "usage: cargo run -p sid-trials -- [--bless | TRIAL...]

With no argument, it runs all trials and compares what they find with docs/trials.md.
--bless rewrites that page's tables and trials/copies.lock instead.";

fn named(name: &str) -> Result<&'static Trial> {
    match TRIALS.iter().find(|trial| trial.folder == name) {
        Some(trial) => Ok(trial),
        None => {
            let names: Vec<&str> = TRIALS.iter().map(|trial| trial.folder).collect();
            bail!("there is no trial `{name}`\n\n{USAGE}\nThe trials are {}.", names.join(", "))
        }
    }
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let is_blessing = arguments == ["--bless"];
    let is_all = is_blessing || arguments.is_empty();
    let chosen: Vec<&Trial> = if is_all {
        TRIALS.iter().collect()
    } else {
        arguments.iter().map(|name| named(name)).collect::<Result<_>>()?
    };

    let workspace = Workspace::prepare()?;
    workspace.test(&chosen)?;
    let tables = table::render(&workspace, &chosen)?;
    println!("{}", tables.join("\n"));
    if is_blessing {
        workspace.save_lock_file()?;
        tables.iter().try_for_each(|table| table::write(table))?;
    } else if is_all {
        tables.iter().try_for_each(|table| table::compare(table))?;
    }
    Ok(())
}
