//! The memory of `explore!` and of a cloning search, on the search trees over eleven keys: nearly a million. It is
//! apart from the timing, since counting would slow the search that allocates more.

use sid_benches::allocator::{Counting, usage};
use sid_benches::measure::table;
use sid_tests::explore::SearchTree;
use sid_tests::explore::cloning::{Outcome, search};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() {
    let mut states = 0;
    let generated = usage(|| {
        let found = sid::explore! {
            #![limit(steps = 24_000_000)]
            let mut tree = SearchTree::<u8>::default();
            invariant tree.valid();
            step tree.insert(pick!(0..11));
        };
        assert!(found.is_complete());
        states = found.states();
    });
    let by_hand = usage(|| {
        let insert = |tree: &mut SearchTree<u8>, key| {
            tree.insert(key);
            tree.valid().is_ok()
        };
        assert_eq!(search(SearchTree::default(), usize::MAX, |_| 0..11, insert), Outcome::Complete(states));
    });
    table("Search | States | Peak bytes | Bytes a state");
    for (name, usage) in [("`explore!`", generated), ("by hand", by_hand)] {
        println!("| {name} | {states} | {} | {:.1} |", usage.peak, usage.peak as f64 / states as f64);
    }
}
