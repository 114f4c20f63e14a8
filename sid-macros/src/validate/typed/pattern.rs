//! The pattern of a cell. Each name in it, and each `null`, becomes a fresh variable for that part of
//! the node, which a later step then gives to the name or compares with it.

use super::mentions::is_variable;
use super::program::Member;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Ident, Pat};

/// A place in a pattern where a name stands.
pub struct Occurrence {
    pub name: Ident,
    /// The way there, as messages show it.
    pub label: String,
    /// The exact way, unless the place is in one of several alternatives or shares it with others.
    pub member: Option<Member>,
    /// The field in which it stands, or else the name.
    pub tokens: TokenStream,
}

/// The way from the top of a pattern to some part of it.
#[derive(Clone, Default)]
struct Way {
    label: String,
    path: Vec<String>,
    is_ambiguous: bool,
    /// Whether it leads through a `&`.
    is_behind_reference: bool,
    field: Option<TokenStream>,
}

impl Way {
    fn then(&self, step: String, is_shown: bool) -> Way {
        let mut next = self.clone();
        next.label += if is_shown { &step } else { "" };
        next.path.push(step);
        next
    }
}

struct Rewriter<'a> {
    top: String,
    /// Makes the variable for an occurrence, and gives its name in generated code.
    bind: &'a mut dyn FnMut(Occurrence) -> Ident,
    /// The names so far, each with its stand-in.
    bound: Vec<(Ident, Ident)>,
    /// Those that an earlier alternative has bound, and that this one is still to bind.
    owed: Vec<(Ident, Ident)>,
    errors: &'a mut Vec<syn::Error>,
}

/// The name of the struct or variant at the top of a pattern, with its path.
pub fn top(pattern: &Pat) -> Option<&syn::Path> {
    match pattern {
        Pat::Struct(record) => Some(&record.path),
        Pat::TupleStruct(record) => Some(&record.path),
        Pat::Path(path) => Some(&path.path),
        Pat::Ident(binding) => top(&binding.subpat.as_ref()?.1),
        Pat::Paren(inner) => top(&inner.pat),
        _ => None,
    }
}

pub fn rewrite(pattern: &Pat, bind: &mut dyn FnMut(Occurrence) -> Ident, errors: &mut Vec<syn::Error>) -> Pat {
    let (top, mut pattern) = (top(pattern).map(|path| path.to_token_stream().to_string()), pattern.clone());
    Rewriter { top: top.unwrap_or_default(), bind, bound: Vec::new(), owed: Vec::new(), errors }
        .part(&mut pattern, &Way::default());
    pattern
}

impl Rewriter<'_> {
    fn part(&mut self, pattern: &mut Pat, way: &Way) {
        match pattern {
            Pat::Ident(binding) => self.binding(binding, way),
            Pat::Struct(record) => {
                for field in &mut record.fields {
                    let member = match &field.member {
                        syn::Member::Named(name) => name.unraw().to_string(),
                        syn::Member::Unnamed(index) => index.index.to_string(),
                    };
                    let way = Way { field: Some(field.to_token_stream()), ..way.then(format!(".{member}"), true) };
                    field.colon_token.get_or_insert_default();
                    self.part(&mut field.pat, &way);
                }
            }
            // A wrapper inside a field, such as `Some(l)`, adds nothing that a reader needs.
            Pat::TupleStruct(record) => {
                let is_shown = record.elems.len() > 1 || way.path.is_empty();
                self.elements(record.elems.iter_mut().collect(), way, is_shown, |position| format!(".{position}"));
            }
            Pat::Tuple(tuple) => {
                self.elements(tuple.elems.iter_mut().collect(), way, true, |position| format!(".{position}"))
            }
            Pat::Slice(slice) => {
                self.elements(slice.elems.iter_mut().collect(), way, true, |position| format!("[{position}]"))
            }
            Pat::Or(alternatives) => self.alternatives(alternatives, way),
            Pat::Paren(inner) => self.part(&mut inner.pat, way),
            Pat::Reference(inner) => {
                self.part(&mut inner.pat, &Way { is_ambiguous: true, is_behind_reference: true, ..way.clone() })
            }
            _ => {}
        }
    }

    /// Elements after a `..` count from the end.
    fn elements(&mut self, elements: Vec<&mut Pat>, way: &Way, is_shown: bool, step: fn(String) -> String) {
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
            self.part(element, &way.then(step(position), is_shown));
        }
    }

    fn binding(&mut self, binding: &mut syn::PatIdent, way: &Way) {
        let way = Way { is_ambiguous: way.is_ambiguous || binding.subpat.is_some(), ..way.clone() };
        if is_variable(&binding.ident) {
            let name = binding.ident.clone();
            // It binds a reference anyway, and then edition 2024 refuses the word.
            binding.by_ref.take_if(|_| !way.is_behind_reference);
            binding.ident = match self.owed.iter().position(|(owed, _)| *owed == name) {
                Some(position) => self.owed.remove(position).1,
                None => (self.bind)(Occurrence {
                    name: name.clone(),
                    label: way.label.clone(),
                    member: (!way.is_ambiguous).then(|| Member { top: self.top.clone(), path: way.path.clone() }),
                    tokens: way.field.clone().unwrap_or_else(|| name.to_token_stream()),
                }),
            };
            self.bound.push((name, binding.ident.clone()));
        }
        if let Some((_, inner)) = &mut binding.subpat {
            // `node @ Node { … }` is common, and its fields are as exact as ever.
            self.part(inner, &Way { is_ambiguous: way.is_ambiguous && !way.path.is_empty(), ..way });
        }
    }

    fn alternatives(&mut self, alternatives: &mut syn::PatOr, way: &Way) {
        let (way, start) = (Way { is_ambiguous: true, ..way.clone() }, self.bound.len());
        let mut cases = alternatives.cases.iter_mut();
        cases.next().into_iter().for_each(|first| self.part(first, &way));
        let (common, owed_outside) = (self.bound[start..].to_vec(), std::mem::take(&mut self.owed));
        for case in cases {
            let written = case.to_token_stream();
            self.owed.clone_from(&common);
            self.part(case, &way);
            if self.bound.split_off(start + common.len()).len() != common.len() || !self.owed.is_empty() {
                let message = "each alternative of a pattern needs the same names, and `null` counts as one\nhelp: write a rule for each";
                self.errors.push(syn::Error::new_spanned(written, message));
            }
        }
        self.owed = owed_outside;
    }
}
