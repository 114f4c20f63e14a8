//! Running the command in a scratch folder, and the inputs that many tests share.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const LISTS: &str = "\
# Segments that do not pass through their end.
lseg(x, y) <= emp : { x = y } ;
lseg(x, y) <= x -> u * lseg(u, y) : { x != y } ;
ring(x) <= x -> u * lseg(u, x)
";

pub const CYCLIST_LISTS: &str = "lseg {\n  x=y => lseg(x,y) |\n  x!=y * x->u' * lseg(u',y) => lseg(x,y)\n}\n";

pub const SCRIPT_HEAD: &str = "\
(set-logic QF_SHID)
(declare-sort Ref 0)
(declare-datatypes ((Node 0)) (((node (next Ref)))))
(declare-heap (Ref Node))
(define-fun-rec lseg ((x Ref) (y Ref)) Bool
  (or (and (= x y) (_ emp Ref Node))
      (exists ((u Ref)) (and (distinct x y) (sep (pto x (node u)) (lseg u y))))))
(declare-const a Ref)
(declare-const b Ref)
";

/// A predicate whose parameters are each null or not, so that it has `2^bits` states.
pub fn wide(bits: usize) -> String {
    let names = (0..bits).map(|bit| format!("v{bit}")).collect::<Vec<_>>();
    let calls = names.iter().map(|name| format!("bit({name})")).collect::<Vec<_>>();
    format!("all({}) <= {} ;\nbit(v) <= emp : {{ v = null }} | v -> null", names.join(", "), calls.join(" * "))
}

/// The same with a rule that calls it, so that all those states have to be seen to learn that `all` has no garbage.
pub fn exploding(bits: usize) -> String {
    let names = (0..bits).rev().map(|bit| format!("v{bit}")).collect::<Vec<_>>();
    wide(bits).replacen(" ;", &format!(" | all({}) ;", names.join(", ")), 1)
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{self:#?}");
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Run {
        assert!(self.stdout.contains(part), "no {part:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Run {
        assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.stderr, "");
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sid"));
    command.current_dir(folder).args(arguments).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(child: std::process::Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().expect("sid was killed by a signal"), stdout, stderr }
}

pub fn run_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut child = command(folder, arguments).spawn().unwrap();
    // The command may refuse its arguments without reading.
    _ = child.stdin.take().unwrap().write_all(input);
    finish(child)
}

/// Runs the command with `input` as standard input.
pub fn sid(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run_in(Path::new("."), arguments, input.as_ref())
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn sid(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        run_in(self.0.path(), arguments, input.as_ref())
    }
}
