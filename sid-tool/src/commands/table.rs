//! The table of `sid check`: whether some and all unfoldings of each predicate have each property.

use crate::supervisor::Resources;
use serde_json::{Map, Value, json};
use sid_core::internal::{Specification, States, whole_heap_properties};
use sid_core::{Limit, System};

/// Heads longer than this do not widen the first column.
const WIDEST_HEAD: usize = 40;

/// Whether some unfolding has a property, and whether some unfolding lacks it, as far as is known.
type Entry = [Option<bool>; 2];

pub struct Table<'a> {
    system: &'a System,
    rows: Vec<(usize, Vec<Entry>)>,
}

fn word(entry: Entry) -> &'static str {
    match entry {
        [Some(true), Some(false)] => "all",
        [Some(true), Some(true)] => "some",
        [Some(false), Some(true)] => "none",
        [Some(false), Some(false)] => "-",
        _ => "unknown",
    }
}

impl<'a> Table<'a> {
    /// A table with every entry unknown, and no rows for the helpers of refinements.
    pub fn new(specification: &'a Specification) -> Self {
        let named = specification.settings.iter().enumerate().filter(|(_, settings)| settings.part_of.is_none());
        let rows = named.map(|(predicate, _)| (predicate, vec![[None; 2]; whole_heap_properties().len()])).collect();
        Table { system: &specification.system, rows }
    }

    /// Gives each open question at most `steps` steps. Returns a limit that left one open.
    pub fn fill(&mut self, states: &States, steps: u64, resources: &Resources) -> Option<Limit> {
        let mut reached = None;
        for (predicate, entries) in &mut self.rows {
            if reached == Some(Limit::Interrupted) && states.table(*predicate).is_none() {
                continue;
            }
            for (entry, (_, property)) in entries.iter_mut().zip(whole_heap_properties()) {
                let questions = entry.iter_mut().zip([property.clone(), !property]);
                for (known, question) in questions.filter(|(known, _)| known.is_none()) {
                    match resources
                        .budget()
                        .share(steps, |budget| states.exists(self.system, *predicate, &question, budget))
                    {
                        Ok(Some(exists)) => *known = Some(exists),
                        // The last try has all the steps, so only memory can have run out.
                        Ok(None) => reached = Some(Limit::Memory),
                        Err(limit) => reached = Some(limit),
                    }
                }
            }
        }
        reached
    }

    pub fn to_text(&self) -> String {
        let names = whole_heap_properties().map(|(name, _)| name);
        let mut lines = vec![("predicate".to_owned(), names.to_vec())];
        lines.extend(self.rows.iter().map(|(predicate, entries)| {
            (self.system.definitions()[*predicate].head(), entries.iter().copied().map(word).collect())
        }));
        let widths = lines.iter().map(|(head, _)| head.chars().count());
        let width = widths.filter(|&width| width <= WIDEST_HEAD).max().unwrap_or(0);
        let line = |(head, words): &(String, Vec<&str>)| {
            let padded = words.iter().zip(names).map(|(word, name)| format!("  {word:0$}", name.len()));
            let gap = if head.chars().count() > width { format!("\n  {:width$}", "") } else { String::new() };
            format!("  {head:width$}{gap}{}", padded.collect::<String>().trim_end())
        };
        lines.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    pub fn to_json(&self) -> Value {
        let row = |(predicate, entries): &(usize, Vec<Entry>)| {
            let definition = &self.system.definitions()[*predicate];
            let entry = |((name, _), [has, lacks]): ((&str, _), &Entry)| {
                (name.to_owned(), json!({ "some": has, "all": lacks.map(|lacks| !lacks) }))
            };
            let properties: Map<_, _> = whole_heap_properties().into_iter().zip(entries).map(entry).collect();
            let parameters: Vec<_> = definition.parameters.iter().map(|parameter| &parameter.text).collect();
            json!({ "name": definition.name.text, "parameters": parameters, "properties": properties })
        };
        self.rows.iter().map(row).collect()
    }
}
