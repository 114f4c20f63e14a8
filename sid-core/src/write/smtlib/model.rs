//! The answer to `(get-model)`, in a script's own sorts and constructors.

use super::{applied, is_reserved, nary};
use crate::read::smtlib::{Constant, script::Script};
use sid_runtime::Model;
use sid_runtime::internal::support::joined;

/// A name as a symbol, between bars if it needs them.
fn symbol(name: &str) -> String {
    let is_simple = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c))
        && !matches!(name, "_" | "!" | "exists")
        && (!is_reserved(name) || name.starts_with(char::is_uppercase));
    if is_simple { name.into() } else { format!("|{name}|") }
}

/// Each sort gets its own copy of a value.
fn value(number: u64, sort: &str) -> String {
    match (number, sort) {
        (0, _) => format!("(as nil {})", symbol(sort)),
        (_, "Int") => number.to_string(),
        _ => format!("(as {} {})", symbol(&format!("@{sort}_{number}")), symbol(sort)),
    }
}

impl Script {
    /// The values of the constants, then the heap. `None` if a cell is of no kind that the script has.
    pub fn write_model(&self, model: &Model, constants: &[Constant]) -> Option<String> {
        let definition = |(Constant { name, sort }, number): (&Constant, u64)| {
            format!("  (define-fun {} () {} {})\n", symbol(name), symbol(sort), value(number, sort))
        };
        let cell = |(location, fields): (u64, &[u64])| {
            let record = model.heap.record(location).map(|record| &record.name);
            let mut kinds = self.cells.iter().filter(|kind| kind.fields.len() == fields.len());
            let kind = kinds.find(|kind| record.is_none() || kind.record.as_ref() == record)?;
            let fields = fields.iter().zip(&kind.fields).map(|(&number, sort)| value(number, sort));
            let data = match &kind.constructor {
                Some(constructor) => applied(&symbol(constructor), fields),
                None => joined(fields, " "),
            };
            Some(format!("(pto {} {data})", value(location, &kind.location)))
        };
        let empty = self
            .cells
            .first()
            .map_or("emp".into(), |kind| format!("(_ emp {} {})", symbol(&kind.location), symbol(&kind.data)));
        let heap = nary("sep", model.heap.iter().map(cell).collect::<Option<_>>()?, "\n    ", &empty);
        Some(format!("(\n{})\n(heap\n  {heap})", joined(constants.iter().zip(model.values()).map(definition), "")))
    }
}
