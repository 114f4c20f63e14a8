//! `sid check`: the macro's checks and a table of properties, for each of many files.

use super::table::Table;
use crate::input::{self, Warnings};
use crate::message::Message;
use crate::report::{Answer, Outcome, Report, reason};
use crate::supervisor::Resources;
use serde_json::{Value, json};
use sid_core::Format;
use sid_core::internal::{Finding, Source, Specification, States, Verdict, check, counted, specification};
use std::path::{Path, PathBuf};

/// The most findings that are shown for one file.
const MOST_FINDINGS: usize = 100;
/// The steps that each question gets at first, so that a hard one does not starve the easy ones.
const FIRST_TRY: u64 = 1 << 18;

pub fn run(files: &[PathBuf], resources: &Resources) -> Report {
    let reports: Vec<Report> =
        files.iter().map(|path| Warnings::around(|warnings| file(path, resources, warnings))).collect();
    let mut whole = Report::new(reports.iter().map(|report| report.answer).fold(Answer::Yes, Answer::max));
    let mut entries = Vec::new();
    for (path, Report { answer, text, mut fields, messages, .. }) in files.iter().zip(reports) {
        let summary = match answer {
            Answer::Yes => "ok",
            Answer::No => "failed",
            Answer::Unknown | Answer::Error => answer.word(),
        };
        whole.text += &format!("{}{}: {summary}\n", if entries.is_empty() { "" } else { "\n" }, path.display());
        whole.text.extend(fields.contains_key("predicates").then_some(text));
        whole.messages.extend(messages);
        whole.fields.extend(fields.remove_entry("reason"));
        fields.insert("file".into(), path.display().to_string().into());
        fields.entry("predicates").or_insert(json!([]));
        entries.push(Value::Object(fields));
    }
    whole.field("files", entries)
}

/// Only the macro's syntax has requirements and assertions, which a document drops.
fn specify(source: &Source, resources: &Resources, warnings: &mut Warnings) -> Outcome<Specification> {
    if Format::detect(&source.text) != Format::Rust {
        return Ok(Specification::plain(input::document(source, warnings)?.system));
    }
    let read = specification(&source.text, &mut resources.budget());
    warnings.add(source, read.skipped.clone());
    if read.errors.is_empty() { Ok(read) } else { Err(input::refuse(source, read.errors)) }
}

fn answer(finding: &Finding) -> Answer {
    match finding.verdict {
        Verdict::Stopped(_) | Verdict::Unknown => Answer::Unknown,
        Verdict::Failed(_) | Verdict::Refuted => Answer::of(finding.diagnostic.is_warning),
    }
}

fn file(path: &Path, resources: &Resources, warnings: &mut Warnings) -> Outcome {
    // Past the time limit, the remaining files must not delay the report on those that are done.
    resources.budget().spend(1)?;
    let source = input::read(path)?;
    let specification = specify(&source, resources, warnings)?;
    if specification.system.definitions().is_empty() {
        let is_typed = !specification.skipped.is_empty();
        return if is_typed { Ok(Report::new(Answer::Yes)) } else { Err(input::no_predicate(&source.name)) };
    }
    let states = States::of(&specification.system);
    let mut table = Table::new(&specification);
    table.fill(&states, FIRST_TRY, resources);
    let mut findings = check(&specification, &states, &mut resources.budget());
    let stopped = findings.iter().find_map(|finding| match finding.verdict {
        Verdict::Stopped(limit) => Some(limit),
        _ => None,
    });
    let limit = table.fill(&states, u64::MAX, resources).or(stopped);
    let least = if limit.is_some() { Answer::Unknown } else { Answer::Yes };
    let mut report = Report::new(findings.iter().map(answer).fold(least, Answer::max));
    if report.answer == Answer::Unknown {
        report = report.because(&limit.map_or("an assertion could be neither proved nor refuted".into(), reason));
    }
    findings.retain(|finding| !finding.is_repeat);
    findings.sort_by_key(|finding| finding.diagnostic.is_warning);
    let hidden = findings.len().saturating_sub(MOST_FINDINGS);
    let shown = findings.into_iter().take(MOST_FINDINGS).map(|finding| Message::at(&source, finding.diagnostic));
    let rest =
        (hidden > 0).then(|| Message::warning(format!("`{}` has {}", source.name, counted(hidden, "more finding"))));
    Ok(report.messages(shown.chain(rest)).line(table.to_text()).field("predicates", table.to_json()))
}
