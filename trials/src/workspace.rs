//! The cargo workspace of all copies, in which `sid` is built once.

use crate::catalogue::{TRIALS, Trial, Version};
use crate::program::{Program, TRIAL_TESTS};
use crate::{copy, download};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// Pins what the copies depend on.
const LOCK_FILE: &str = "trials/copies.lock";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in a folder of the repository")
}

/// Where the copies are.
pub fn root() -> PathBuf {
    repository().join("target/trials")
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
        let workspace = Workspace { root: root() };
        let mut members = Vec::new();
        for trial in TRIALS {
            for version in trial.versions {
                let source = download::source(trial.name, version.number)?;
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

    /// Builds the tests of a copy, with these features: those of the library, and then each file of `tests`.
    pub fn build(&self, trial: &Trial, version: &Version, features: &[&str]) -> Result<Vec<Program>> {
        let mut command = cargo(&self.root);
        command.args(["test", "--quiet", "--no-run", "--message-format=json-render-diagnostics", "--lib"]);
        command.args(["--package", &trial.package(version), "--features", &features.join(",")]);
        let folder = self.root.join(trial.package(version));
        let mut files = trial.suite.test_files.to_vec();
        files.retain(|file| folder.join(format!("tests/{file}.rs")).exists());
        command.args(files.iter().flat_map(|file| ["--test", file]));
        let output = command.stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "{} {} does not build", trial.name, version.number);

        let mut programs = Vec::new();
        for message in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>() {
            let message = message?;
            if let Some(path) = message["executable"].as_str() {
                let is_file = message["target"]["kind"][0] == "test";
                let file = message["target"]["name"].as_str().filter(|_| is_file).map(str::to_owned);
                programs.push(Program { file, path: path.into(), folder: folder.clone() });
            }
        }
        ensure!(programs.len() == 1 + files.len(), "cargo has not named every test program");
        programs.sort_by(|a, b| a.file.cmp(&b.file));
        Ok(programs)
    }

    /// Runs the trial's own tests, which are in the program of the library. They check for themselves.
    pub fn explore(&self, trial: &Trial, version: &Version, library: &Program) -> Result<()> {
        let results = self.results(trial, version);
        if results.exists() {
            fs::remove_dir_all(&results)?;
        }
        fs::create_dir(results)?;
        let status = library.command().args(["--quiet", TRIAL_TESTS]).env("SID_CHECK", "off").status()?;
        ensure!(status.success(), "the trial of {} {} failed", trial.name, version.number);
        Ok(())
    }
}
