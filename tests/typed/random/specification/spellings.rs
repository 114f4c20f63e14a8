//! Ways to write a `for` over a node's children.

pub struct Spelling {
    /// What follows `for`, in each of some nested loops.
    pub heads: &'static [&'static str],
    /// The child, in the innermost.
    pub link: &'static str,
    /// The positions that it visits, among so many children.
    pub order: fn(usize) -> Vec<usize>,
}

const fn items(heads: &'static [&'static str], order: fn(usize) -> Vec<usize>) -> Spelling {
    Spelling { heads, link: "$kid", order }
}

fn forward(len: usize) -> Vec<usize> {
    (0..len).collect()
}

/// These repeat no child. Only the first needs a collection that is `IntoIterator`.
pub static ONCE: [Spelling; 7] = [
    items(&["$kid in $kids"], forward),
    items(&["$kid in $kids.iter()"], forward),
    items(&["$kid in $kids.iter().rev()"], |len| (0..len).rev().collect()),
    items(&["(_, $kid) in $kids.iter().enumerate()"], forward),
    items(&["($kid, _) in $kids.iter().zip(0..2)"], |len| forward(len.min(2))),
    items(&["$pair in $kids.chunks(2)", "$kid in $pair"], forward),
    Spelling { heads: &["$i in 0..$kids.len()"], link: "$kids[$i]", order: forward },
];

pub static REPEATING: [Spelling; 6] = [
    items(&["$kid in $kids.iter().chain($kids.last())"], |len| (0..len).chain(len.checked_sub(1)).collect()),
    items(&["$kid in $kids.iter().cycle().take(2)"], |len| (0..len).cycle().take(2).collect()),
    items(&["(_, $kid) in $kids.iter().zip($kids.iter().take(1).cycle())"], |len| vec![0; len]),
    items(&["_ in 0..2", "$kid in $kids.iter()"], |len| forward(len).repeat(2)),
    Spelling {
        heads: &["$i in 0..$kids.len()"],
        link: "$kids[$i / 2]",
        order: |len| (0..len).map(|i| i / 2).collect(),
    },
    Spelling {
        heads: &["$i in 0..$kids.len()", "_ in 0..2"],
        link: "$kids[$i]",
        order: |len| (0..2 * len).map(|i| i / 2).collect(),
    },
];
