//! Builds printed programs with one call of `rustc`, and runs them.

use sid_tests::explore::{Case, Report};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{cmp::Reverse, env, fs};

/// What a program prints before its last line, so that an earlier failure shows.
const MARK: &str = "at the last line";

/// A program as a function, with the locals of its block.
fn function(number: usize, case: Case, report: &Report) -> String {
    let sizes = match case {
        Case::RedBlack { keys, .. } | Case::BTree { keys, .. } => format!("let keys = {keys}_u16;"),
        Case::Lru { keys, capacity, .. } => format!("let (keys, capacity) = ({keys}_u16, {capacity}_usize);"),
        Case::Graph { vertices, .. } => format!("let vertices = {vertices}_usize;"),
    };
    let (fault, (most, last)) = (case.name(), report.program.rsplit_once('\n').unwrap());
    format!("fn program{number}() {{\nlet fault = Some({fault});\n{sizes}\n{most}\nprint!({MARK:?});\n{last}\n}}\n")
}

/// The builds of this package's library, newest first. Some may be by another compiler.
fn libraries(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    paths.retain(|path| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libsid_tests-") && name.ends_with(".rlib")
    });
    paths.sort_by_cached_key(|path| Reverse(path.metadata().and_then(|it| it.modified()).ok()));
    paths
}

fn build(name: &str, source: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("explore-programs-{name}"));
    let (file, program) = (folder.join("main.rs"), folder.join("main").with_extension(env::consts::EXE_EXTENSION));
    fs::create_dir_all(&folder).unwrap();
    fs::write(&file, source).unwrap();
    let (dependencies, mut errors) = (env::current_exe().unwrap().with_file_name(""), String::new());
    for library in libraries(&dependencies) {
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "-Awarnings", "-L"]).arg(format!("dependency={}", dependencies.display()));
        rustc.arg(format!("--extern=sid_tests={}", library.display())).arg(&file).arg("-o").arg(&program);
        let output = rustc.output().unwrap();
        if output.status.success() {
            return program;
        }
        errors += &String::from_utf8_lossy(&output.stderr);
    }
    panic!("{} does not build:\n{errors}", file.display())
}

/// The text without addresses, which differ from run to run.
fn without_addresses(text: &str) -> String {
    let mut pieces = text.split("0x");
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |all, piece| all + piece.trim_start_matches(|it: char| it.is_ascii_hexdigit()))
}

/// Requires each program to fail in its last line, and with the cause that was reported.
pub fn check(name: &str, reports: &[(Case, Report)]) {
    let mut source = String::from("use sid_tests::explore::*;\nuse std::collections::BTreeSet;\n");
    source.extend(reports.iter().enumerate().map(|(number, (case, report))| function(number, *case, report)));
    let all = String::from_iter((0..reports.len()).map(|number| format!("program{number}, ")));
    source += &format!("fn main() {{ [{all}][std::env::args().nth(1).unwrap().parse::<usize>().unwrap()]() }}\n");
    let program = build(name, &source);
    for (number, (case, report)) in reports.iter().enumerate() {
        let output = Command::new(&program).arg(number.to_string()).env("RUST_BACKTRACE", "0").output().unwrap();
        let (name, said) = (case.name(), without_addresses(&String::from_utf8_lossy(&output.stderr)));
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stdout)),
            (Some(101), MARK),
            "{name}: {said}"
        );
        // A step that panics has moved to another file.
        let cause = match report.cause.split_once('\n') {
            Some((place, rest)) if place.starts_with("panicked at") && place.contains("blocks.rs") => rest,
            _ => &report.cause,
        };
        assert!(said.contains(&without_addresses(cause)), "{name}: expected\n{cause}\nbut got\n{said}");
    }
}
