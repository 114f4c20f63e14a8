//! `sid decide`: whether some or all unfoldings have a property.

use crate::arguments::Decide;
use crate::input::{self, Input, Warnings};
use crate::report::{Answer, Outcome, Report};
use serde_json::json;
use sid_core::{Budget, find};

/// A witness of more bytes than this would only flood a terminal.
const LONGEST_WITNESS: usize = 10_000;

pub fn run(arguments: &Decide, budget: &mut Budget, warnings: &mut Warnings) -> Outcome {
    let input = Input::read(&arguments.subject.file, warnings)?;
    let (predicate, definition) = input.predicate(arguments.subject.predicate.as_deref())?;
    let text = arguments.all.as_deref().or(arguments.some.as_deref()).unwrap_or_default();
    let (property, asks_all) = (input::property(text, definition)?, arguments.all.is_some());
    let example = find(&input.document.system, predicate, &if asks_all { !property } else { property }, budget)?;
    let answer = Answer::of(example.is_some() != asks_all);
    let (report, head, text) = (Report::new(answer).line(answer.word()), definition.head(), text.trim());
    let Some(example) = example else {
        let quantifier = if asks_all { "every" } else { "no" };
        return Ok(report.line(format!("{quantifier} unfolding of `{head}` has `{text}`")).field("witness", ()));
    };
    let (size, unfolding) = (example.size(), example.unfolding().map(ToString::to_string));
    let label = format!("a smallest unfolding {} `{text}`", if asks_all { "without" } else { "with" });
    let shown = match &unfolding {
        Some(unfolding) if unfolding.len() <= LONGEST_WITNESS => format!("{label}:\n  {head} <= {unfolding}"),
        Some(_) => format!("{label} applies {size} rules; --json prints it"),
        None => format!("{label} applies {size} rules, too many to write out"),
    };
    Ok(report.line(shown).field("witness", json!({ "size": size, "unfolding": unfolding })))
}
