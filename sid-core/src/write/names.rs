//! Names that a target format can hold, and that mean there what they meant before.

use super::smtlib;
use crate::read::Format;
use crate::syntax::keywords::RUST_KEYWORDS;
use crate::syntax::resolve::position;
use sid_runtime::internal::support::{Numbering, disambiguate};
use sid_runtime::{Name, SymbolicHeap};
use std::collections::HashSet;

/// Harrsh goes by how a word begins: with `x` it is a parameter, and with the others a keyword.
const HARRSH_PREFIXES: [&str; 5] = ["x", "nil", "null", "emp", "true"];

/// Whether a name means something of its own in `format`.
pub fn is_reserved(name: &str, format: Format) -> bool {
    matches!(name, "emp" | "null" | "nil" | "exists")
        || format == Format::Rust && RUST_KEYWORDS.contains(&name)
        || format == Format::SmtLib && smtlib::is_reserved(name)
}

/// Changes `names` to distinct ASCII identifiers that are not `reserved`. One that is legal already
/// stays as it is.
pub fn legalise(names: &mut [Name], reserved: impl Fn(&str) -> bool) {
    let legal = |name: &Name| {
        let mut text: String =
            name.text.trim_end_matches('\'').chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if !text.starts_with(|first: char| first.is_ascii_alphabetic()) {
            text.insert(0, 'v');
        }
        if reserved(&text) {
            text.push('_');
        }
        text
    };
    let mut order: Vec<(usize, String)> = names.iter().map(legal).enumerate().collect();
    order.sort_by_key(|(at, text)| names[*at].text != *text);
    let mut taken = Numbering::default();
    let mut distinct: Vec<Name> = order.iter().map(|(_, text)| text.as_str().into()).collect();
    disambiguate(&mut distinct);
    distinct.iter().for_each(|name| _ = taken.insert(name.text.clone()));
    for ((at, _), Name { mut text, .. }) in order.into_iter().zip(distinct) {
        // Numbering a name can make it a reserved one, as `x` becomes `x1`.
        let mut is_free = !reserved(&text);
        while !is_free {
            text.push('_');
            is_free = !reserved(&text) && taken.insert(text.clone()).1;
        }
        names[at].text = text;
    }
}

/// Makes the variables of a rule or formula legal in `format`, where `predicates` are defined.
pub fn legalise_variables(heap: &mut SymbolicHeap, format: Format, predicates: &HashSet<String>) {
    let is_taken = |name: &str| is_reserved(name, format) || format == Format::SmtLib && predicates.contains(name);
    let (free, bound) = heap.variables[1..].split_at_mut(heap.arity);
    if format == Format::Harrsh {
        free.iter_mut().zip(1..).for_each(|(name, n)| name.text = format!("x{n}"));
        for name in bound.iter_mut().filter(|name| HARRSH_PREFIXES.iter().any(|prefix| name.text.starts_with(prefix))) {
            name.text.insert(0, 'v');
        }
    } else {
        // A parameter that became `x1` would answer to the questions about the first one.
        let given: HashSet<String> = free.iter().map(|name| name.text.clone()).collect();
        legalise(free, |name| is_taken(name) || position(name).is_some() && !given.contains(name));
    }
    let free: HashSet<&str> = free.iter().map(|name| name.text.as_str()).collect();
    legalise(bound, |name| is_taken(name) || free.contains(name));
}
