//! The tables of `docs/trials.md`, made from what the trials found.

use crate::catalogue::{Case, Kind, Trial, Version};
use crate::own_tests::Outcome;
use crate::report::{Failure, Success};
use crate::timing::Times;
use crate::workspace::{Workspace, repository};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::ops::Range;
use std::path::Path;

const PAGE: &str = "docs/trials.md";
const HEALTHY: &str = "| Crate | Lines | Calls | Steps | States, if all were visited |\n|---|---|---|---|---|\n";
const FAULTS: &str = "| Crate | Report | What was done | Lines | Message |\n|---|---|---|---|---|\n";
pub const OWN_TESTS: &str =
    "| Crate | Tests run | Checked | Fail | Milliseconds without | Slowdown |\n|---|---|---|---|---|---|\n";

/// The lines of a specification, imports and helpers included, that are neither blank nor a comment.
/// Each of its files has a number, which links to it.
fn lines_of_specification(trial: &Trial) -> Result<String> {
    let mut links = Vec::new();
    for (module, _) in trial.modules.iter().filter(|(module, _)| module.starts_with("spec")) {
        let text = fs::read_to_string(trial.module(module))?;
        ensure!(text.lines().all(|line| line.chars().count() <= 120), "{}: a line is over 120 columns", trial.folder);
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
        links.push(format!("[{lines}](../trials/crates/{}/{module}.rs)", trial.folder));
    }
    Ok(links.join(" + "))
}

/// A message as it stands in a cell. Addresses differ from run to run, so their digits are left out.
fn cell(message: &str) -> String {
    let mut parts = message.split("0x");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text += if part.starts_with('0') { "0x0" } else { "0x…" };
        text += part.trim_start_matches(|digit: char| digit.is_ascii_hexdigit());
    }
    text.replace('|', "\\|")
}

/// A link to a report such as `owner/repository#7`.
fn link(report: &str) -> String {
    format!("[{report}](https://github.com/{})", report.replace('#', "/issues/"))
}

/// What the test of a case has recorded, if it has ended as the catalogue says.
fn result(folder: &Path, case: &Case) -> Result<String> {
    let read = |ending: &str| fs::read_to_string(folder.join(format!("{}.{ending}", case.name))).ok();
    match (read("fault"), read("healthy"), case.kind == Kind::Healthy) {
        (Some(text), _, false) | (None, Some(text), true) => Ok(text),
        (Some(text), _, true) => bail!("there is a fault that the catalogue does not list: {text}"),
        (None, Some(text), false) => bail!("the fault was not found: {text}"),
        (None, None, _) => bail!("no test has recorded it"),
    }
}

/// The cells for what was done, and for the message.
fn fault_cells(case: &Case, text: &str) -> Result<[String; 2]> {
    if case.kind == Kind::Damage {
        return Ok([format!("Damage: {}", case.note), cell(text.lines().next().unwrap_or_default())]);
    }
    let failure = Failure::read(text).with_context(|| format!("cannot read this report: {text}"))?;
    let steps = if failure.steps == 1 { "1 step".to_owned() } else { format!("{} steps", failure.steps) };
    let how = if failure.is_shortest { "shortest" } else { "shrunk" };
    let note = if case.note.is_empty() { String::new() } else { format!(", {}", case.note) };
    let mut done = format!("{steps}, {how}{note}:");
    for repeats in failure.program.chunk_by(|a, b| a == b) {
        done += &format!("<br>`{}`", cell(repeats[0]));
        done.extend((repeats.len() > 1).then(|| format!(" × {}", repeats.len())));
    }
    Ok([done, cell(failure.message)])
}

/// The table of faults, and that of healthy structures.
pub fn render(workspace: &Workspace, trials: &[&Trial]) -> Result<[String; 2]> {
    let (mut faults, mut healthy) = (FAULTS.to_owned(), HEALTHY.to_owned());
    for trial in trials {
        let lines = lines_of_specification(trial)?;
        for version in trial.versions {
            let (subject, folder) = (format!("`{}` {}", trial.name, version.number), workspace.results(trial, version));
            for case in version.cases {
                let text = result(&folder, case).with_context(|| format!("`{}` of {subject}", case.name))?;
                if case.kind == Kind::Healthy {
                    let success = Success::read(&text).with_context(|| format!("cannot read this line: {text}"))?;
                    let states = success.all_states.map_or(String::new(), |states| states.to_string());
                    healthy += &format!("| {subject} | {lines} | {} | {} | {states} |\n", case.note, success.steps);
                } else {
                    let ([done, message], report) = (fault_cells(case, &text)?, case.report.map(link));
                    let report = report.unwrap_or_default();
                    faults += &format!("| {subject} | {report} | {done} | {lines} | {message} |\n");
                }
            }
            let recorded = fs::read_dir(folder)?.count();
            ensure!(recorded == version.cases.len(), "the catalogue does not list every result of {subject}");
        }
    }
    Ok([faults, healthy])
}

/// The start of a row for a crate's own tests, which is the same on every machine.
pub fn counts(trial: &Trial, version: &Version, outcome: &Outcome) -> String {
    let Outcome { run, failed, passed_checked } = outcome;
    format!("| `{}` {} | {run} | {} | {failed} |", trial.name, version.number, failed + passed_checked.len())
}

/// The rest of that row.
pub fn times(times: &Times) -> String {
    let digits = usize::from(times.without < 0.01);
    format!(" {:.digits$} | {:.1} |\n", times.without * 1000.0, times.with / times.without)
}

/// The page, and where the table with the head of this one is.
fn read_page(table: &str) -> Result<(String, Range<usize>)> {
    let page = fs::read_to_string(repository().join(PAGE)).context(PAGE)?;
    let head = table.lines().next().unwrap_or_default();
    let start = page.find(head).with_context(|| format!("{PAGE} lacks a table with the head {head}"))?;
    let rows = page[start..].split_inclusive('\n').take_while(|line| line.starts_with('|'));
    let end = start + rows.map(str::len).sum::<usize>();
    Ok((page, start..end))
}

pub fn compare(table: &str) -> Result<()> {
    let (page, place) = read_page(table)?;
    let stated = &page[place];
    let missing: Vec<&str> = table.lines().filter(|row| !stated.contains(row)).collect();
    ensure!(
        stated == table,
        "a table of {PAGE} is not the one above; `cargo run -p sid-trials -- --bless` rewrites it\n{}",
        missing.join("\n")
    );
    Ok(())
}

pub fn compare_counts(counts: &[String]) -> Result<()> {
    let (page, place) = read_page(OWN_TESTS)?;
    let rows: Vec<&str> = page[place].lines().skip(OWN_TESTS.lines().count()).collect();
    ensure!(
        rows.len() == counts.len() && rows.iter().zip(counts).all(|(row, start)| row.starts_with(start)),
        "the counts of tests in {PAGE} are not those above; `cargo run -p sid-trials -- --time` rewrites them"
    );
    Ok(())
}

pub fn write(table: &str) -> Result<()> {
    let (mut page, place) = read_page(table)?;
    page.replace_range(place, table);
    fs::write(repository().join(PAGE), page).context(PAGE)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cell_has_no_address_and_no_bar() {
        assert_eq!(super::cell("`a || b` is 0x55e0, not 0x0"), "`a \\|\\| b` is 0x…, not 0x0");
    }
}
