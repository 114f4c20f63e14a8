//! The pattern of a cell. Each name in it, and each `null`, becomes a fresh variable for that part of
//! the node, which a later step then gives to the name or compares with it.

use super::mentions::is_variable;
use super::program::{Cell, Member, VariableId};
use proc_macro2::TokenStream;
use quote::ToTokens;
use sid_core::internal::plan::Id;
use syn::ext::IdentExt;
use syn::{Ident, Pat};

/// A place in a pattern where a name stands.
pub struct Occurrence {
    pub name: Ident,
    /// The path there, as messages show it.
    pub label: String,
    /// The exact path, unless the place is in one of several alternatives or shares it with others.
    pub member: Option<Member>,
    /// The field in which it stands, or else the name.
    pub tokens: TokenStream,
}

/// The path from the top of a pattern to some part of it.
#[derive(Clone, Default)]
struct Path {
    label: String,
    steps: Vec<String>,
    is_ambiguous: bool,
    /// Whether it leads through a `&`.
    is_behind_reference: bool,
    field: Option<TokenStream>,
}

impl Path {
    fn then(&self, step: String, is_shown: bool) -> Path {
        let mut next = self.clone();
        next.label += if is_shown { &step } else { "" };
        next.steps.push(step);
        next
    }
}

struct Rewriter<'a> {
    top: String,
    /// Makes the variable for an occurrence.
    bind: &'a mut dyn FnMut(Occurrence) -> VariableId,
    binders: Vec<VariableId>,
    /// The names so far, each with its variable.
    bound: Vec<(Ident, VariableId)>,
    /// Those that an earlier alternative has bound, and that this one is still to bind.
    owed: Vec<(Ident, VariableId)>,
    errors: &'a mut Vec<syn::Error>,
}

/// The name of the struct or variant at the top of a pattern, with its path.
pub fn top(pattern: &Pat) -> Option<&syn::Path> {
    match pattern {
        Pat::Struct(record) => Some(&record.path),
        Pat::TupleStruct(record) => Some(&record.path),
        Pat::Path(constant) => Some(&constant.path),
        Pat::Ident(binding) => top(&binding.subpat.as_ref()?.1),
        Pat::Paren(inner) => top(&inner.pat),
        _ => None,
    }
}

/// The cell `source -> pattern`.
pub fn cell(
    source: VariableId,
    pattern: &Pat,
    bind: &mut dyn FnMut(Occurrence) -> VariableId,
    errors: &mut Vec<syn::Error>,
) -> Cell {
    let top = top(pattern).map(|path| path.to_token_stream().to_string()).unwrap_or_default();
    let mut rewriter = Rewriter { top, bind, binders: Vec::new(), bound: Vec::new(), owed: Vec::new(), errors };
    let mut pattern = Box::new(pattern.clone());
    rewriter.part(&mut pattern, &Path::default());
    let fields = rewriter.bound.into_iter().map(|(_, field)| field).collect();
    Cell { source, pattern, binders: rewriter.binders, fields }
}

/// The names that the pattern of a `let` binds, each with the path to it from the value.
pub fn labels(pattern: &Pat) -> Vec<(Ident, String)> {
    let mut labels = Vec::new();
    let mut bind = |Occurrence { name, label, .. }| {
        labels.push((name, label));
        VariableId::at(0)
    };
    cell(VariableId::at(0), pattern, &mut bind, &mut Vec::new());
    labels
}

impl Rewriter<'_> {
    fn part(&mut self, pattern: &mut Pat, path: &Path) {
        match pattern {
            Pat::Ident(binding) => self.binding(binding, path),
            Pat::Struct(record) => {
                for field in &mut record.fields {
                    let member = match &field.member {
                        syn::Member::Named(name) => name.unraw().to_string(),
                        syn::Member::Unnamed(index) => index.index.to_string(),
                    };
                    let path = Path { field: Some(field.to_token_stream()), ..path.then(format!(".{member}"), true) };
                    field.colon_token.get_or_insert_default();
                    self.part(&mut field.pat, &path);
                }
            }
            // A wrapper inside a field, such as `Some(l)`, adds nothing that a reader needs.
            Pat::TupleStruct(record) => {
                let is_shown = record.elems.len() > 1 || path.steps.is_empty() && !record.path.is_ident("Some");
                self.elements(record.elems.iter_mut().collect(), path, is_shown, |position| format!(".{position}"));
            }
            Pat::Tuple(tuple) => {
                self.elements(tuple.elems.iter_mut().collect(), path, true, |position| format!(".{position}"))
            }
            Pat::Slice(slice) => {
                self.elements(slice.elems.iter_mut().collect(), path, true, |position| format!("[{position}]"))
            }
            Pat::Or(alternatives) => self.alternatives(alternatives, path),
            Pat::Paren(inner) => self.part(&mut inner.pat, path),
            Pat::Reference(inner) => {
                self.part(&mut inner.pat, &Path { is_ambiguous: true, is_behind_reference: true, ..path.clone() })
            }
            _ => {}
        }
    }

    /// Elements after a `..` count from the end.
    fn elements(&mut self, elements: Vec<&mut Pat>, path: &Path, is_shown: bool, step: fn(String) -> String) {
        let is_rest = |element: &Pat| match element {
            Pat::Ident(binding) => matches!(binding.subpat.as_ref().map(|(_, inner)| &**inner), Some(Pat::Rest(_))),
            other => matches!(other, Pat::Rest(_)),
        };
        let (count, rest) = (elements.len(), elements.iter().position(|element| is_rest(element)));
        for (index, element) in elements.into_iter().enumerate() {
            let position = match rest {
                Some(rest) if index == rest => format!("{index}.."),
                Some(rest) if index > rest => format!("len - {}", count - index),
                _ => index.to_string(),
            };
            self.part(element, &path.then(step(position), is_shown));
        }
    }

    fn binding(&mut self, binding: &mut syn::PatIdent, path: &Path) {
        let path = Path { is_ambiguous: path.is_ambiguous || binding.subpat.is_some(), ..path.clone() };
        if is_variable(&binding.ident) {
            let name = binding.ident.clone();
            // It binds a reference anyway, and then edition 2024 refuses the word.
            binding.by_ref.take_if(|_| !path.is_behind_reference);
            let field = match self.owed.iter().position(|(owed, _)| *owed == name) {
                Some(position) => self.owed.remove(position).1,
                None => (self.bind)(Occurrence {
                    name: name.clone(),
                    label: path.label.clone(),
                    member: (!path.is_ambiguous).then(|| Member { top: self.top.clone(), path: path.steps.clone() }),
                    tokens: path.field.clone().unwrap_or_else(|| name.to_token_stream()),
                }),
            };
            self.bound.push((name, field));
            self.binders.push(field);
        }
        if let Some((_, inner)) = &mut binding.subpat {
            // `node @ Node { … }` is common, and its fields are as exact as ever.
            self.part(inner, &Path { is_ambiguous: path.is_ambiguous && !path.steps.is_empty(), ..path });
        }
    }

    fn alternatives(&mut self, alternatives: &mut syn::PatOr, path: &Path) {
        let (path, start) = (Path { is_ambiguous: true, ..path.clone() }, self.bound.len());
        let mut cases = alternatives.cases.iter_mut();
        cases.next().into_iter().for_each(|first| self.part(first, &path));
        let (common, owed_outside) = (self.bound[start..].to_vec(), std::mem::take(&mut self.owed));
        for case in cases {
            let written = case.to_token_stream();
            self.owed.clone_from(&common);
            self.part(case, &path);
            if self.bound.split_off(start + common.len()).len() != common.len() || !self.owed.is_empty() {
                let message = "each alternative of a pattern needs the same names, and `null` counts as one\nhelp: write a rule for each";
                self.errors.push(syn::Error::new_spanned(written, message));
            }
        }
        self.owed = owed_outside;
    }
}
