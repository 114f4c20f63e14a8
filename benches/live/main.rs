//! Checks of live structures against hand-written ones with the same guarantee.

mod arena;
mod boxed;
mod raw;
mod shared;

use sid_benches::measure::{duration, is_selected, race, table};
use sid_benches::shapes::Shape;
use std::hint::black_box;
use std::time::Duration;

/// A kind of structure whose nodes have `K` links. Both checks give the number of nodes used.
trait Structure<const K: usize> {
    const NAME: &str;
    /// Whether its types can hold any links at all, such as two to one node.
    const CAN_SHARE: bool = true;

    fn shape(cells: u32) -> Shape<K>;
    fn build(shape: &Shape<K>) -> Self;
    fn generated(&self) -> Option<usize>;
    fn by_hand(&self) -> Option<usize>;
}

/// Shows that both checks reject the same damaged structures, and that there are some.
fn compare_on_mutants<S: Structure<K>, const K: usize>() {
    let (shape, mut rejected) = (S::shape(21), 0);
    let only_cuts = |mutant: &Shape<K>| {
        mutant.0.iter().flatten().zip(shape.0.iter().flatten()).all(|(&new, &old)| new == old || new == 0)
    };
    for mutant in shape.mutants().filter(|mutant| S::CAN_SHARE || only_cuts(mutant)) {
        let structure = S::build(&mutant);
        assert_eq!(structure.generated(), structure.by_hand(), "{}: {mutant:?}", S::NAME);
        rejected += usize::from(structure.by_hand() != Some(shape.0.len()));
    }
    assert!(rejected > 0);
}

fn row<S: Structure<K>, const K: usize>() {
    if !is_selected(S::NAME) {
        return;
    }
    compare_on_mutants::<S, K>();
    let columns = [1_000, 1_000_000].map(|cells| {
        let shape = S::shape(cells);
        let (structure, expected) = (S::build(&shape), Some(shape.0.len()));
        let [mut generated, mut by_hand] = [S::generated, S::by_hand].map(|check: fn(&S) -> _| {
            let structure = &structure;
            move || assert_eq!(black_box(check)(structure), expected)
        });
        let [generated, by_hand] = race(Duration::from_secs(1), [&mut generated, &mut by_hand]);
        // Dropping a long list would recurse, and would scatter the nodes of later structures.
        std::mem::forget(structure);
        format!("{} | {} | {:.2}", duration(generated), duration(by_hand), generated / by_hand)
    });
    println!("| {} | {} |", S::NAME, columns.join(" | "));
}

fn main() {
    table("Structure | 1,000 nodes | By hand | Ratio | 1,000,000 nodes | By hand | Ratio");
    row::<boxed::List, 1>();
    row::<boxed::Tree, 2>();
    row::<shared::List, 2>();
    row::<shared::Tree, 2>();
    row::<&raw::List, 1>();
    row::<raw::Queue, 2>();
    row::<&raw::Tree, 3>();
    row::<arena::List, 2>();
    row::<arena::Tree, 2>();
}
