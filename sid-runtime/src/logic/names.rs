//! Making names distinct.

use super::system::Name;
use crate::support::intern::Numbering;
use alloc::{format, string::String, vec, vec::Vec};

/// Numbers repeated names so that all differ. The first of each name keeps it.
pub fn disambiguate(names: &mut [Name]) {
    let mut seen: Numbering<&str> = Numbering::default();
    if names.iter().all(|name| seen.insert(&name.text).1) {
        return;
    }
    let mut used: Numbering<String> = Numbering::default();
    let repeats: Vec<(usize, bool)> = names.iter().map(|name| used.insert(name.text.clone())).collect();
    let mut counters = vec![0_usize; used.keys().len()];
    for (name, (stem, _)) in names.iter_mut().zip(repeats).filter(|(_, (_, new))| !new) {
        let separator = if name.text.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
        loop {
            counters[stem] += 1;
            let candidate = format!("{}{separator}{}", name.text, counters[stem]);
            if used.insert(candidate.clone()).1 {
                name.text = candidate;
                break;
            }
        }
    }
}
