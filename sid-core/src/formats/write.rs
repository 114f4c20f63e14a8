//! The writers of Harrsh's, Cyclist's and the macro's syntax.

use super::portable::{RUST_KEYWORDS, erase_records, legalise, mention_existentials, name_payloads};
use super::{Document, Format, Query, smtlib};
use crate::compile::lint::Lint;
use crate::limits;
use crate::syntax::resolve::position;
use sid_runtime::internal::automata::layout::Layout;
use sid_runtime::internal::support::joined;
use sid_runtime::{Definition, Name, SymbolicHeap, System};

/// The document in `format`. In Rust, every predicate is allowed to fail every check.
pub fn write(document: &Document, format: Format) -> String {
    write_with(document, format, &|_| Lint::ALL.to_vec())
}

/// The same, where `allowed` gives the checks that a predicate must be allowed to fail.
pub fn write_with(document: &Document, format: Format, allowed: &dyn Fn(usize) -> Vec<Lint>) -> String {
    let (system, query) = portable(document, format);
    match format {
        Format::Harrsh => harrsh(&system, query),
        Format::Cyclist => cyclist(&system),
        Format::SmtLib => smtlib::write(&system, query.as_ref()),
        Format::Rust => {
            rust(&system, &|at| if at < document.system.definitions.len() { allowed(at) } else { Lint::ALL.to_vec() })
        }
    }
}

/// The document with only what `format` can hold. A query that it cannot hold becomes predicates.
fn portable(document: &Document, format: Format) -> (System, Option<Query>) {
    let (mut system, mut query) = (document.system.clone(), document.query.clone());
    match query.take_if(|query| format != Format::SmtLib && (format != Format::Harrsh || query.right.is_none())) {
        Some(Query { left, right: None }) => _ = system.define("query", left),
        Some(Query { left, right: Some(right) }) => {
            _ = (system.define("query_left", left), system.define("query_right", right))
        }
        None => {}
    }
    let is_reserved = |name: &str| {
        matches!(name, "emp" | "null" | "nil" | "exists")
            || format == Format::Rust && RUST_KEYWORDS.contains(&name)
            || format == Format::SmtLib && smtlib::is_reserved(name)
    };
    let mut names: Vec<Name> = system.definitions.iter().map(|definition| definition.name.clone()).collect();
    legalise(&mut names, is_reserved);
    let predicates: std::collections::HashSet<String> = names.iter().map(|name| name.text.clone()).collect();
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
    for heap in heaps {
        if format != Format::Rust {
            name_payloads(heap);
        }
        if matches!(format, Format::Harrsh | Format::Cyclist) {
            mention_existentials(heap);
        }
        let is_taken = |name: &str| is_reserved(name) || format == Format::SmtLib && predicates.contains(name);
        let (free, bound) = heap.variables[1..].split_at_mut(heap.arity);
        legalise(free, is_taken);
        if format == Format::Harrsh {
            free.iter_mut().zip(1..).for_each(|(name, n)| name.text = format!("x{n}"));
        }
        let free: std::collections::HashSet<&str> = free.iter().map(|name| name.text.as_str()).collect();
        legalise(bound, |name| {
            is_taken(name) || free.contains(name) || format == Format::Harrsh && position(name).is_some()
        });
    }
    for definition in &mut system.definitions {
        definition.parameters = definition.rules[0].free().to_vec();
    }
    (system, query)
}

fn harrsh(system: &System, query: Option<Query>) -> String {
    let matrix = |heap: &SymbolicHeap| system.print(heap, |printer| printer.matrix(heap));
    let rules = system.definitions.iter().flat_map(|definition| {
        definition.rules.iter().map(|rule| format!("{} <= {}", definition.head(), matrix(rule)))
    });
    match query {
        Some(Query { left, right: Some(right) }) => {
            format!(
                "query {{\n  {} |= {}\n}}\nsid {{\n  {}\n}}\ninfo {{\n}}\n",
                matrix(&left),
                matrix(&right),
                joined(rules, " ;\n  ")
            )
        }
        _ => joined(rules, " ;\n") + "\n",
    }
}

fn cyclist(system: &System) -> String {
    let rule = |definition: &Definition, rule: &SymbolicHeap| {
        let name = |variable: usize| match variable {
            0 => "nil".into(),
            _ => rule.variables[variable].text.clone() + if variable > rule.arity { "'" } else { "" },
        };
        let list = |variables: &mut dyn Iterator<Item = usize>| joined(variables.map(name), ",");
        let pure = rule
            .pure
            .iter()
            .map(|atom| format!("{}{}{}", name(atom.left), if atom.equal { "=" } else { "!=" }, name(atom.right)));
        let cells = rule.cells.iter().map(|cell| match cell.fields.len() {
            0 => format!("{}->()", name(cell.source)),
            _ => format!("{}->{}", name(cell.source), list(&mut cell.variables().skip(1))),
        });
        let calls = rule.calls.iter().map(|call| {
            format!("{}({})", system.definitions[call.predicate].name.text, list(&mut call.arguments.iter().copied()))
        });
        let atoms = joined(pure.chain(cells).chain(calls), " * ");
        format!(
            "  {} => {}({})",
            if atoms.is_empty() { "emp" } else { &atoms },
            definition.name.text,
            list(&mut (1..=rule.arity))
        )
    };
    let block = |definition: &Definition| {
        format!(
            "{} {{\n{}\n}}",
            definition.name.text,
            joined(definition.rules.iter().map(|body| rule(definition, body)), " |\n")
        )
    };
    joined(system.definitions.iter().map(block), " ;\n\n") + "\n"
}

fn rust(system: &System, allowed: &dyn Fn(usize) -> Vec<Lint>) -> String {
    /// More than the generated code takes for each flag of a state, and for each atom.
    const BYTES: u64 = 400;
    let size = |definition: &Definition| {
        50 + Layout(definition.arity()).bits() as u64
            + definition.rules.iter().map(|rule| 4 * rule.weight()).sum::<u64>()
    };
    let code = BYTES * system.definitions.iter().map(size).sum::<u64>();
    let limit = (code > limits::MACRO_CODE).then(|| format!("#![limit(code = {code})]"));
    let item = |(at, definition)| {
        let lints = joined(allowed(at).into_iter().map(Lint::name), ", ");
        let attribute = if lints.is_empty() { lints } else { format!("#[allow({lints})]\n") };
        attribute + &system.show_definition(definition, "pub ")
    };
    let items = joined(limit.into_iter().chain(system.definitions.iter().enumerate().map(item)), "\n\n");
    format!(
        "sid::sid! {{\n{}\n}}\n",
        joined(items.lines().map(|line| format!("    {line}").trim_end().to_owned()), "\n")
    )
}
