//! Making a system fit a target format: legal names, and only the features that it has.

use sid_runtime::internal::support::{Numbering, disambiguate};
use sid_runtime::{Comparison, Name, SymbolicHeap};

/// The words that cannot name a Rust item or variable, in any edition.
pub const RUST_KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "self", "Self", "static", "struct", "super", "trait",
    "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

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
            is_free = taken.insert(text.clone()).1;
        }
        names[at].text = text;
    }
}

/// Replaces each payload by an existential.
pub fn name_payloads(heap: &mut SymbolicHeap) {
    for field in heap.cells.iter_mut().flat_map(|cell| &mut cell.fields).filter(|field| field.is_none()) {
        *field = Some(heap.variables.len());
        heap.variables.push("data".into());
    }
}

/// Mentions each unused existential in `u = u`, for formats that have no quantifier.
pub fn mention_existentials(heap: &mut SymbolicHeap) {
    let mut used = vec![false; heap.variables.len()];
    crate::rewrite::occurrences(heap).for_each(|variable| used[variable] = true);
    let unused = (heap.arity + 1..used.len()).filter(|&variable| !used[variable]);
    heap.pure.extend(unused.map(|variable| Comparison::new(variable, variable, true, heap.span)));
}

/// Drops record types, and keeps them apart by their number of fields instead: where two have the
/// same number, one repeats its first field.
pub fn erase_records(heaps: &mut [&mut SymbolicHeap]) {
    let mut cells: Vec<_> = heaps.iter_mut().flat_map(|heap| &mut heap.cells).collect();
    let (mut layouts, mut counts, mut chosen) = (Numbering::default(), Numbering::default(), Vec::new());
    cells.iter().filter(|cell| cell.record.is_none()).for_each(|cell| _ = counts.insert(cell.fields.len()));
    for cell in &mut cells {
        let Some(record) = cell.record.take() else { continue };
        let (layout, new) = layouts.insert(record.kind);
        if new {
            chosen.extend((cell.fields.len().max(1)..).find(|&count| counts.insert(count).1));
        }
        cell.fields.resize(chosen[layout], cell.fields.first().copied().unwrap_or(Some(0)));
    }
}
