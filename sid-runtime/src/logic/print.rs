//! Symbolic heaps as text in the macro's syntax.

use crate::logic::system::{Call, Comparison, Definition, Name, PointsTo, SymbolicHeap, System, Var};
use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// Prints the atoms of one symbolic heap.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    /// The names of its variables.
    pub variables: &'a [Name],
    /// The name of each predicate that it calls.
    pub callee: &'a dyn Fn(usize) -> String,
}

/// The items, with `separator` between them.
pub fn joined<T: AsRef<str>>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let mut text = String::new();
    for (at, item) in items.into_iter().enumerate() {
        text.push_str(if at == 0 { "" } else { separator });
        text.push_str(item.as_ref());
    }
    text
}

impl<'a> Printer<'a> {
    fn name(&self, variable: Var) -> &'a str {
        &self.variables[variable].text
    }

    /// `x -> y`, `x -> (l, r)` or `x -> Node { next: n, .. }`.
    pub fn cell(&self, cell: &PointsTo) -> String {
        let source = self.name(cell.source);
        let fields: Vec<&str> = cell.fields.iter().map(|field| field.map_or("_", |v| self.name(v))).collect();
        match (&cell.record, fields.as_slice()) {
            (Some(record), _) => {
                let named = record.fields.iter().zip(&fields).filter(|(_, value)| **value != "_");
                let mut parts: Vec<String> = named.map(|(field, value)| format!("{field}: {value}")).collect();
                if parts.len() < fields.len() || fields.is_empty() {
                    parts.push("..".into());
                }
                format!("{source} -> {} {{ {} }}", record.name, parts.join(", "))
            }
            (None, [only]) => format!("{source} -> {only}"),
            (None, _) => format!("{source} -> ({})", fields.join(", ")),
        }
    }

    /// `p(x, y)`.
    pub fn call(&self, call: &Call) -> String {
        format!("{}({})", (self.callee)(call.predicate), joined(call.arguments.iter().map(|&v| self.name(v)), ", "))
    }

    /// `x = y` or `x != y`.
    pub fn comparison(&self, comparison: &Comparison) -> String {
        let operator = if comparison.equal { "=" } else { "!=" };
        format!("{} {operator} {}", self.name(comparison.left), self.name(comparison.right))
    }

    /// The atoms of `heap`, without its quantifier.
    pub fn matrix(&self, heap: &SymbolicHeap) -> String {
        let cells = heap.cells.iter().map(|cell| self.cell(cell));
        let mut text = joined(cells.chain(heap.calls.iter().map(|call| self.call(call))), " * ");
        if text.is_empty() {
            text.push_str("emp");
        }
        if !heap.pure.is_empty() {
            text += &format!(" : {{ {} }}", joined(heap.pure.iter().map(|atom| self.comparison(atom)), ", "));
        }
        text
    }

    /// All of `heap`.
    pub fn heap(&self, heap: &SymbolicHeap) -> String {
        match &self.variables[heap.arity + 1..] {
            [] => self.matrix(heap),
            bound => format!("exists {}. {}", joined(bound.iter().map(|name| &name.text), " "), self.matrix(heap)),
        }
    }
}

impl Definition {
    /// `p(x, y)`.
    #[doc(hidden)]
    pub fn head(&self) -> String {
        format!("{}({})", self.name.text, joined(self.parameters.iter().map(|name| &name.text), ", "))
    }
}

impl System {
    /// `heap`, a formula over this system's predicates, in the macro's syntax.
    pub fn show(&self, heap: &SymbolicHeap) -> String {
        self.print(heap, |printer| printer.heap(heap))
    }

    #[doc(hidden)]
    pub fn print(&self, heap: &SymbolicHeap, part: impl FnOnce(Printer<'_>) -> String) -> String {
        part(Printer { variables: &heap.variables, callee: &|callee| self.definitions[callee].name.text.clone() })
    }

    /// A predicate's head and rules, one rule to a line, with `prefix` before the head.
    #[doc(hidden)]
    pub fn show_definition(&self, definition: &Definition, prefix: &str) -> String {
        let head = format!("{prefix}{}", definition.head());
        if definition.rules.is_empty() {
            // The syntax needs a rule, and this one has no unfolding either.
            return format!("{head} <= {};", definition.head());
        }
        let separator = format!("\n{:width$}| ", "", width = head.chars().count().min(40) + 2);
        format!("{head} <= {};", joined(definition.rules.iter().map(|rule| self.show(rule)), &separator))
    }
}

/// The definitions in the macro's syntax.
impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.definitions.iter().try_for_each(|definition| writeln!(out, "{}", self.show_definition(definition, "")))
    }
}
