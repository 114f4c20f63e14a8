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
use std::{env, hint::black_box, process::Command, time::Duration};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The large ones are left out of unoptimised runs.
const SIZES: &[u32] = if cfg!(debug_assertions) { &[10, 1_000] } else { &[10, 1_000, 100_000, 1_000_000] };

/// The variable that names the row which a process is to measure.
const ROW: &str = "SID_ROW";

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

/// Each row has a process of its own, since the memory that one has freed would scatter the nodes of the next.
fn rows<S: Structure>() {
    for (layout, title) in [(Layout::InOrder, "in order"), (Layout::Shuffled, "shuffled")] {
        let name = format!("{} | {title}", S::NAME);
        match env::var(ROW) {
            Ok(wanted) if wanted == name => row::<S>(layout, &name),
            Err(_) if is_selected(&name) => {
                compare_on_mutants::<S>();
                assert!(Command::new(env::current_exe().unwrap()).env(ROW, name).status().unwrap().success());
            }
            _ => {}
        }
    }
}

fn row<S: Structure>(layout: Layout, name: &str) {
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
    println!("| {name} | {} | {} |", columns.join(" | "), memory.join(", "));
}

fn main() {
    let sizes: Vec<String> = SIZES.iter().map(|nodes| format!("{nodes} nodes")).collect();
    if env::var(ROW).is_err() {
        table(&format!("Structure | Layout | {} | Bytes allocated", sizes.join(" | ")));
    }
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
