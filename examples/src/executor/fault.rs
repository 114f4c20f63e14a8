//! What the executor reports about a faulty program.

use std::fmt;

/// A kind of memory error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// Null is read, written or freed.
    NullDereference,
    /// A freed cell is read or written.
    UseAfterFree,
    /// A freed cell is freed.
    DoubleFree,
    /// No variable leads to a cell any more.
    Leak,
}

/// A memory error, and a concrete state in which it happens.
#[derive(Debug)]
pub struct Fault {
    /// What goes wrong.
    pub kind: FaultKind,
    /// Where, counting from 1.
    pub line: usize,
    /// The program's variables. 0 is null.
    pub variables: Vec<(String, u64)>,
    /// The heap. A freed cell has no field.
    pub heap: sid::Snapshot,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value: u64| if value == 0 { "null".into() } else { format!("#{value}") };
        let variables: Vec<_> = self.variables.iter().map(|(name, at)| format!("{name} = {}", show(*at))).collect();
        let cell = |(at, fields): (u64, &[u64])| match fields {
            [next] => format!("#{at} -> {}", show(*next)),
            _ => format!("#{at} freed"),
        };
        let cells: Vec<_> = self.heap.iter().map(cell).collect();
        let heap = if cells.is_empty() { "empty".into() } else { cells.join(", ") };
        let kind = match self.kind {
            FaultKind::NullDereference => "Null dereference",
            FaultKind::UseAfterFree => "Use after free",
            FaultKind::DoubleFree => "Double free",
            FaultKind::Leak => "Leak",
        };
        write!(out, "{kind} in line {}\n  variables: {}\n  heap: {heap}", self.line, variables.join(", "))
    }
}
