//! `sid model`: whether a heap, or a part of it, satisfies a formula.

use crate::arguments::{Claim, Model, Subject};
use crate::input::{self, Input};
use crate::message::Message;
use crate::report::{Answer, Outcome, Report};
use crate::spelt::{Spelt, SpeltHeap};
use serde_json::{Value, json};
use sid_core::internal::counted;
use sid_core::{Budget, Call, Checked, Coverage, Definition, HeapFile, ModelChecker, Name, SymbolicHeap, Violation};
use std::collections::HashMap;
use std::path::Path;

/// A heap and the formula to check it against.
pub struct Question {
    pub file: HeapFile,
    /// The formula, as text.
    pub formula: String,
    pub warnings: Vec<Message>,
    checker: ModelChecker,
    arguments: Vec<u64>,
    coverage: Coverage,
}

/// The call of a predicate on the stack's variables of the same names, or else on `x1`, `x2`, ….
fn call(predicate: usize, definition: &Definition, stack: &HashMap<&str, u64>) -> SymbolicHeap {
    let is_parameter = |name: &str| definition.parameters.iter().any(|parameter| parameter.text == name);
    let on_stack = |(at, parameter): (usize, &Name)| {
        let positional = Some(format!("x{}", at + 1)).filter(|name| !is_parameter(name));
        std::iter::once(parameter.text.clone()).chain(positional).find(|name| stack.contains_key(name.as_str()))
    };
    let names: Vec<Option<String>> = definition.parameters.iter().enumerate().map(on_stack).collect();
    let free: Vec<Name> = names.iter().flatten().map(|name| name.as_str().into()).collect();
    let (mut formula, mut next_free) = (SymbolicHeap::emp(&free, definition.name.span), 1..);
    let variable = |(name, parameter): (&Option<String>, &Name)| {
        name.as_ref().and_then(|_| next_free.next()).unwrap_or_else(|| formula.bind(parameter.clone()))
    };
    let arguments = names.iter().zip(&definition.parameters).map(variable).collect();
    formula.calls.push(Call::new(predicate, arguments, definition.name.span));
    formula
}

impl Question {
    pub fn read(subject: &Subject, heap: &Path, claim: &Claim) -> Outcome<Question> {
        let (input, source) = (Input::read(&subject.file)?, input::read(heap)?);
        let file = HeapFile::read(&source.text).map_err(|error| input::refuse(&source, vec![error]))?;
        let stack: HashMap<&str, u64> = file.model.stack.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        let mut warnings = Vec::new();
        let formula = if let Some(text) = &claim.formula {
            // Read with no free variables, the formula tells which of the stack's it mentions.
            let closed = input::argument("formula", text, |text| input.document.formula(text, &[]))?;
            let names = closed.variables[1..].iter().map(|name| name.text.as_str());
            let free: Vec<&str> = names.filter(|name| stack.contains_key(name)).collect();
            input::argument("formula", text, |text| input.document.formula(text, &free))?
        } else {
            let (predicate, definition) = input.predicate(subject.predicate.as_deref())?;
            let formula = call(predicate, definition, &stack);
            warnings.extend(formula.variables[formula.arity + 1..].iter().map(|Name { text, .. }| {
                Message::warning(format!("`{text}` is not on the stack of `{}`, so it may have any value", source.name))
                    .help("name the arguments with --formula")
            }));
            formula
        };
        Ok(Question {
            formula: input.document.system.show(&formula),
            warnings,
            checker: ModelChecker::new(&input.document.system, &formula),
            arguments: formula.free().iter().map(|name| stack[name.text.as_str()]).collect(),
            coverage: if claim.partial { Coverage::Part } else { Coverage::Whole },
            file,
        })
    }

    pub fn check(&self, budget: &mut Budget) -> Outcome<Checked<Spelt<'_>>> {
        let heap = SpeltHeap(&self.file);
        let arguments: Vec<Spelt<'_>> = self.arguments.iter().map(|&value| heap.value(value)).collect();
        Ok(self.checker.check(&heap, &arguments, self.coverage, budget)?)
    }
}

fn to_json(violation: &Violation<Spelt<'_>>) -> Value {
    let spell = |value: &Spelt<'_>| format!("{value:?}");
    json!({
        "message": violation.detail(),
        "predicate": violation.predicate(),
        "rule": violation.rule(),
        "atom": violation.atom(),
        "path": violation.path().map(ToString::to_string),
        "found": violation.found().as_ref().map(spell),
        "expected": violation.expected().as_ref().map(spell),
        "leftover": violation.leftover().iter().map(spell).collect::<Vec<_>>(),
    })
}

pub fn run(arguments: &Model, budget: &mut Budget) -> Outcome {
    let question = Question::read(&arguments.subject, &arguments.heap, &arguments.claim)?;
    let report = match question.check(budget)? {
        Ok(cells) => {
            let all = counted(question.file.model.heap.len(), "cell");
            let summary = format!("`{}` holds of {} of {all}", question.formula, cells.len());
            Report::new(Answer::Yes).line("yes").line(summary).field("cells", cells.len())
        }
        Err(violation) => {
            Report::new(Answer::No).line("no").line(violation.to_string()).field("violation", to_json(&violation))
        }
    };
    Ok(report.messages(question.warnings))
}
