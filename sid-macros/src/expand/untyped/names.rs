//! Rust identifiers for the user's names.

use proc_macro2::{Ident, Span};
use sid_core::internal::RUST_KEYWORDS;
use sid_core::internal::plan::{ById, PredicateId};
use sid_core::internal::runtime::support::disambiguate;
use sid_core::{Definition, Name, System};

/// Names that cannot be raw identifiers.
const UNUSABLE: [&str; 5] = ["_", "self", "Self", "super", "crate"];
/// What the private module has besides the predicates' modules.
const BESIDE_MODULES: [&str; 4] = ["__sid", "__walk", "__tables", "__Types"];
/// What a function's parameter cannot be called in a predicate's module.
const IN_SCOPE: [&str; 13] = [
    "heap",
    "State",
    "STATES",
    "TABLE",
    "PREDICATE",
    "None",
    "Some",
    "Ok",
    "Err",
    "__run",
    "__held",
    "__holds",
    "__values",
];

pub struct Names {
    /// What the predicates' modules are called in the private module, and what outside it.
    pub modules: ById<PredicateId, Ident>,
    pub exports: ById<PredicateId, Ident>,
    pub parameters: ById<PredicateId, Vec<Ident>>,
}

/// Distinct identifiers for `names`. A name from the macro's own input is an identifier already.
fn identifiers(names: &[Name], is_taken: fn(&str) -> bool) -> Vec<String> {
    let legal = |name: &Name| {
        let mut name = name.clone();
        if name.span.source != 0 || name.text.contains('|') {
            name.text = name.text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        }
        if name.text.is_empty() || name.text.starts_with(|first: char| first.is_ascii_digit()) {
            name.text.insert(0, '_');
        }
        if UNUSABLE.contains(&name.text.as_str()) || is_taken(&name.text) {
            name.text.push('_');
        }
        name
    };
    // Names that need no change come first, so that they keep their spelling.
    let names: Vec<(&Name, Name)> = names.iter().map(|name| (name, legal(name))).collect();
    let (mut order, changed): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(|&at| *names[at].0 == names[at].1);
    order.extend(changed);
    let mut names: Vec<Name> = order.iter().map(|&at| names[at].1.clone()).collect();
    disambiguate(&mut names);
    let mut identifiers = vec![String::new(); order.len()];
    order.into_iter().zip(names).for_each(|(at, name)| identifiers[at] = name.text);
    identifiers
}

/// A raw identifier, if it has to be one.
fn ident(name: String) -> Ident {
    let new = if RUST_KEYWORDS.contains(&name.as_str()) { Ident::new_raw } else { Ident::new };
    new(&name, Span::call_site())
}

impl Names {
    pub fn new(system: &System) -> Names {
        let predicates: Vec<Name> = system.definitions.iter().map(|definition| definition.name.clone()).collect();
        let is_taken = |name: &str| RUST_KEYWORDS.contains(&name) || IN_SCOPE.contains(&name);
        let parameters =
            |definition: &Definition| identifiers(&definition.parameters, is_taken).into_iter().map(ident).collect();
        Names {
            modules: identifiers(&predicates, |name| BESIDE_MODULES.contains(&name)).into_iter().map(ident).collect(),
            exports: identifiers(&predicates, |_| false).into_iter().map(ident).collect(),
            parameters: system.definitions.iter().map(parameters).collect(),
        }
    }
}

/// The names of the parameters as parts of flags, after that of null.
pub fn flag_parts(parameters: &[Name]) -> Vec<String> {
    let capitals: Vec<Name> =
        parameters.iter().map(|name| Name::new(name.text.to_ascii_uppercase(), name.span)).collect();
    std::iter::once("NULL".into()).chain(identifiers(&capitals, |name| name == "NULL")).collect()
}
