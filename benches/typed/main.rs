//! Typed predicates against the walks that an engineer would write, in whichever profile it is built.

mod arena;
mod blueprint;
mod boxed;
mod btree;
mod raw;
mod shared;

use blueprint::{Blueprint, Layout};
use sid_benches::allocator::{Counting, usage};
use sid_benches::measure::{duration, is_selected, race, table};
use std::hint::black_box;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The large ones are left out of unoptimised runs.
const SIZES: &[u32] = if cfg!(debug_assertions) { &[10, 1_000] } else { &[10, 1_000, 100_000, 1_000_000] };

trait Structure {
    const NAME: &str;
    /// Whether its types can hold any links at all, such as two to one node.
    const CAN_SHARE: bool = true;
    const BLUEPRINT: fn(u32, Layout) -> Blueprint;

    fn build(blueprint: &Blueprint) -> Self;
    fn generated(&self) -> bool;
    fn by_hand(&self) -> bool;
}

/// Shows that both checks reject the same damaged structures, and that there are some.
fn compare_on_mutants<S: Structure>() {
    let mut rejected = 0;
    for mutant in S::BLUEPRINT(14, Layout::Shuffled).mutants(S::CAN_SHARE) {
        let structure = S::build(&mutant);
        assert_eq!(structure.generated(), structure.by_hand(), "{}: {mutant:?}", S::NAME);
        rejected += usize::from(!structure.by_hand());
    }
    assert!(rejected > 0, "{}", S::NAME);
}

fn rows<S: Structure>() {
    if is_selected(S::NAME) {
        compare_on_mutants::<S>();
        row::<S>(Layout::InOrder, "in order");
        row::<S>(Layout::Shuffled, "shuffled");
    }
}

fn row<S: Structure>(layout: Layout, title: &str) {
    let (mut columns, mut memory) = (Vec::new(), Vec::new());
    for &nodes in SIZES {
        let structure = S::build(&S::BLUEPRINT(nodes, layout));
        let [mut generated, mut by_hand] = [S::generated, S::by_hand].map(|check: fn(&S) -> bool| {
            let structure = &structure;
            move || assert!(black_box(check)(structure))
        });
        memory.push(usage(generated).peak.to_string());
        let [generated, by_hand] = race(Duration::from_secs(1), [&mut generated, &mut by_hand]);
        columns.push(format!("{:.2} ({})", generated / by_hand, duration(generated)));
        // Dropping a long list would recurse.
        std::mem::forget(structure);
    }
    println!("| {} | {title} | {} | {} |", S::NAME, columns.join(" | "), memory.join(", "));
}

fn main() {
    let sizes: Vec<String> = SIZES.iter().map(|nodes| format!("{nodes} nodes")).collect();
    table(&format!("Structure | Layout | {} | Bytes allocated", sizes.join(" | ")));
    rows::<raw::List>();
    rows::<raw::Tree>();
    rows::<arena::Tree>();
    rows::<arena::List>();
    rows::<boxed::List>();
    rows::<boxed::Avl>();
    rows::<raw::RedBlack>();
    rows::<btree::BTree>();
    rows::<shared::Tree>();
    rows::<arena::MarkedTree>();
    rows::<raw::MarkedTree>();
}
