//! The writer of SMT-LIB: one sort of location, and a constructor for each kind of cell.

use crate::read::Query;
use sid_runtime::internal::support::{Numbering, joined};
use sid_runtime::{Definition, Name, SymbolicHeap, System};

const RESERVED: &[&str] = &[
    "Bool", "Cell", "Int", "Loc", "abs", "and", "as", "assert", "blk", "distinct", "div", "echo", "exit", "false",
    "forall", "ite", "let", "match", "mod", "not", "or", "par", "pop", "pto", "push", "reset", "select", "sep",
    "store", "true", "wand", "xor",
];

/// Whether a name means something in SMT-LIB. The writer's own all contain a dot.
pub fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name)
}

/// `(operator operands…)`, or the bare operand if there is one, or `unit` if there is none.
pub fn nary(operator: &str, mut operands: Vec<String>, separator: &str, unit: &str) -> String {
    match operands.len() {
        0 => unit.into(),
        1 => operands.remove(0),
        _ => format!("({operator}{separator}{})", operands.join(separator)),
    }
}

/// `(function arguments…)`, or the bare function if there are none.
pub fn applied(function: &str, arguments: impl Iterator<Item = String>) -> String {
    let arguments = joined(arguments, " ");
    if arguments.is_empty() { function.into() } else { format!("({function} {arguments})") }
}

fn typed(names: &[Name]) -> String {
    format!("({})", joined(names.iter().map(|name| format!("({} Loc)", name.text)), " "))
}

fn formula(system: &System, heap: &SymbolicHeap, layouts: &mut Numbering<(u64, usize)>) -> String {
    let term =
        |variable: usize| if variable == 0 { "(as nil Loc)".into() } else { heap.variables[variable].text.clone() };
    let cells = heap.cells.iter().map(|cell| {
        let constructor = format!("cell.{}", layouts.insert((cell.kind(), cell.fields.len())).0);
        format!("(pto {} {})", term(cell.source), applied(&constructor, cell.variables().skip(1).map(term)))
    });
    let calls = heap
        .calls
        .iter()
        .map(|call| applied(&system.definitions[call.predicate].name.text, call.arguments.iter().copied().map(term)));
    let spatial = nary("sep", cells.chain(calls).collect(), " ", "(_ emp Loc Cell)");
    let pure = heap.pure.iter().map(|atom| {
        format!("({} {} {})", if atom.equal { "=" } else { "distinct" }, term(atom.left), term(atom.right))
    });
    let matrix = nary("and", pure.chain([spatial]).collect(), " ", "true");
    match &heap.variables[heap.arity + 1..] {
        [] => matrix,
        bound => format!("(exists {} {matrix})", typed(bound)),
    }
}

/// The script for a system whose names are legal and that has no payloads.
pub fn write(system: &System, query: Option<&Query>) -> String {
    let (mut layouts, mut rest) = (Numbering::default(), String::new());
    if !system.definitions.is_empty() {
        let head =
            |definition: &Definition| format!("({} {} Bool)", definition.name.text, typed(&definition.parameters));
        let body = |definition: &Definition| {
            nary(
                "or",
                definition.rules.iter().map(|rule| formula(system, rule, &mut layouts)).collect(),
                "\n     ",
                "false",
            )
        };
        let (heads, bodies) = (
            joined(system.definitions.iter().map(head), "\n   "),
            joined(system.definitions.iter().map(body), "\n   "),
        );
        rest += &format!("(define-funs-rec\n  ({heads})\n  ({bodies}))\n");
    }
    if let Some(Query { left, right }) = query {
        rest.extend(left.free().iter().map(|name| format!("(declare-const {} Loc)\n", name.text)));
        rest += &format!("(assert {})\n", formula(system, left, &mut layouts));
        rest.extend(right.iter().map(|right| format!("(assert (not {}))\n", formula(system, right, &mut layouts))));
        rest += "(check-sat)\n";
    }
    if layouts.keys().is_empty() {
        layouts.insert((0, 1));
    }
    let constructor = |(number, &(_, count)): (usize, &(u64, usize))| {
        format!("(cell.{number}{})", joined((0..count).map(|field| format!(" (field.{number}.{field} Loc)")), ""))
    };
    let constructors = joined(layouts.keys().iter().enumerate().map(constructor), " ");
    let logic =
        if query.and_then(|query| query.right.as_ref()).is_some_and(|right| right.variables.len() > right.arity + 1) {
            "SHID"
        } else {
            "QF_SHID"
        };
    format!(
        "(set-logic {logic})\n(declare-sort Loc 0)\n(declare-datatypes ((Cell 0)) (({constructors})))\n(declare-heap (Loc Cell))\n{rest}"
    )
}
