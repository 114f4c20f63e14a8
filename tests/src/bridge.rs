//! Conversions between the reference's types and the library's.

use crate::brute_force::Cells;
use crate::rules::{Rule, Rules};
use sid_core::{Document, Format, Snapshot, SymbolicHeap, System};

/// The system that a text in the syntax of `sid!` defines.
pub fn parse(text: &str) -> System {
    Document::read(text, Format::Rust).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}")).system
}

/// The library's form of `rules`.
pub fn system(rules: &Rules) -> System {
    parse(&rules.to_string())
}

/// The reference's form of a symbolic heap, without its record types.
pub fn rule(heap: &SymbolicHeap) -> Rule {
    Rule {
        arity: heap.arity,
        variables: heap.variables.len(),
        cells: heap.cells.iter().map(|cell| (cell.source, cell.fields.clone())).collect(),
        calls: heap.calls.iter().map(|call| (call.predicate, call.arguments.clone())).collect(),
        pure: heap.pure.iter().map(|atom| (atom.left, atom.right, atom.equal)).collect(),
    }
}

/// The reference's form of a system.
pub fn rules(system: &System) -> Rules {
    Rules(system.definitions().iter().map(|definition| definition.rules.iter().map(rule).collect()).collect())
}

/// The library's form of a heap.
pub fn snapshot(cells: &Cells) -> Snapshot {
    cells.clone().into_iter().collect()
}

/// The reference's form of a heap.
pub fn cells(heap: &Snapshot) -> Cells {
    heap.iter().map(|(location, fields)| (location, fields.to_vec())).collect()
}
