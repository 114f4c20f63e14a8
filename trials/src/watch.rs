//! Puts `#[sid::invariant]` on the `impl` blocks of a type, and moves no line.

const ATTRIBUTE: &str = "#[cfg_attr(test, sid::invariant(valid))] ";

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

/// `source` with the attribute on each block for `name`, or `None` if there is none.
pub fn add_attributes(source: &str, name: &str) -> Option<String> {
    let mut watched = String::new();
    for line in source.split_inclusive('\n') {
        if implemented_type(line.trim_end()) == Some(name) {
            watched += ATTRIBUTE;
        }
        watched += line;
    }
    (watched.len() > source.len()).then_some(watched)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blocks_of_the_type_are_watched() {
        for line in ["impl Set {", "impl<F: Fn() -> Vec<u8>> Set<F>", "impl<T> Extend<T> for Set<T> {"] {
            assert_eq!(add_attributes(line, "Set"), Some(format!("{ATTRIBUTE}{line}")));
        }
        for line in ["impl Sets {", "impl<T> From<Set<T>> for Bag<T> {", "impl<'a> Tr for &'a Set {", "implied Set"] {
            assert_eq!(add_attributes(line, "Set"), None);
        }
    }
}
