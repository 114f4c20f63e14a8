//! `sid convert` and `sid refine`, the subcommands that write definitions.

use crate::arguments::{Convert, Refine};
use crate::input::{self, Input, Warnings};
use crate::message::Message;
use crate::report::{Outcome, Report};
use sid_core::internal::losses;
use sid_core::{Budget, Document, Format};

fn written(document: &Document, format: Format) -> Report {
    Report::made(document.write(format)).messages(losses(document, format).into_iter().map(Message::warning))
}

pub fn run(arguments: &Convert, warnings: &mut Warnings) -> Outcome {
    let Input { name, document } = Input::read(&arguments.file, warnings)?;
    if document.system.definitions().is_empty() && document.query.is_none() {
        return Err(input::no_predicate(&name));
    }
    let dropped = (document.format == Format::Rust)
        .then(|| Message::warning("attributes, and every `assert` but the first, are left out"));
    Ok(written(&document, arguments.to.into()).messages(dropped))
}

pub fn refine(arguments: &Refine, budget: &mut Budget, warnings: &mut Warnings) -> Outcome {
    let input = Input::read(&arguments.subject.file, warnings)?;
    let (predicate, definition) = input.predicate(arguments.subject.predicate.as_deref())?;
    let property = input::property(&arguments.property, definition)?;
    let refined = sid_core::refine(&input.document.system, predicate, &property, budget)?;
    let is_empty = refined.definitions()[0].rules.is_empty();
    let empty = is_empty.then(|| {
        Message::warning(format!("no unfolding of `{}` has the property, so the result has none", definition.head()))
    });
    let format = arguments.to.map_or(input.document.format, Format::from);
    Ok(written(&Document::new(refined, format), format).messages(empty))
}
