//! `sid draw`: pictures of a predicate's smallest instances, or of a heap and its violation.

use super::model::Question;
use crate::arguments::{Draw, Medium};
use crate::input::{self, Input, Warnings};
use crate::message::Message;
use crate::picture::{self, of_model};
use crate::report::{Answer, Outcome, Report};
use sid_core::internal::Unfoldings;
use sid_core::internal::runtime::support::Picture;
use sid_core::{Budget, Model, Property, Unfolding, refine};
use std::path::Path;

/// The unfoldings that are tried for each picture. Endlessly many may have the same model.
const TRIES: usize = 20;

/// An instance has no addresses of its own, so a value with no cell goes by a variable's name.
fn instance(model: &Model, caption: String) -> Picture {
    let spell = |value| {
        let holder = model.stack.iter().find(|&&(_, held)| held == value && model.heap.get(value).is_none());
        holder.map_or_else(|| value.to_string(), |(name, _)| name.clone())
    };
    let mut picture = of_model(model, &spell, caption);
    picture.roots.retain(|root| root.target.is_some() || root.name != root.value);
    picture
}

fn instances(arguments: &Draw, budget: &mut Budget, warnings: &mut Warnings) -> Outcome<Vec<Picture>> {
    let input = Input::read(&arguments.subject.file, warnings)?;
    let (predicate, definition) = input.predicate(arguments.subject.predicate.as_deref())?;
    let wanted = arguments.property.as_deref().map(|text| input::property(text, definition)).transpose()?;
    let property = wanted.map_or(Property::SATISFIABLE, |wanted| Property::SATISFIABLE & wanted);
    // Every unfolding of the refinement is wanted, so the search ends even if there are few.
    let system = refine(&input.document.system, predicate, &property, budget)?;
    let (mut search, count) = (Unfoldings::new(&system, &system.call(0), false), usize::from(arguments.count));
    let (mut models, mut pictures) = (Vec::new(), Vec::new());
    for _ in 0..count * TRIES {
        let Some(unfolding) = search.next(budget)?.map(Unfolding::new) else { break };
        if let Some(model) = unfolding.model().filter(|model| !models.contains(model)) {
            pictures.push(instance(&model, format!("{} <= {unfolding}", definition.head())));
            models.push(model);
        }
        if models.len() == count {
            break;
        }
    }
    if pictures.is_empty() {
        let such = if arguments.property.is_some() { " with the property" } else { "" };
        let message = format!("nothing to draw: `{}` has no satisfiable unfolding{such}", definition.head());
        return Err(Box::new(Report::new(Answer::No).messages([Message::warning(message)])));
    }
    Ok(pictures)
}

fn checked(question: &Question, budget: &mut Budget) -> Outcome<Picture> {
    let Question { file, formula, .. } = question;
    let whole = |caption| of_model(&file.model, &|value| file.spell(value), caption);
    let Err(violation) = question.check(budget)? else { return Ok(whole(format!("`{formula}` holds"))) };
    let caption = format!("`{formula}` does not hold: {}", violation.detail());
    let around_fault = violation.picture();
    Ok(if around_fault.cells.is_empty() && !around_fault.roots.iter().any(|root| root.is_bad) {
        whole(caption)
    } else {
        picture::noting_omissions(Picture { caption, ..around_fault.clone() }, file.model.heap.len())
    })
}

pub fn run(arguments: &Draw, budget: &mut Budget, warnings: &mut Warnings) -> Outcome {
    let pictures = match &arguments.heap {
        Some(heap) => {
            let question = Question::read(&arguments.subject, heap, &arguments.claim, warnings)?;
            vec![checked(&question, budget)?]
        }
        None => instances(arguments, budget, warnings)?,
    };
    let extension = arguments.output.as_deref().and_then(Path::extension);
    let is_dot = extension.is_some_and(|extension| ["dot", "gv"].iter().any(|dot| extension.eq_ignore_ascii_case(dot)));
    let text = match arguments.to.unwrap_or(if is_dot { Medium::Dot } else { Medium::Svg }) {
        Medium::Svg => picture::to_svg(&pictures),
        Medium::Dot => picture::merged(pictures).to_dot(),
    };
    Ok(Report::made(text))
}
