//! The public corpus, found through `SID_CORPUS`. Run with `cargo test --release -- --ignored`.

use crate::support::run_in;
use sid_core::internal::{States, read_file, whole_heap_properties};
use sid_core::{Budget, Document, Entailment, Format, HeapFile, System, entail, is_satisfiable};
use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The one file that calls predicates that it does not define.
const ILL_FORMED: &str = "cyclist/library/all.defs";
/// The work for each verdict that conversions must keep.
const STEPS: u64 = 50_000;
/// Of the large systems, one in this many is compiled, from the largest down.
const LARGE_SAMPLE: usize = 20;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn corpus() -> PathBuf {
    let path = std::env::var_os("SID_CORPUS").map_or_else(|| repository().join("../shared/corpus"), PathBuf::from);
    path.canonicalize().unwrap_or_else(|error| panic!("no corpus at {}; set SID_CORPUS: {error}", path.display()))
}

/// The well-formed files with these extensions.
fn files(extensions: &[&str]) -> Vec<PathBuf> {
    let (mut found, mut folders) = (Vec::new(), vec![corpus()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if extensions.iter().any(|&wanted| path.extension() == Some(wanted.as_ref())) {
                found.extend((!path.ends_with(ILL_FORMED)).then_some(path));
            }
        }
    }
    assert!(!found.is_empty());
    found.sort();
    found
}

fn read(text: &str, path: &Path) -> Document {
    Document::read(text, Format::detect(text)).unwrap_or_else(|errors| panic!("{}: {errors:?}", path.display()))
}

fn documents() -> impl Iterator<Item = (Document, PathBuf)> {
    files(&["sid", "hrs", "defs", "smt2"]).into_iter().map(|path| (read(&read_file(&path).unwrap(), &path), path))
}

fn for_each_row(table: &str, check: impl Fn([&str; 5])) {
    let text = fs::read_to_string(corpus().join("expected").join(table)).unwrap();
    assert!(text.lines().count() > 1);
    text.lines().skip(1).for_each(|row| check(row.split('\t').collect::<Vec<_>>().try_into().unwrap()));
}

#[track_caller]
fn expect(arguments: &[&str], holds: &str) {
    let run = run_in(&corpus(), arguments, b"");
    assert_eq!(run.status, i32::from(!holds.parse::<bool>().unwrap()), "{arguments:?}: {run:#?}");
}

#[test]
#[ignore = "needs the corpus"]
fn every_well_formed_file_loads() {
    for (Document { system, query, .. }, path) in documents() {
        assert!(query.is_some() || !system.definitions().is_empty(), "{}", path.display());
    }
    for path in files(&["amd", "mdl"]) {
        assert_eq!(HeapFile::read(&read_file(&path).unwrap()).err(), None, "{}", path.display());
    }
    run_in(&corpus(), &["check", ILL_FORMED], b"").exits(2).complains("undefined predicate `");
}

#[test]
#[ignore = "needs the corpus"]
fn properties_are_as_expected() {
    for_each_row("properties.tsv", |[file, predicate, property, some, all]| {
        expect(&["decide", file, "--pred", predicate, "--some", property], some);
        expect(&["decide", file, "--pred", predicate, "--all", property], all);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn models_are_as_expected() {
    for_each_row("models.tsv", |[system, formula, heap, covers, holds]| {
        let arguments = ["model", system, heap, "--formula", formula, "--partial"];
        expect(&arguments[..5 + usize::from(covers == "part")], holds);
    });
}

/// For the first `count` predicates, whether some unfolding has, and some lacks, each property.
fn properties(system: &System, count: usize) -> Vec<Option<bool>> {
    let (states, mut budget) = (States::of(system), Budget::steps(STEPS));
    let questions = whole_heap_properties().map(|(_, property)| [property.clone(), !property]).concat();
    let pairs = (0..count).flat_map(|predicate| questions.iter().map(move |question| (predicate, question)));
    pairs.map(|(predicate, question)| states.exists(system, predicate, question, &mut budget).ok()).collect()
}

/// The answer to the query, which may have become the predicates after the first `count`.
fn answer(Document { system, query, .. }: &Document, count: usize) -> Option<bool> {
    let sides: Vec<_> = match query {
        Some(query) => [&query.left].into_iter().chain(&query.right).cloned().collect(),
        None => (count..system.definitions().len()).map(|predicate| system.call(predicate)).collect(),
    };
    let budget = &mut Budget::steps(STEPS);
    match &sides[..] {
        [formula] => is_satisfiable(system, formula, budget).ok(),
        [left, right] => match entail(system, left, right, budget) {
            Entailment::Valid => Some(true),
            Entailment::Invalid(_) => Some(false),
            Entailment::Unknown(_) => None,
        },
        _ => None,
    }
}

#[test]
#[ignore = "needs the corpus"]
fn conversions_keep_verdicts() {
    let (mut seen, mut decided, mut lost) = (HashSet::new(), 0, 0);
    for (original, path) in documents() {
        let (count, is_new) = (original.system.definitions().len(), seen.insert(original.system.to_string()));
        let verdicts = |document: &Document| {
            let table = if is_new { properties(&document.system, count) } else { Vec::new() };
            [table, vec![answer(document, count)]].concat()
        };
        let expected = verdicts(&original);
        for format in [Format::Harrsh, Format::Cyclist, Format::SmtLib, Format::Rust] {
            let there = read(&original.write(format), &path);
            let back = read(&there.write(original.format), &path);
            assert_eq!((there.format, back.format), (format, original.format));
            for (before, after) in expected.iter().zip(verdicts(&back)).filter(|(before, _)| before.is_some()) {
                assert!(after.is_none() || after == *before, "{} through {format:?}", path.display());
                (decided, lost) = (decided + 1, lost + usize::from(after.is_none()));
            }
        }
    }
    println!("{decided} verdicts, of which {lost} ran out of steps after conversion");
    assert!(lost * 100 < decided);
}

#[test]
#[ignore = "needs the corpus"]
fn conversions_to_rust_compile() {
    let mut seen = HashSet::new();
    let distinct = documents().map(|(document, _)| document.system).filter(|system| seen.insert(system.to_string()));
    let texts: BTreeSet<_> = distinct.map(|system| Document::new(system, Format::Rust).write(Format::Rust)).collect();
    // Those that raise the limit on code take seconds each, and come in families, so a sample will do.
    let (mut large, mut systems): (Vec<_>, Vec<_>) = texts.into_iter().partition(|text| text.contains("#![limit("));
    large.sort_by_key(String::len);
    systems.extend(large.into_iter().rev().step_by(LARGE_SAMPLE));
    let keywords = read("p(type, match) <= type -> match", Path::new("keywords")).write(Format::Rust);
    let module = |(number, text)| format!("pub mod system_{number} {{\n{text}}}\n");
    let source: String = systems.iter().chain([&keywords]).enumerate().map(module).collect();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("converted");
    let manifest = format!(
        "[package]\nname = \"converted\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[workspace]\n\
         [dependencies]\nsid-logic = {{ path = {:?} }}\n",
        repository()
    );
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("lib.rs"), format!("#![deny(warnings)]\n{source}")).unwrap();
    fs::copy(repository().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["check", "--target-dir", "target"]).env("CARGO_INCREMENTAL", "0").current_dir(folder);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs the corpus"]
fn every_problem_gets_its_published_status() {
    for path in files(&["smt2", "hrs"]) {
        let (text, name) = (read_file(&path).unwrap().split_whitespace().collect::<String>(), path.to_str().unwrap());
        if name.ends_with(".hrs") {
            expect(&["entail", name, "--timeout", "120"], &text.contains("status=true").to_string());
        } else {
            let answer = run_in(&corpus(), &["solve", name, "--json", "--timeout", "120"], b"").exits(0).json();
            assert_eq!(answer["answer"], if text.contains(":statusunsat") { "unsat" } else { "sat" }, "{name}");
        }
    }
}
