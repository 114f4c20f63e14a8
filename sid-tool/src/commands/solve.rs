//! `sid solve`: the answers to an SMT-LIB script.

use super::entail::explain;
use crate::input;
use crate::message::Message;
use crate::report::{Answer, Outcome, Report, reason};
use crate::supervisor::Resources;
use serde_json::{Value, json};
use sid_core::internal::{Command, Script};
use sid_core::{
    Budget, Diagnostic, Entailment, Format, Limit, Model, Query, System, entail, find_model, is_satisfiable,
};
use std::path::Path;

enum Solution {
    /// A plain formula's model is only looked for on request.
    Satisfiable(Option<Box<Model>>),
    Unsatisfiable,
    Unknown(String),
}

impl Solution {
    fn of(system: &System, query: &Query, budget: &mut Budget) -> Solution {
        let Some(right) = &query.right else {
            return match is_satisfiable(system, &query.left, budget) {
                Ok(true) => Solution::Satisfiable(None),
                Ok(false) => Solution::Unsatisfiable,
                Err(limit) => Solution::Unknown(reason(limit)),
            };
        };
        match entail(system, &query.left, right, budget) {
            Entailment::Valid => Solution::Unsatisfiable,
            Entailment::Invalid(model) => Solution::Satisfiable(Some(Box::new(model))),
            Entailment::Unknown(unknown) => Solution::Unknown(explain(&unknown)),
        }
    }

    fn word(&self) -> &'static str {
        match self {
            Solution::Satisfiable(_) => "sat",
            Solution::Unsatisfiable => "unsat",
            Solution::Unknown(_) => "unknown",
        }
    }

    fn model(&self, system: &System, query: &Query, budget: &mut Budget) -> Result<Option<Model>, Limit> {
        match self {
            Solution::Satisfiable(Some(model)) => Ok(Some((**model).clone())),
            Solution::Satisfiable(None) => find_model(system, &query.left, budget),
            Solution::Unsatisfiable | Solution::Unknown(_) => Ok(None),
        }
    }
}

pub fn run(path: &Path, resources: &Resources) -> Outcome {
    let source = input::read(path)?;
    if Format::detect(&source.text) != Format::SmtLib {
        let error = Message::error(format!("`{}` is not an SMT-LIB script", source.name));
        return Err(error.help("for other formats, use `sid decide --some satisfiable` or `sid entail`").into());
    }
    let script = Script::read(&source.text).map_err(|errors| input::refuse(&source, errors))?;
    let (mut report, mut results, mut last) = (Report::new(Answer::Yes), Vec::<Value>::new(), None);
    let mut obstacle = None;
    for command in &script.commands {
        match command {
            Command::CheckSat(query, constants) => {
                let solution = Solution::of(&script.system, query, &mut resources.budget());
                if let Solution::Unknown(reason) = &solution {
                    obstacle = Some(reason.clone());
                }
                report = report.line(solution.word()).field("answer", solution.word());
                results.push(json!({ "answer": solution.word(), "model": null }));
                last = Some((query, constants, solution));
            }
            Command::GetModel(span) => {
                let model = last.as_ref().and_then(|(query, constants, solution)| {
                    let found = solution.model(&script.system, query, &mut resources.budget());
                    script.write_model(&found.map_err(|limit| obstacle = Some(reason(limit))).ok()??, constants)
                });
                report = report.line(model.as_deref().unwrap_or("(error \"no model is available\")"));
                if let Some((model, result)) = model.zip(results.last_mut()) {
                    result["model"] = model.into();
                } else {
                    let mut warning = Diagnostic::error(*span, "no model is available here");
                    warning.is_warning = true;
                    report.messages.push(Message::at(&source, warning));
                }
            }
        }
    }
    if results.is_empty() {
        return Err(Message::error(format!("`{}` has no `(check-sat)`", source.name)).into());
    }
    if let Some(reason) = obstacle {
        report = Report { answer: Answer::Unknown, ..report.because(&reason) };
    }
    Ok(report.field("results", results))
}
