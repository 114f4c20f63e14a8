//! Typed predicates against the walks that an engineer would write, in whichever profile it is built.

mod arena;
mod blueprint;
mod boxed;
mod btree;
mod raw;
mod shared;

use blueprint::Blueprint;
use sid_benches::allocator::{Counting, usage};
use sid_benches::measure::{duration, is_selected, race, table};
use std::hint::black_box;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The largest is left out of unoptimised runs.
const SIZES: &[u32] = if cfg!(debug_assertions) { &[10, 1_000] } else { &[10, 1_000, 1_000_000] };

trait Structure {
    const NAME: &str;
    /// Whether its types can hold any links at all, such as two to one node.
    const CAN_SHARE: bool = true;

    fn blueprint(nodes: u32) -> Blueprint;
    fn build(blueprint: &Blueprint) -> Self;
    fn generated(&self) -> bool;
    fn by_hand(&self) -> bool;
}

/// Shows that both checks reject the same damaged structures, and that there are some.
fn compare_on_mutants<S: Structure>() {
    let mut rejected = 0;
    for mutant in S::blueprint(14).mutants(S::CAN_SHARE) {
        let structure = S::build(&mutant);
        assert_eq!(structure.generated(), structure.by_hand(), "{}: {mutant:?}", S::NAME);
        rejected += usize::from(!structure.by_hand());
    }
    assert!(rejected > 0, "{}", S::NAME);
}

fn row<S: Structure>() {
    if !is_selected(S::NAME) {
        return;
    }
    compare_on_mutants::<S>();
    let (mut columns, mut memory) = (Vec::new(), Vec::new());
    for &nodes in SIZES {
        let structure = S::build(&S::blueprint(nodes));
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
    println!("| {} | {} | {} |", S::NAME, columns.join(" | "), memory.join(", "));
}

fn main() {
    let sizes: Vec<String> = SIZES.iter().map(|nodes| format!("{nodes} nodes")).collect();
    table(&format!("Structure | {} | Bytes allocated", sizes.join(" | ")));
    row::<raw::List>();
    row::<raw::Tree>();
    row::<arena::Tree>();
    row::<arena::List>();
    row::<boxed::List>();
    row::<boxed::Avl>();
    row::<raw::RedBlack>();
    row::<btree::BTree>();
    row::<shared::Tree>();
}
