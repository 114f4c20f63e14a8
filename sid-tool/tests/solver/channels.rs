//! The options that say where responses and diagnostics go.

use crate::support::{Folder, sid};
use crate::{errors, solve};

#[test]
fn diagnostics_never_stand_among_the_responses() {
    let script = "(set-option :print-success true) (set-option :diagnostic-output-channel \"stdout\")
        (get-option :diagnostic-output-channel) (get-model) (oops)";
    let run = sid(&["solve", "-"], script).exits(2);
    let error = "(error \"line 2 column 61: the command `oops` is not supported\")";
    assert_eq!(run.stdout, format!("success\nsuccess\n\"stdout\"\n(error \"no model is available\")\n{error}\n"));
    assert_eq!(run.stderr, "");
}

#[test]
fn the_standard_streams_can_change_places() {
    let options = "(set-option :regular-output-channel \"stderr\") (set-option :diagnostic-output-channel \"stdout\")";
    let run = solve(&format!("{options} (check-sat) (oops)")).exits(2).prints("error: the command `oops`");
    assert!(run.stderr.starts_with("sat\n(error \""), "{}", run.stderr);
}

#[test]
fn files_are_appended_to() {
    let folder = Folder::with(&[("answers", "old\n")]);
    let script = "(echo \"before\") (set-option :regular-output-channel \"answers\") (check-sat)
        (set-option :diagnostic-output-channel \"the log\") (get-option :regular-output-channel) (pop 1)";
    let run = folder.sid(&["solve", "-"], script).exits(2);
    assert_eq!((&*run.stdout, &*run.stderr), ("\"before\"\n", ""));
    assert_eq!(folder.read("answers"), "old\nsat\n\"answers\"\n(error \"line 2 column 96: `pop` without a `push`\")\n");
    assert!(folder.read("the log").starts_with("error: `pop` without a `push`\n"));
}

#[test]
fn reset_brings_the_standard_streams_back() {
    let run = solve("(set-option :regular-output-channel \"stderr\") (echo \"a\") (reset) (echo \"b\")").exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), ("\"b\"\n", "\"a\"\n"));
}

#[test]
fn json_stays_on_standard_output() {
    let folder = Folder::with(&[]);
    let script = "(set-option :regular-output-channel \"answers\") (check-sat)";
    assert_eq!(folder.sid(&["solve", "-", "--json"], script).exits(0).json()["answer"], "sat");
    assert!(!folder.path("answers").exists());
}

#[test]
fn a_channel_that_cannot_be_written_is_an_error() {
    errors(&[("(set-option :regular-output-channel \"no/such/folder\")", "cannot write to `no/such/folder`")]);
    if cfg!(target_os = "linux") {
        solve("(set-option :regular-output-channel \"/dev/full\") (check-sat)").exits(2).complains("`/dev/full`");
    }
}
