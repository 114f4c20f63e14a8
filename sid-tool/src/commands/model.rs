//! `sid model`: whether a heap, or a part of it, satisfies a formula.

use crate::arguments::{Claim, Model, Subject};
use crate::input::{self, Input, Warnings};
use crate::message::Message;
use crate::report::{Answer, Outcome, Report};
use crate::spelt::{Spelt, SpeltHeap};
use serde_json::{Value, json};
use sid_core::internal::{counted, define_disjunction, read_disjunction};
use sid_core::{
    Budget, Call, Checked, Coverage, Definition, Diagnostic, Document, HeapFile, ModelChecker, Name, SymbolicHeap,
    Violation,
};
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// A heap and the formula to check it against.
pub struct Question {
    pub file: HeapFile,
    /// The formula, as text.
    pub formula: String,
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

/// The cases of a formula whose free variables are those of the stack that it mentions.
fn cases_over(
    stack: &HashMap<&str, u64>,
    document: &Document,
    text: &str,
) -> Result<Vec<SymbolicHeap>, Vec<Diagnostic>> {
    // Read with no free variables, the formula tells which it mentions.
    let closed = read_disjunction(document, text, &[])?;
    let mentioned = closed.iter().flat_map(|case| &case.variables[1..]).map(|name| name.text.as_str());
    let mut seen = HashSet::new();
    let free: Vec<&str> = mentioned.filter(|&name| stack.contains_key(name) && seen.insert(name)).collect();
    read_disjunction(document, text, &free)
}

impl Question {
    pub fn read(subject: &Subject, heap: &Path, claim: &Claim, warnings: &mut Warnings) -> Outcome<Question> {
        let (input, source) = (Input::read(&subject.file, warnings)?, input::read(heap)?);
        let mut file = HeapFile::read(&source.text).map_err(|error| input::refuse(&source, vec![error]))?;
        warnings.add(&source, std::mem::take(&mut file.warnings));
        let stack: HashMap<&str, u64> = file.model.stack.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        let cases = if let Some(text) = &claim.formula {
            warnings.add_formula("formula", text, &input.document);
            input::argument("formula", text, |text| cases_over(&stack, &input.document, text))?
        } else {
            let (predicate, definition) = input.predicate(subject.predicate.as_deref())?;
            let formula = call(predicate, definition, &stack);
            for Name { text, .. } in &formula.variables[formula.arity + 1..] {
                let message = format!("`{text}` is not on the stack of `{}`, so it may have any value", source.name);
                warnings.push(Message::warning(message).help("name the arguments with --formula"));
            }
            vec![formula]
        };
        let mut system = input.document.system;
        let shown: Vec<String> = cases.iter().map(|case| system.show(case)).collect();
        let formula = match &cases[..] {
            [only] => only.clone(),
            _ => define_disjunction(&mut system, "formula", &cases),
        };
        Ok(Question {
            formula: shown.join(" \\/ "),
            checker: ModelChecker::new(&system, &formula),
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

pub fn run(arguments: &Model, budget: &mut Budget, warnings: &mut Warnings) -> Outcome {
    let question = Question::read(&arguments.subject, &arguments.heap, &arguments.claim, warnings)?;
    Ok(match question.check(budget)? {
        Ok(cells) => {
            let all = counted(question.file.model.heap.len(), "cell");
            let summary = format!("`{}` holds of {} of {all}", question.formula, cells.len());
            Report::new(Answer::Yes).line("yes").line(summary).field("cells", cells.len())
        }
        Err(violation) => {
            Report::new(Answer::No).line("no").line(violation.to_string()).field("violation", to_json(&violation))
        }
    })
}
