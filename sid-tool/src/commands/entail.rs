//! `sid entail`: whether one formula entails another.

use crate::arguments::Entail;
use crate::input::{self, Input, Warnings};
use crate::message::Message;
use crate::report::{Answer, Outcome, Report, explain};
use sid_core::internal::{entail_cases, read_sequent, write_heap};
use sid_core::{Budget, Entailment, Query};

pub fn run(arguments: &Entail, budget: &mut Budget, warnings: &mut Warnings) -> Outcome {
    let Input { name, document } = Input::read(&arguments.file, warnings)?;
    let [left, right] = match (&arguments.query, &document.query) {
        (Some(text), _) => {
            warnings.add_formula("query", text, &document);
            input::argument("query", text, |text| read_sequent(&document, text))?
        }
        (None, Some(Query { left, right: Some(right), .. })) => [vec![left.clone()], vec![right.clone()]],
        (None, _) => {
            let error = Message::error(format!("`{name}` states no entailment"));
            return Err(error.help("give one with --query 'A |= B'").into());
        }
    };
    Ok(match entail_cases(&document.system, &left, &right, budget) {
        Entailment::Valid => Report::new(Answer::Yes).line("valid"),
        Entailment::Invalid(model) => {
            Report { product: Some(("counter_model", write_heap(&model))), ..Report::new(Answer::No).line("invalid") }
        }
        Entailment::Unknown(unknown) => Report::unknown(&explain(&unknown)),
    })
}
