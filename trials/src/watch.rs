//! Puts `#[sid::invariant]` on the `impl` blocks of a type, and moves no line.

use anyhow::{Result, ensure};

/// The feature that builds a copy without the attribute.
pub const UNWATCHED: &str = "unwatched";

/// Some blocks, and the attribute's arguments for them, but for `sampled`. With none, they get no attribute.
///
/// The first is the name of a type, for all of its `impl` blocks, or else text from a block's first line on.
/// Of those that fit a block, the first counts.
pub type Blocks = (&'static str, &'static str);

/// What follows the generic parameters that `text` may start with.
fn after_generics(text: &str) -> &str {
    let mut depth = 0;
    for (at, character) in text.char_indices() {
        match character {
            '<' => depth += 1,
            '>' if !text[..at].ends_with('-') => depth -= 1,
            _ if depth == 0 => return &text[at..],
            _ => {}
        }
    }
    ""
}

/// The name of the type whose `impl` block starts on this line.
fn implemented_type(line: &str) -> Option<&str> {
    let header = after_generics(line.strip_prefix("impl")?).strip_prefix(' ')?;
    let self_type = header.split_once(" for ").map_or(header, |(_, self_type)| self_type);
    self_type.split(['<', ' ']).next()
}

fn attribute(arguments: &str) -> String {
    format!("#[cfg_attr(not(feature = {UNWATCHED:?}), sid::invariant({arguments}, sampled))] ")
}

/// `source` with the attribute on these blocks. Each entry must fit one.
pub fn add_attributes(source: &str, blocks: &[Blocks]) -> Result<String> {
    let (mut watched, mut unused, mut rest) = (String::new(), blocks.to_vec(), source);
    for line in source.split_inclusive('\n') {
        let name = implemented_type(line.trim_end());
        let is_header = name.is_some() || line.starts_with("pub trait ");
        let fits = |which: &str| match which.contains(' ') {
            true => is_header && line.char_indices().any(|(at, _)| rest[at..].starts_with(which)),
            false => name == Some(which),
        };
        if let Some(entry) = blocks.iter().find(|(which, _)| fits(which)) {
            watched.extend((!entry.1.is_empty()).then(|| attribute(entry.1)));
            unused.retain(|other| other != entry);
        }
        watched += line;
        rest = &rest[line.len()..];
    }
    ensure!(unused.is_empty(), "there is no block for {unused:?}");
    Ok(watched)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blocks_of_the_type_are_watched() {
        let add = |line| add_attributes(line, &[("Set", "valid")]).ok();
        for line in ["impl Set {", "impl<F: Fn() -> Vec<u8>> Set<F>", "impl<T> Extend<T> for Set<T> {"] {
            assert_eq!(add(line), Some(attribute("valid") + line));
        }
        for line in ["impl Sets {", "impl<T> From<Set<T>> for Bag<T> {", "impl<'a> Tr for &'a Set {", "implied Set"] {
            assert_eq!(add(line), None);
        }
    }

    #[test]
    fn the_first_entry_that_fits_counts() {
        let watched = add_attributes("impl Set {}\nimpl<T> Set<T> {}", &[("impl Set", "shape"), ("Set", "valid")]);
        let (shape, valid) = (attribute("shape"), attribute("valid"));
        assert_eq!(watched.unwrap(), format!("{shape}impl Set {{}}\n{valid}impl<T> Set<T> {{}}"));
    }
}
