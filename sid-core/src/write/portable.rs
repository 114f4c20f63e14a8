//! Making a system fit a target format: legal names, and only the features that it has.

use super::names::{is_reserved, legalise, legalise_variables};
use crate::limits;
use crate::read::{Format, Query};
use sid_runtime::internal::support::{Numbering, joined};
use sid_runtime::{Comparison, Name, PointsTo, SymbolicHeap, System, Var};
use std::collections::HashSet;

/// The variable in a field, which is a new existential if the field was a payload.
fn name_payload(field: &mut Option<Var>, variables: &mut Vec<Name>) -> Var {
    *field.get_or_insert_with(|| {
        variables.push("data".into());
        variables.len() - 1
    })
}

/// Mentions each unused existential in `u = u`, for formats that have no quantifier.
fn mention_existentials(heap: &mut SymbolicHeap) {
    let mut used = vec![false; heap.variables.len()];
    crate::rewrite::occurrences(heap).for_each(|variable| used[variable] = true);
    let unused = (heap.arity + 1..used.len()).filter(|&variable| !used[variable]);
    heap.pure.extend(unused.map(|variable| Comparison::new(variable, variable, true, heap.span)));
}

/// Drops record types, and keeps them apart by their number of fields instead: where two have the
/// same number, one repeats its first field, which leaves reachability as it is.
fn erase_records(heaps: &mut [&mut SymbolicHeap]) {
    let (mut layouts, mut counts, mut chosen) = (Numbering::default(), Numbering::default(), Vec::new());
    let untyped = heaps.iter().flat_map(|heap| &heap.cells).filter(|cell| cell.record.is_none());
    untyped.for_each(|cell| _ = counts.insert(cell.fields.len()));
    for SymbolicHeap { cells, variables, .. } in heaps {
        for cell in cells {
            let Some(record) = cell.record.take() else { continue };
            let (layout, new) = layouts.insert(record.kind);
            if new {
                chosen.extend((cell.fields.len().max(1)..).find(|&count| counts.insert(count).1));
            }
            if chosen[layout] > cell.fields.len() {
                // Two payloads could differ, so the one that is repeated needs a name.
                let first = cell.fields.first_mut().map_or(0, |field| name_payload(field, variables));
                cell.fields.resize(chosen[layout], Some(first));
            }
        }
    }
}

/// Gives the cells without fields, which Harrsh and Cyclist refuse, as many null fields as no other
/// cell has.
fn fill_empty_cells(heaps: &mut [&mut SymbolicHeap]) {
    let counts: HashSet<usize> = heaps.iter().flat_map(|heap| &heap.cells).map(|cell| cell.fields.len()).collect();
    let mut unused = 1;
    while counts.contains(&unused) {
        unused += 1;
    }
    for cell in heaps.iter_mut().flat_map(|heap| &mut heap.cells).filter(|cell| cell.fields.is_empty()) {
        cell.fields = vec![Some(0); unused];
    }
}

/// The system and its query with only what `format` can hold. A query that it cannot hold becomes predicates.
pub fn portable(system: &System, query: Option<&Query>, format: Format) -> (System, Option<Query>) {
    let (mut system, mut query) = (system.clone(), query.cloned());
    match query.take_if(|query| format != Format::SmtLib && (format != Format::Harrsh || query.right.is_none())) {
        Some(Query { left, right: None }) => _ = system.define("query", left),
        Some(Query { left, right: Some(right) }) => {
            _ = (system.define("query_left", left), system.define("query_right", right))
        }
        None => {}
    }
    let mut names: Vec<Name> = system.definitions.iter().map(|definition| definition.name.clone()).collect();
    legalise(&mut names, |name| is_reserved(name, format));
    let predicates: HashSet<String> = names.iter().map(|name| name.text.clone()).collect();
    for (at, name) in names.into_iter().enumerate() {
        // No format can define a predicate without rules, but one that only calls itself is the same.
        if system.definitions[at].rules.is_empty() {
            system.definitions[at].rules = vec![system.call(at)];
        }
        system.definitions[at].name = name;
    }
    let sides = query.iter_mut().flat_map(|query| std::iter::once(&mut query.left).chain(&mut query.right));
    let mut heaps: Vec<&mut SymbolicHeap> =
        system.definitions.iter_mut().flat_map(|definition| &mut definition.rules).chain(sides).collect();
    if format != Format::SmtLib {
        erase_records(&mut heaps);
    }
    if matches!(format, Format::Harrsh | Format::Cyclist) {
        fill_empty_cells(&mut heaps);
    }
    for heap in heaps {
        if format != Format::Rust {
            let fields = heap.cells.iter_mut().flat_map(|cell| &mut cell.fields);
            fields.for_each(|field| _ = name_payload(field, &mut heap.variables));
        }
        if matches!(format, Format::Harrsh | Format::Cyclist) {
            mention_existentials(heap);
        }
        legalise_variables(heap, format, &predicates);
    }
    for definition in &mut system.definitions {
        definition.parameters = definition.rules[0].free().to_vec();
    }
    (system, query)
}

fn cells<'a>(system: &'a System, query: Option<&'a Query>) -> Vec<&'a PointsTo> {
    let sides = query.into_iter().flat_map(|query| std::iter::once(&query.left).chain(&query.right));
    system
        .definitions
        .iter()
        .flat_map(|definition| &definition.rules)
        .chain(sides)
        .flat_map(|heap| &heap.cells)
        .collect()
}

/// What writing a system and its query in `format` changes, besides the names of variables, as sentences.
pub fn losses(system: &System, query: Option<&Query>, format: Format) -> Vec<String> {
    let (original, (written, kept)) = (&system.definitions, portable(system, query, format));
    let (before, after) = (cells(system, query), cells(&written, kept.as_ref()));
    let payloads =
        |cells: &[&PointsTo]| cells.iter().flat_map(|cell| &cell.fields).filter(|field| field.is_none()).count();
    let mut losses = Vec::new();
    if payloads(&after) < payloads(&before) {
        losses.push("a payload `_` becomes an existential variable, which `established` does not ignore".into());
    }
    if before.iter().any(|cell| cell.record.is_some()) {
        let effect =
            if format == Format::SmtLib { "replaced" } else { "dropped; cells are padded to keep their types apart" };
        losses.push(format!("the names of records and fields are {effect}"));
    }
    let is_filled = |(old, new): (&&PointsTo, &&PointsTo)| old.fields.is_empty() && !new.fields.is_empty();
    if before.iter().zip(&after).any(is_filled) {
        losses.push("a cell with no fields gets null ones, as many as no other cell has".into());
    }
    if query.is_some() && kept.is_none() {
        let names =
            written.definitions[original.len()..].iter().map(|definition| format!("`{}`", definition.name.text));
        losses.push(format!("the format cannot ask the file's query, so it is defined as {}", joined(names, " and ")));
    }
    let mut renamed = original.iter().zip(&written.definitions).filter(|(old, new)| old.name.text != new.name.text);
    if let Some((old, new)) = renamed.next() {
        let others = if renamed.next().is_some() { ", and others likewise" } else { "" };
        losses.push(format!("the predicate `{}` is renamed to `{}`{others}", old.name.text, new.name.text));
    }
    let is_too_wide =
        |rule: &SymbolicHeap| rule.arity > limits::MACRO_ARITY || rule.variables.len() - 1 > limits::MACRO_VARIABLES;
    if format == Format::Rust
        && let Some(wide) = written.definitions.iter().find(|definition| definition.rules.iter().any(is_too_wide))
    {
        let (name, parameters, variables) = (&wide.name.text, limits::MACRO_ARITY, limits::MACRO_VARIABLES);
        losses.push(format!(
            "`sid!` will refuse `{name}`: it takes {parameters} parameters and {variables} variables a rule at most"
        ));
    }
    losses
}
