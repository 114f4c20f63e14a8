//! `explore!` against a search that clones states into a `HashSet`, in whichever profile it is built. Both make the
//! same calls and run the same invariant after each. The time of `explore!` includes its random runs.

use sid_benches::measure::{duration, is_selected, race, table};
use sid_tests::explore::cloning::{Outcome, search};
use sid_tests::explore::{Avl, BTree, RedBlack, SearchTree};
use std::time::Duration;

/// A row of the table, if it is selected.
macro_rules! row {
    ($name:literal, $tree:expr, $keys:literal $(, $limit:literal)?) => {
        is_selected($name).then(|| {
            let (mut found, mut outcome) = (None, None);
            let mut generated = || {
                found = Some(sid::explore! {
                    $(#![limit(steps = $limit)])?
                    let mut tree = $tree;
                    invariant tree.valid();
                    step tree.insert(pick!(0_u8..$keys));
                    step tree.remove(&pick!(0_u8..$keys));
                });
            };
            let mut by_hand = || {
                let calls = |_: &_| [true, false].into_iter().flat_map(|adds| (0_u8..$keys).map(move |key| (adds, key)));
                outcome = Some(search($tree, usize::MAX, calls, |tree, (adds, key)| {
                    let _ = if adds { tree.insert(key) } else { tree.remove(&key) };
                    tree.valid().is_ok()
                }));
            };
            let [generated, by_hand] = race(Duration::from_secs(2), [&mut generated, &mut by_hand]);
            let found = found.unwrap();
            assert!(found.is_complete() && outcome == Some(Outcome::Complete(found.states())), "{found}, {outcome:?}");
            let (states, times) = (found.states(), [generated, by_hand].map(duration).join(" | "));
            let random = found.steps() - 2 * $keys * states as u64;
            format!("| {} | {} | {states} | {random} | {times} | {:.2} |", $name, $keys, generated / by_hand)
        })
    };
}

fn main() {
    // Each `explore!` prints a line, so the table comes last.
    let mut rows = vec![
        row!("search tree", SearchTree::<u8>::default(), 7),
        row!("AVL", Avl::<u8>::default(), 9),
        row!("red-black", RedBlack::<u8>::default(), 6),
        row!("red-black", RedBlack::<u8>::default(), 9),
        row!("B-tree", BTree::<u8>::new(None), 9),
    ];
    if !cfg!(debug_assertions) {
        rows.push(row!("search tree", SearchTree::<u8>::default(), 9, 2_000_000));
        rows.push(row!("red-black", RedBlack::<u8>::default(), 11, 2_000_000));
    }
    table("Structure | Keys | States | Random steps | `explore!` | By hand | Ratio");
    rows.iter().flatten().for_each(|row| println!("{row}"));
}
