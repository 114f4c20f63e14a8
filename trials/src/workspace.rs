//! The cargo workspace of all copies, in which `sid` is built once.

use crate::catalogue::{TRIALS, Trial, Version};
use crate::{copy, download};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Pins what the copies depend on.
const LOCK_FILE: &str = "trials/copies.lock";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in a folder of the repository")
}

pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder);
    command
}

pub struct Workspace {
    root: PathBuf,
}

impl Workspace {
    /// Downloads and copies every crate.
    pub fn prepare() -> Result<Workspace> {
        let workspace = Workspace { root: repository().join("target/trials") };
        let mut members = Vec::new();
        for trial in TRIALS {
            for version in trial.versions {
                let source = download::source(trial.name, version.number, &workspace.root.join("downloads"))?;
                copy::make(trial, version, &source, &workspace.root.join(trial.package(version)))
                    .with_context(|| format!("cannot copy {} {}", trial.name, version.number))?;
                members.push(trial.package(version));
            }
        }
        let manifest = format!("[workspace]\nresolver = '3'\nmembers = {members:?}\n[profile.dev]\ndebug = false\n");
        copy::write_if_changed(&workspace.root.join("Cargo.toml"), manifest.as_bytes())?;
        fs::copy(repository().join(LOCK_FILE), workspace.root.join("Cargo.lock")).context(LOCK_FILE)?;
        Ok(workspace)
    }

    pub fn save_lock_file(&self) -> Result<()> {
        fs::copy(self.root.join("Cargo.lock"), repository().join(LOCK_FILE)).context(LOCK_FILE)?;
        Ok(())
    }

    /// Where the tests of a copy leave their results.
    pub fn results(&self, trial: &Trial, version: &Version) -> PathBuf {
        self.root.join(trial.package(version)).join("results")
    }

    /// Runs the tests of some trials.
    pub fn test(&self, trials: &[&Trial]) -> Result<()> {
        for trial in trials {
            for version in trial.versions {
                let results = self.results(trial, version);
                if results.exists() {
                    fs::remove_dir_all(&results)?;
                }
                fs::create_dir(results)?;

                println!("{} {}", trial.name, version.number);
                let mut command = cargo(&self.root);
                command.args(["test", "--quiet", "--lib", "--package", &trial.package(version), "--"]);
                command.args((!version.runs_own_tests).then_some("trial_tests"));
                command.args(version.skipped.iter().flat_map(|test| ["--skip", test]));
                ensure!(command.status()?.success(), "the trial of {} {} failed", trial.name, version.number);
            }
        }
        Ok(())
    }
}
