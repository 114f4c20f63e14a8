//! Definitions as they are written, with names not yet resolved. Every reader produces these.

use crate::hashing::FxHashSet;
use sid_runtime::internal::support::disambiguate;
use sid_runtime::{Name, Span};

/// The name that stands for null, however it was spelt.
pub const NULL: &str = "null";
/// The name that stands for a payload.
pub const PAYLOAD: &str = "_";

/// The `Node { next: _, .. }` of a points-to atom, without the values.
#[derive(Clone, Debug)]
pub struct RecordSyntax {
    /// The type.
    pub name: Name,
    /// The fields that it names.
    pub fields: Vec<Name>,
    /// Whether it ends in `..`.
    pub is_partial: bool,
}

/// An atom.
#[derive(Clone, Debug)]
pub enum Atom {
    /// A source, its fields, and perhaps their names.
    Cell(Name, Vec<Name>, Option<RecordSyntax>),
    /// A predicate and its arguments.
    Call(Name, Vec<Name>),
    /// Two sides, and whether they are equal or unequal.
    Comparison(Name, Name, bool),
}

/// The body of a rule, for [`SystemBuilder`](crate::SystemBuilder).
///
/// Variables go by name. `null` is null, `_` is a payload field, and every other name that is not
/// a parameter is existential.
#[derive(Clone, Debug, Default)]
pub struct Body {
    #[doc(hidden)]
    pub bound: Vec<Name>,
    #[doc(hidden)]
    pub atoms: Vec<(Atom, Span)>,
    #[doc(hidden)]
    pub span: Span,
}

fn names(texts: &[&str]) -> Vec<Name> {
    texts.iter().map(|&text| text.into()).collect()
}

impl Body {
    /// `emp`.
    pub fn emp() -> Self {
        Body::default()
    }

    fn with(mut self, atom: Atom) -> Self {
        self.atoms.push((atom, Span::default()));
        self
    }

    /// Adds `source -> (fields)`.
    #[must_use]
    pub fn points_to(self, source: &str, fields: &[&str]) -> Self {
        self.with(Atom::Cell(source.into(), names(fields), None))
    }

    /// Adds `predicate(arguments)`.
    #[must_use]
    pub fn call(self, predicate: &str, arguments: &[&str]) -> Self {
        self.with(Atom::Call(predicate.into(), names(arguments)))
    }

    /// Adds `left = right`.
    #[must_use]
    pub fn equal(self, left: &str, right: &str) -> Self {
        self.with(Atom::Comparison(left.into(), right.into(), true))
    }

    /// Adds `left != right`.
    #[must_use]
    pub fn unequal(self, left: &str, right: &str) -> Self {
        self.with(Atom::Comparison(left.into(), right.into(), false))
    }

    /// The number of atoms, of their fields and arguments, and of bound variables.
    pub(crate) fn size(&self) -> usize {
        let size = |(atom, _): &(Atom, Span)| match atom {
            Atom::Cell(_, names, _) | Atom::Call(_, names) => 1 + names.len(),
            Atom::Comparison(..) => 1,
        };
        self.bound.len() + self.atoms.iter().map(size).sum::<usize>()
    }

    /// Every occurrence of a variable, in order.
    #[doc(hidden)]
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        let all = self.atoms.iter().flat_map(|(atom, _)| {
            let (first, rest) = match atom {
                Atom::Cell(source, fields, _) => (Some(source), fields.as_slice()),
                Atom::Call(_, arguments) => (None, arguments.as_slice()),
                Atom::Comparison(left, right, _) => (Some(left), std::slice::from_ref(right)),
            };
            first.into_iter().chain(rest)
        });
        all.filter(|name| name.text != NULL && name.text != PAYLOAD)
    }

    /// Every occurrence of a variable that `exists` does not bind.
    pub(crate) fn unbound_variables(&self) -> impl Iterator<Item = &Name> {
        let bound: FxHashSet<&str> = self.bound.iter().map(|name| name.text.as_str()).collect();
        self.variables().filter(move |name| !bound.contains(name.text.as_str()))
    }
}

/// A predicate.
#[derive(Clone, Debug)]
pub struct Draft {
    /// Its name.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Name>,
    /// Its rules. One from a file has a head of its own, which may rename or repeat parameters or
    /// hold null, and its other variables are existential without being bound.
    pub rules: Vec<(Option<Vec<Name>>, Body)>,
    /// Whether an error has been reported for it, so that some of its rules are missing.
    pub is_broken: bool,
    /// Whether its records come with the file, and are not Rust types.
    pub is_from_file: bool,
}

impl Draft {
    /// A predicate of a file, with parameters named after `head` as far as that goes.
    pub fn from_file(name: Name, head: &[Name]) -> Draft {
        Draft { name, parameters: parameters(head), rules: Vec::new(), is_broken: false, is_from_file: true }
    }
}

/// Distinct names for the places of a head, which may repeat a variable or hold null. Questions
/// name parameters, so a name that is made up must neither displace one of the head's own, nor be
/// the `xN` of another place.
fn parameters(head: &[Name]) -> Vec<Name> {
    let mut seen = FxHashSet::from_iter([NULL, PAYLOAD]);
    let (own, made_up): (Vec<usize>, Vec<usize>) = (0..head.len()).partition(|&at| seen.insert(&head[at].text));
    let stem = |&at: &usize| match head[at].text.as_str() {
        NULL | PAYLOAD | "x" => Name::new(format!("x{}", at + 1), head[at].span),
        _ => head[at].clone(),
    };
    let mut names: Vec<Name> = own.iter().map(|&at| head[at].clone()).chain(made_up.iter().map(stem)).collect();
    disambiguate(&mut names);
    let mut parameters = head.to_vec();
    for (&at, name) in own.iter().chain(&made_up).zip(names) {
        parameters[at] = name;
    }
    parameters
}
