//! The table of `docs/trials.md`, made from what the trials found.

use crate::catalogue::Trial;
use crate::workspace::{Workspace, repository};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::ops::Range;

const PAGE: &str = "docs/trials.md";
const HEAD: &str = "| Crate | Report | What was done | Lines | Message |\n|---|---|---|---|---|\n";

/// The lines of a specification, imports and helpers included, that are neither blank nor a comment.
fn lines_of_specification(trial: &Trial) -> Result<usize> {
    let text = fs::read_to_string(trial.module("spec"))?;
    ensure!(text.lines().all(|line| line.chars().count() <= 120), "{}: a line is over 120 columns", trial.folder);
    Ok(text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count())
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

pub fn render(workspace: &Workspace, trials: &[&Trial]) -> Result<String> {
    let mut table = HEAD.to_owned();
    for trial in trials {
        let lines = lines_of_specification(trial)?;
        for version in trial.versions {
            for finding in version.findings {
                let subject = format!("`{}` {}", trial.name, version.number);
                let message = fs::read_to_string(workspace.findings(trial, version).join(finding.name))
                    .with_context(|| format!("no test of {subject} recorded `{}`", finding.name))?;
                let report = finding.report.map(link).unwrap_or_default();
                let lines = format!("[{lines}](../trials/crates/{}/spec.rs)", trial.folder);
                table += &format!("| {subject} | {report} | {} | {lines} | {} |\n", finding.recipe, cell(&message));
            }
        }
    }
    Ok(table)
}

/// The page, and where its table is.
fn read_page() -> Result<(String, Range<usize>)> {
    let page = fs::read_to_string(repository().join(PAGE)).context(PAGE)?;
    let start = page.find(HEAD).with_context(|| format!("{PAGE} lacks the head of the table"))?;
    let rows = page[start..].split_inclusive('\n').take_while(|line| line.starts_with('|'));
    let end = start + rows.map(str::len).sum::<usize>();
    Ok((page, start..end))
}

pub fn compare(table: &str) -> Result<()> {
    let (page, place) = read_page()?;
    let stated = &page[place];
    let missing: Vec<&str> = table.lines().filter(|row| !stated.contains(row)).collect();
    ensure!(
        stated == table,
        "the table of {PAGE} is not the one above; `cargo run -p sid-trials -- --bless` rewrites it\n{}",
        missing.join("\n")
    );
    Ok(())
}

pub fn write(table: &str) -> Result<()> {
    let (mut page, place) = read_page()?;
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
