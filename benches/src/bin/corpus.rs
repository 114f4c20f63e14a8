//! Runs folders of problems under a time limit, and counts right, wrong and unknown answers.
//!
//! An `.smt2` or `.hrs` file carries its own status. For a `.sid` or `.defs` file, the question is
//! whether its first predicate is satisfiable, and `--expect` gives the answer. Times include reading.

use sid_core::internal::{entail_traced, read_file};
use sid_core::{Budget, Document, Entailment, Format, Query, is_satisfiable};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

const USAGE: &str = "usage: corpus [--timeout SECONDS] [--expect sat|unsat] [--each] FOLDER_OR_FILE...";
const MEMORY: usize = 3 << 30;

struct Options {
    timeout: Duration,
    expected: Option<bool>,
    lists_each: bool,
    paths: Vec<PathBuf>,
}

fn options() -> Option<Options> {
    let mut options =
        Options { timeout: Duration::from_secs(10), expected: None, lists_each: false, paths: Vec::new() };
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--timeout" => options.timeout = Duration::try_from_secs_f64(arguments.next()?.parse().ok()?).ok()?,
            "--expect" => options.expected = Some(status(&format!(":status {}", arguments.next()?))?),
            "--each" => options.lists_each = true,
            _ => options.paths.push(argument.into()),
        }
    }
    (!options.paths.is_empty()).then_some(options)
}

fn problems(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(path) else { return vec![path.into()] };
    let mut found: Vec<PathBuf> = entries.flatten().flat_map(|entry| problems(&entry.path())).collect();
    found.retain(|file| {
        file.extension().is_some_and(|ending| ["smt2", "hrs", "sid", "defs"].iter().any(|known| ending == *known))
    });
    found.sort();
    found
}

/// Whether the file says that it is satisfiable, which for an entailment means invalid.
fn status(text: &str) -> Option<bool> {
    let packed: String = text.split_whitespace().collect();
    let marks = [(":statussat", true), (":statusunsat", false), ("status=false", true), ("status=true", false)];
    marks.into_iter().find(|(mark, _)| packed.contains(mark)).map(|(_, is_sat)| is_sat)
}

/// The answer in the same terms, and a remark on how it came about.
fn solve(text: &str, timeout: Duration) -> (Option<bool>, String) {
    let start = Instant::now();
    let mut budget = Budget::unlimited().with_memory(MEMORY).with_watcher(move |_| start.elapsed() < timeout);
    let Document { system, query, .. } = match Document::read(text, Format::detect(text)) {
        Ok(document) if document.query.is_some() || !document.system.definitions().is_empty() => document,
        Ok(_) => return (None, "it asks nothing".into()),
        Err(errors) => return (None, errors[0].message.clone()),
    };
    if let Some(Query { left, right: Some(right), .. }) = &query {
        return match entail_traced(&system, left, right, &mut budget) {
            (Entailment::Unknown(reason), _) => (None, reason.to_string()),
            (answer, procedure) => (
                Some(matches!(answer, Entailment::Invalid(_))),
                procedure.map(|by| format!("{by:?}")).unwrap_or_default(),
            ),
        };
    }
    match is_satisfiable(&system, &query.map_or_else(|| system.call(0), |query| query.left), &mut budget) {
        Ok(answer) => (Some(answer), String::new()),
        Err(limit) => (None, limit.to_string()),
    }
}

/// The most memory that this process has held, where the system tells.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()?;
    Some(format!("peak memory: {} MiB", kibibytes >> 10))
}

fn main() -> ExitCode {
    let Some(options) = options() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let (mut rows, mut is_right) = (String::new(), true);
    for path in &options.paths {
        let (mut counts, mut total, mut slowest) = ([0; 3], Duration::ZERO, Duration::ZERO);
        for file in problems(path) {
            let start = Instant::now();
            let text = read_file(&file).unwrap_or_else(|error| panic!("cannot read {}: {error}", file.display()));
            let (answer, remark) = solve(&text, options.timeout);
            let time = start.elapsed();
            let (column, verdict) = match (answer, status(&text).or(options.expected)) {
                (None, _) => (2, "unknown"),
                (Some(answer), Some(expected)) if answer != expected => (1, "WRONG"),
                (Some(answer), _) => (0, if answer { "sat" } else { "unsat" }),
            };
            if options.lists_each || column != 0 {
                println!("{verdict:8}{:10.4} s  {}  {remark}", time.as_secs_f64(), file.display());
            }
            counts[column] += 1;
            (total, slowest) = (total + time, slowest.max(time));
        }
        let (name, [solved, wrong, unknown]) = (path.file_name().unwrap_or_default().display(), counts);
        rows += &format!(
            "| {name} | {solved} | {wrong} | {unknown} | {:.3} s | {:.3} s |\n",
            total.as_secs_f64(),
            slowest.as_secs_f64()
        );
        is_right &= wrong == 0;
    }
    println!(
        "| Set | Solved | Wrong | Unknown | Total | Slowest |\n|---|---|---|---|---|---|\n{rows}{}",
        peak_memory().unwrap_or_default()
    );
    if is_right { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
