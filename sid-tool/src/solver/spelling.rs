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

/// `nil`, by its longer name if the script has taken the short one.
fn bare_nil(context: &Context) -> &'static str {
    if context.declares("nil") { "sep.nil" } else { "nil" }
}

fn nil(context: &Context, of: Sort) -> String {
    format!("(as {} {})", bare_nil(context), sort(context, of))
}

/// Whether nil of sort `Int` is given as an integer. Where integers are locations, it need not be.
fn is_nil_an_integer(context: &Context, valuation: &Valuation) -> bool {
    valuation.is_nil_a_literal || context.signature.cells.iter().all(|cell| cell.location != Sort::Int)
}

/// A value of sort `of`. Each sort gets its own copy of a number.
pub fn value(context: &Context, valuation: &Valuation, given: &Value, of: Sort) -> String {
    match (given, of) {
        (Value::Truth(holds), _) => holds.to_string(),
        (Value::Number(_), Sort::AnyValue) => bare_nil(context).into(),
        (&Value::Number(number), Sort::Int) if number != 0 || is_nil_an_integer(context, valuation) => {
            let digits = valuation.digits(of, number);
            digits.strip_prefix('-').map(|magnitude| format!("(- {magnitude})")).unwrap_or(digits)
        }
        (Value::Number(0), _) => nil(context, of),
        (&Value::Number(number), _) => {
            let name = format!("@{}_{}", context.signature.sort_name(of), valuation.digits(of, number));
            format!("(as {} {})", symbol(&name), sort(context, of))
        }
        (Value::Record(constructor, fields), _) => {
            let constructor = &context.signature.constructors[*constructor];
            let fields =
                fields.iter().zip(&constructor.fields).map(|(field, &of)| value(context, valuation, field, of));
            applied(&symbol(&constructor.name), fields)
        }
    }
}

/// Whether a value of sort `of` is or holds nil of sort `Int`.
fn has_integer_nil(context: &Context, given: &Value, of: Sort) -> bool {
    let Value::Record(constructor, fields) = given else { return *given == Value::Number(0) && of == Sort::Int };
    let sorts = &context.signature.constructors[*constructor].fields;
    fields.iter().zip(sorts).any(|(field, &of)| has_integer_nil(context, field, of))
}

/// The constants with their `values`, then the heap if the script has declared one. `None` if a cell is
/// of no kind that the script has.
pub fn model(context: &Context, valuation: &Valuation, values: &[Value]) -> Option<String> {
    let (kinds, heap) = (&context.signature.cells, &valuation.heap);
    let mut shows_nil = valuation.is_nil_a_literal;
    let mut spell = |given: &Value, of: Sort| {
        shows_nil |= has_integer_nil(context, given, of) && is_nil_an_integer(context, valuation);
        value(context, valuation, given, of)
    };
    let mut definitions = String::new();
    for (constant, given) in context.constants.iter().zip(values) {
        let (name, of) = (symbol(&constant.name), constant.value.sort);
        definitions += &format!("  (define-fun {name} () {} {})\n", sort(context, of), spell(given, of));
    }
    let Some(first) = kinds.first() else { return Some(format!("(\n{definitions})")) };
    let mut cells = Vec::new();
    for (location, fields) in heap.iter() {
        let record = heap.record(location).map(|record| &record.name);
        let mut fitting = kinds.iter().filter(|kind| kind.fields.len() == fields.len());
        let kind = fitting.find(|kind| record.is_none() || kind.record.as_ref() == record)?;
        let mut fields: Vec<Value> = fields.iter().copied().map(Value::Number).collect();
        let data = match kind.constructor {
            Some(constructor) => Value::Record(constructor, fields),
            None => fields.remove(0),
        };
        cells.push(format!("(pto {} {})", spell(&Value::Number(location), kind.location), spell(&data, kind.data)));
    }
    let empty = format!("(_ emp {} {})", sort(context, first.location), sort(context, first.data));
    let mut heap = nary("sep", cells, "\n    ", &empty);
    if shows_nil {
        heap +=
            &format!("\n  (= {} {})", nil(context, Sort::Int), value(context, valuation, &Value::Number(0), Sort::Int));
    }
    Some(format!("(\n{definitions})\n(heap\n  {heap})"))
}
