//! The writers: from a system or a heap back to the text of a file.

mod allow;
mod heap;
mod names;
mod portable;
pub mod smtlib;

pub use heap::write_heap;
pub use portable::losses;

use crate::limits;
use crate::read::{Format, Query};
use crate::syntax::lint::Lint;
use allow::allowances;
use portable::portable;
use sid_runtime::internal::automata::layout::Layout;
use sid_runtime::internal::support::joined;
use sid_runtime::{Definition, SymbolicHeap, System, Var};

/// The system and its query in `format`.
pub fn write(system: &System, query: Option<&Query>, format: Format) -> String {
    let (system, query) = portable(system, query, format);
    match format {
        Format::Harrsh => harrsh(&system, query),
        Format::Cyclist => cyclist(&system),
        Format::SmtLib => smtlib::write(&system, query.as_ref()),
        Format::Rust => rust(&system),
    }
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
        let name = |variable: Var| match variable {
            0 => "nil".into(),
            _ => rule.variables[variable].text.clone() + if variable > rule.arity { "'" } else { "" },
        };
        let list = |variables: &[Var]| joined(variables.iter().copied().map(name), ",");
        let pure = rule
            .pure
            .iter()
            .map(|atom| format!("{}{}{}", name(atom.left), if atom.equal { "=" } else { "!=" }, name(atom.right)));
        let cells = rule.cells.iter().map(|cell| {
            let fields: Vec<Var> = cell.variables().skip(1).collect();
            format!("{}->{}", name(cell.source), list(&fields))
        });
        let calls = rule
            .calls
            .iter()
            .map(|call| format!("{}({})", system.definitions[call.predicate].name.text, list(&call.arguments)));
        let atoms = joined(pure.chain(cells).chain(calls), " * ");
        format!(
            "  {} => {}({})",
            if atoms.is_empty() { "emp" } else { &atoms },
            definition.name.text,
            joined((1..=rule.arity).map(name), ",")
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

fn rust(system: &System) -> String {
    /// More than the generated code takes for each flag of a state, and for each atom.
    const BYTES: u64 = 400;
    let size = |definition: &Definition| {
        50 + Layout(definition.arity()).bits() as u64
            + definition.rules.iter().map(|rule| 4 * rule.weight()).sum::<u64>()
    };
    let code = BYTES * system.definitions.iter().map(size).sum::<u64>();
    let limit = (code > limits::MACRO_CODE).then(|| format!("#![limit(code = {code})]"));
    let item = |(definition, allowed): (_, Vec<Lint>)| {
        let lints = joined(allowed.into_iter().map(Lint::name), ", ");
        let attribute = if lints.is_empty() { lints } else { format!("#[allow({lints})]\n") };
        attribute + &system.show_definition(definition, "pub ")
    };
    let items = joined(limit.into_iter().chain(system.definitions.iter().zip(allowances(system)).map(item)), "\n\n");
    format!(
        "sid::sid! {{\n{}\n}}\n",
        joined(items.lines().map(|line| format!("    {line}").trim_end().to_owned()), "\n")
    )
}
