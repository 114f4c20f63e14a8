//! Runs a test program, and reads what became of each test.

use anyhow::{Result, ensure};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

/// The module of the trial's tests, as opposed to the crate's.
pub const TRIAL_TESTS: &str = "trial_tests";

/// `proptest` makes the same few cases in each run, and neither shrinks a failure nor saves it.
const PROPTEST: [(&str, &str); 4] = [
    ("PROPTEST_RNG_SEED", "1"),
    ("PROPTEST_CASES", "16"),
    ("PROPTEST_MAX_SHRINK_ITERS", "0"),
    ("PROPTEST_DISABLE_FAILURE_PERSISTENCE", "1"),
];

/// The tests of a library, or of one file in `tests`.
pub struct Program {
    /// The name of that file.
    pub file: Option<String>,
    pub path: PathBuf,
    /// Of the package.
    pub folder: PathBuf,
}

/// The tests that have run, each with its output if it failed.
pub type Verdicts = BTreeMap<String, Option<String>>;

impl Program {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.current_dir(&self.folder).envs(PROPTEST).env("RUST_BACKTRACE", "0");
        command.env_remove("SID_CHECK").env_remove("RUST_TEST_NOCAPTURE");
        command
    }

    /// What stands before the names of its tests, to tell them from those of other programs.
    fn prefix(&self) -> String {
        self.file.as_ref().map_or(String::new(), |file| format!("{file}.rs "))
    }

    /// The crate's own tests, but for those that it ignores.
    pub fn list(&self) -> Result<Vec<String>> {
        let list = |more: &[&str]| -> Result<Vec<String>> {
            let output = self.command().args(["--list", "--skip", TRIAL_TESTS]).args(more).output()?;
            ensure!(output.status.success(), "{} does not list its tests", self.path.display());
            let text = String::from_utf8(output.stdout)?;
            Ok(text.lines().filter_map(|line| Some(self.prefix() + line.strip_suffix(": test")?)).collect())
        };
        let ignored = list(&["--ignored"])?;
        Ok(list(&[])?.into_iter().filter(|test| !ignored.contains(test)).collect())
    }

    /// Runs those of `tests` that are this program's, with this `SID_CHECK`.
    pub fn run(&self, tests: &[String], setting: Option<&str>) -> Result<Verdicts> {
        let prefix = self.prefix();
        let names = tests.iter().filter_map(|test| test.strip_prefix(&prefix));
        let names: Vec<&str> = names.filter(|name| !name.contains(' ')).collect();
        if names.is_empty() {
            return Ok(Verdicts::new());
        }
        let mut command = self.command();
        let output = command.arg("--exact").args(&names).envs(setting.map(|text| ("SID_CHECK", text))).output()?;
        let text = String::from_utf8_lossy(&output.stdout);
        let verdicts = read(&text);
        ensure!(
            matches!(output.status.code(), Some(0 | 101)) && verdicts.len() == names.len(),
            "{} has not finished its tests ({}):\n{text}{}",
            self.path.display(),
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(verdicts.into_iter().map(|(name, failure)| (prefix.clone() + &name, failure)).collect())
    }
}

/// Runs these tests, in whichever program each is.
pub fn run_all(programs: &[Program], tests: &[String], setting: Option<&str>) -> Result<Verdicts> {
    let mut verdicts = Verdicts::new();
    for program in programs {
        verdicts.extend(program.run(tests, setting)?);
    }
    Ok(verdicts)
}

fn read(output: &str) -> Verdicts {
    let verdict = |line: &str| {
        let (name, result) = line.strip_prefix("test ")?.split_once(" ... ")?;
        let name = name.trim_end_matches(" - should panic");
        let failure = match result {
            "ok" => None,
            "FAILED" => {
                let rest = output.split_once(&format!("---- {name} stdout ----\n")).unwrap_or_default().1;
                Some(rest.split("\n---- ").next()?.split("\nfailures:\n").next()?.trim().to_owned())
            }
            _ => return None,
        };
        Some((name.to_owned(), failure))
    };
    output.lines().filter_map(verdict).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_failure_has_its_own_output() {
        let output = "test a ... FAILED\ntest b - should panic ... ok\ntest c ... FAILED\n\nfailures:\n\n\
            ---- a stdout ----\none\n\n---- c stdout ----\ntwo\n\nfailures:\n    a\n    c\n\ntest result: FAILED.";
        let verdicts = [("a", Some("one")), ("b", None), ("c", Some("two"))];
        assert_eq!(super::read(output), verdicts.map(|(name, text)| (name.into(), text.map(Into::into))).into());
    }
}
