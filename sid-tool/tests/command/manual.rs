//! The commands in the manual and in `--help`. Those of `sid` run here. Those of cargo are too slow for that: this
//! finds what they name, and `.ci/manual` runs them.

use crate::support::{Folder, Run, finish, sid};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> Vec<String> {
    let paths = files_in(".").chain(files_in("docs")).filter(|path| path.extension().is_some_and(|it| it == "md"));
    paths.map(|path| fs::read_to_string(path).unwrap()).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("\n```").filter_map(move |piece| piece.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs a line in a shell that has this build of `sid`.
fn shell(folder: &Path, line: &str) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_sid")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", line]).current_dir(folder).env("PATH", path).env_remove("CLICOLOR_FORCE");
    finish(shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

#[test]
fn each_session_prints_what_the_manual_shows() {
    let pages = pages();
    let sessions = Vec::from_iter(pages.iter().flat_map(|page| blocks(page, "console")));
    assert!(sessions.len() >= 2);
    for exchange in sessions.iter().flat_map(|session| session.strip_prefix("$ ").unwrap().split("\n$ ")) {
        let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let run = shell(repository(), line);
        assert_eq!((run.stdout.trim_end(), &*run.stderr), (shown, ""), "{line}");
    }
    let mut others = pages.iter().flat_map(|page| blocks(page, "sh")).flat_map(str::lines);
    assert_eq!(others.find(|line| line.starts_with("sid ")), None, "it belongs in a `console` block");
}

#[test]
fn each_example_of_the_help_runs_on_the_example_files() {
    let folder = Folder::with(&[]);
    for file in files_in("examples/files") {
        fs::copy(&file, folder.path("").join(file.file_name().unwrap())).unwrap();
    }
    let mut help = sid(&["--help"], "").exits(0).stdout;
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).map_while(|it| it.split_whitespace().next());
    help += &String::from_iter(listed.map(|name| sid(&["help", name], "").exits(0).stdout));
    let examples = Vec::from_iter(help.lines().filter(|line| line.starts_with("  sid ")));
    assert!(examples.len() >= 20, "{help}");
    for line in examples {
        let run = shell(&folder.path(""), line);
        let is_answered = run.status == 0 || run.status == 1 && !run.stdout.is_empty();
        assert!(is_answered && !run.stderr.contains("error"), "{line}\n{run:#?}");
    }
}

/// Whether the workspace has what an option of cargo names.
fn exists(packages: &[&Value], option: &str, name: &str) -> bool {
    let mut targets = packages.iter().flat_map(|package| package["targets"].as_array().unwrap());
    match option {
        "-p" => packages.iter().any(|package| package["name"] == name),
        "--features" => packages.iter().any(|package| package["features"].get(name).is_some()),
        "--bench" | "--bin" | "--example" | "--test" => {
            targets.any(|it| it["kind"][0] == option[2..] && it["name"] == name)
        }
        _ => true,
    }
}

#[test]
fn cargo_s_commands_name_what_the_workspace_has() {
    let run = shell(repository(), &format!("'{}' metadata --no-deps --offline --format-version 1", env!("CARGO")));
    let (metadata, pages): (Value, _) = (serde_json::from_str(&run.exits(0).stdout).unwrap(), pages());
    let in_blocks = pages.iter().flat_map(|page| blocks(page, "sh")).flat_map(str::lines);
    let in_text = pages.iter().flat_map(|page| page.lines()).flat_map(|line| line.split('`').skip(1).step_by(2));
    let mut count = 0;
    for line in in_blocks.chain(in_text) {
        let words = Vec::from_iter(line.split_whitespace());
        for script in words.iter().filter(|word| word.starts_with(".ci/")) {
            assert!(repository().join(script).exists(), "{line}");
        }
        if words.contains(&"cargo") || line.starts_with("--bench") {
            let is_chosen =
                |package: &&Value| !words.contains(&"-p") || words.contains(&package["name"].as_str().unwrap());
            let packages = Vec::from_iter(metadata["packages"].as_array().unwrap().iter().filter(is_chosen));
            assert!(words.windows(2).all(|pair| exists(&packages, pair[0], pair[1])), "{line}");
            count += 1;
        }
    }
    assert!(count >= 25, "{count}");
}
