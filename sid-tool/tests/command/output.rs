//! Output that cannot be written, and files that are replaced.

use crate::support::{Folder, LISTS, command, finish};
use std::io::Write;

const CONVERT: [&str; 4] = ["convert", "-", "--to", "cyclist"];

fn to(path: &str) -> Vec<&str> {
    [&CONVERT[..], &["-o", path]].concat()
}

#[test]
fn a_file_gets_what_standard_output_would() {
    let folder = Folder::with(&[("out", "old")]);
    assert_eq!(folder.sid(&to("out"), LISTS).exits(0).stdout, "");
    assert_eq!(folder.sid(&to("-"), LISTS).exits(0).stdout, folder.read("out"));
    assert_eq!(folder.sid(&[&CONVERT[..], &["--json"]].concat(), LISTS).json()["output"], folder.read("out"));
}

#[test]
fn a_failed_run_leaves_files_alone() {
    let folder = Folder::with(&[("out", "old")]);
    folder.sid(&to("out"), "p <=").exits(2);
    folder.sid(&to("missing/out"), LISTS).exits(2).complains("cannot write `missing/out`");
    folder.sid(&to("."), LISTS).exits(2).complains("cannot write");
    assert_eq!(folder.read("out"), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn closed_pipes_keep_the_exit_status() {
    let mut child = command(&std::env::temp_dir(), &["check", "-"]).spawn().unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(b"p(x) <= x -> u").unwrap();
    finish(child).exits(1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("lists", LISTS)]);
    let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
    let child = command(&folder.path(""), &["check", "lists"]).stdout(full).spawn().unwrap();
    finish(child).exits(2).complains("cannot write to standard output");
}

#[test]
#[cfg(unix)]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("out", "old")]);
    std::fs::set_permissions(folder.path("out"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("out", folder.path("link")).unwrap();
    folder.sid(&to("link"), LISTS).exits(0);
    assert!(folder.read("out").starts_with("lseg {"));
    assert_eq!(folder.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
