//! Fills in the names of a specification: plain ones, or those that generated code has for its own use.
//!
//! A sign before a name tells its namespace: `$` a variable, `#` a field, `%` a predicate, `@` a type and `?` a
//! lifetime. `^` stands for the generic arguments and `~` for the parameters, which some specifications lack.

use fastrand::Rng;
use std::collections::HashMap;

const SIGNS: [char; 5] = ['$', '#', '%', '@', '?'];

pub struct Names {
    is_generic: bool,
    /// For each sign, the names that are still free. Where they run out, names stay plain.
    free: HashMap<char, Vec<&'static str>>,
    given: HashMap<String, String>,
}

impl Names {
    pub fn new(rng: &mut Rng) -> Names {
        let is_renamed = rng.bool();
        let mut free = |sign| {
            let fits = |name: &'static str| match name.strip_prefix('\'') {
                Some(lifetime) => (sign == '?').then_some(lifetime),
                None => (sign != '?' && (sign != '$' || !name.starts_with(char::is_uppercase))).then_some(name),
            };
            let mut names = Vec::from_iter(include_str!("names.txt").lines().filter(|_| is_renamed).filter_map(fits));
            rng.shuffle(&mut names);
            (sign, names)
        };
        Names { free: SIGNS.map(&mut free).into(), is_generic: is_renamed || rng.bool(), given: HashMap::new() }
    }

    pub fn fill(&mut self, template: &str) -> String {
        let template = match self.is_generic {
            true => template.replace('^', "<'?a, @T>").replace('~', "<'?a, @T: Clone + Unpin + '?a>"),
            false => template.replace(['^', '~'], "").replace("'?a", "'static").replace("@T", "u8"),
        };
        let (mut text, mut rest) = (String::new(), template.as_str());
        while let Some(start) = rest.find(SIGNS) {
            let len = rest[start + 1..].find(|letter: char| !letter.is_alphanumeric()).expect("no text ends in a name");
            let (word, sign) = (&rest[start..=start + len], char::from(rest.as_bytes()[start]));
            let next = || self.free.get_mut(&sign).and_then(Vec::pop).unwrap_or(&word[1..]).to_owned();
            text += &rest[..start];
            text += if len == 0 { word } else { self.given.entry(word.into()).or_insert_with(next) };
            rest = &rest[start + 1 + len..];
        }
        text + rest
    }
}
