//! Values and models as text, in a script's own sorts and constructors.

use super::model::{Valuation, Value};
use sid_core::internal::smtlib::{Context, Sort, applied, is_reserved, nary};

/// A name as a symbol, between bars if it needs them.
fn symbol(name: &str) -> String {
    let is_simple = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    let is_word = matches!(name, "_" | "!" | "exists" | "BINARY" | "DECIMAL" | "HEXADECIMAL" | "NUMERAL" | "STRING")
        || is_reserved(name) && !name.starts_with(char::is_uppercase)
        || Context::is_inquiry(name)
        || ["declare-", "define-", "reset-"].iter().any(|start| name.starts_with(start));
    if is_simple && !is_word { name.into() } else { format!("|{name}|") }
}

fn sort(context: &Context, sort: Sort) -> String {
    symbol(context.signature.sort_name(sort))
}

/// `nil` or `emp`, by its longer name if the script has taken the short one.
fn builtin(context: &Context, name: &str) -> String {
    if context.declares(name) { format!("sep.{name}") } else { name.into() }
}

fn nil(context: &Context, of: Sort) -> String {
    format!("(as {} {})", builtin(context, "nil"), sort(context, of))
}

/// Whether nil of sort `Int` is given as an integer. Where integers are locations, it need not be.
fn is_nil_an_integer(context: &Context, valuation: &Valuation) -> bool {
    valuation.integers.is_nil_a_literal || context.signature.cells.iter().all(|cell| cell.location != Sort::Int)
}

/// A value of sort `of`. Each sort gets its own copy of a number.
pub fn value(context: &Context, valuation: &Valuation, given: &Value, of: Sort) -> String {
    match (given, of) {
        (Value::Truth(holds), _) => holds.to_string(),
        (Value::Number(number), Sort::Bool) => (*number == 0).to_string(),
        (Value::Number(_), Sort::AnyValue) => builtin(context, "nil"),
        (&Value::Number(number), Sort::Int) if number != 0 || is_nil_an_integer(context, valuation) => {
            let digits = valuation.integers.spelling(number);
            digits.strip_prefix('-').map_or(digits.into(), |magnitude| format!("(- {magnitude})"))
        }
        (Value::Number(0), _) => nil(context, of),
        (Value::Number(number), _) => {
            format!("(as {} {})", symbol(&format!("@{}_{number}", context.signature.sort_name(of))), sort(context, of))
        }
        (Value::Record(constructor, fields), _) => {
            let constructor = &context.signature.constructors[*constructor];
            let fields =
                fields.iter().zip(&constructor.fields).map(|(field, &of)| value(context, valuation, field, of));
            applied(&symbol(&constructor.name), fields)
        }
    }
}

/// The values of the constants, then the heap. `None` if a cell is of no kind that the script has.
pub fn model(context: &Context, valuation: &Valuation) -> Option<String> {
    let (kinds, heap) = (&context.signature.cells, &valuation.heap);
    let mut has_integer_nil = valuation.integers.is_nil_a_literal;
    let mut note = |number: u64, of: Sort| {
        has_integer_nil |= number == 0 && of == Sort::Int && is_nil_an_integer(context, valuation);
        Value::Number(number)
    };
    let mut definitions = String::new();
    for constant in &context.constants {
        let (name, of) = (symbol(&constant.name), constant.value.sort);
        let given = value(context, valuation, &note(valuation.constants[&constant.variable], of), of);
        definitions += &format!("  (define-fun {name} () {} {given})\n", sort(context, of));
    }
    let mut cells = Vec::new();
    for (location, fields) in heap.iter() {
        let record = heap.record(location).map(|record| &record.name);
        let mut fitting = kinds.iter().filter(|kind| kind.fields.len() == fields.len());
        let kind = fitting.find(|kind| record.is_none() || kind.record.as_ref() == record)?;
        let mut fields: Vec<Value> = fields.iter().zip(&kind.fields).map(|(&number, &of)| note(number, of)).collect();
        let data = match kind.constructor {
            Some(constructor) => Value::Record(constructor, fields),
            None => fields.remove(0),
        };
        let source = value(context, valuation, &Value::Number(location), kind.location);
        cells.push(format!("(pto {source} {})", value(context, valuation, &data, kind.data)));
    }
    let empty = match kinds.first() {
        Some(kind) => format!("(_ emp {} {})", sort(context, kind.location), sort(context, kind.data)),
        None => builtin(context, "emp"),
    };
    let mut heap = nary("sep", cells, "\n    ", &empty);
    if has_integer_nil {
        heap +=
            &format!("\n  (= {} {})", nil(context, Sort::Int), value(context, valuation, &Value::Number(0), Sort::Int));
    }
    Some(format!("(\n{definitions})\n(heap\n  {heap})"))
}
