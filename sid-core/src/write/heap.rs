//! The writer of heap files.

use super::names::legalise;
use crate::syntax::lexer::{Kind, Lexer};
use sid_runtime::{Model, Name};

/// A model as an `.amd` file. Variables are renamed only if the file could not hold their names.
pub fn write_heap(model: &Model) -> String {
    let is_null = |name: &str| matches!(name, "null" | "nil");
    let is_word =
        |name: &str| Lexer::new(name, 0).next().is_some_and(|token| token.kind == Kind::Word && token.text == name);
    let mut model = model.clone();
    if !model.stack.iter().all(|(name, _)| is_word(name) && !is_null(name)) {
        let mut names: Vec<Name> = model.stack.iter().map(|(name, _)| name.as_str().into()).collect();
        legalise(&mut names, is_null);
        model.stack.iter_mut().zip(names).for_each(|((old, _), new)| *old = new.text);
    }
    format!("{model}\n")
}
