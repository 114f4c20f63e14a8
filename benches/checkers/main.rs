//! Generated checkers against hand-written ones, on `Snapshot` and on a plain arena.
//!
//! Cells lie in the order of the walk, where a checker's own work shows most, or are shuffled.

mod by_hand;

use by_hand::Cells;
use sid::{Fields, Heap};
use sid_benches::allocator::{Counting, usage};
use sid_benches::measure::{duration, is_selected, race, table};
use sid_benches::shapes::{self, Shape};
use std::hint::black_box;
use std::time::Duration;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

sid::sid! {
    list(x) <= emp : { x = null } | exists n. x -> n * list(n);

    doubly_linked_list(x) <= dll(x, null);
    dll(x, before) <= emp : { x = null } | exists n. x -> (n, before) * dll(n, x);

    tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l) * tree(r);

    tree_with_linked_leaves(x) <= exists first. tll(x, first, null);
    tll(x, first, after) <= x -> (null, null, after) : { x = first }
                          | exists l r middle. x -> (l, r, null) * tll(l, first, middle) * tll(r, middle, after);

    skip_list(x) <= emp : { x = null }
                  | exists c b a. x -> (c, b, a) * level1(a, b) * level2(b, c) * skip_list(c);
    level2(x, y) <= emp : { x = y } | exists b a. x -> (null, b, a) * level1(a, b) * level2(b, y) : { x != y };
    level1(x, y) <= emp : { x = y } | exists a. x -> (null, null, a) * level1(a, y) : { x != y };
}

/// Cells that link by index.
struct Pool<const K: usize>(Vec<[u32; K]>);

impl<const K: usize> Pool<K> {
    fn of(shape: &Shape<K>) -> Self {
        Pool(shape.0.iter().map(|links| links.map(|location| location.wrapping_sub(1))).collect())
    }
}

impl<const K: usize> Heap for Pool<K> {
    type Value = u32;
    const NULL: u32 = u32::MAX;

    fn cell(&self, at: u32) -> Option<impl Fields<u32>> {
        self.0.get(at as usize)
    }

    fn locations(&self) -> impl Iterator<Item = u32> {
        0..self.0.len() as u32
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn slot(&self, at: u32) -> Option<usize> {
        Some(at as usize)
    }
}

impl<const K: usize> Cells<K> for Pool<K> {
    const ROOT: u32 = 0;

    #[inline]
    fn links(&self, at: u32) -> Option<(usize, [u32; K])> {
        Some((at as usize, *self.0.get(at as usize)?))
    }
}

/// The generated check and the hand-written one.
type Checks<H> = [fn(&H, <H as Heap>::Value) -> bool; 2];

fn rows<H: Cells<K>, const K: usize>(
    name: &str,
    shape: fn(u32) -> Shape<K>,
    heap: fn(&Shape<K>) -> H,
    checks: Checks<H>,
) {
    if !is_selected(name) {
        return;
    }
    let is_rejected = |mutant: &Shape<K>| {
        let [generated, by_hand] = checks.map(|check| check(&heap(mutant), H::ROOT));
        assert_eq!(generated, by_hand, "{name}: {mutant:?}");
        !by_hand
    };
    // A few mutants are well formed, as when a node of a skip list rises a level.
    let small = shape(37);
    assert!(small.mutants().filter(is_rejected).count() * 100 > small.mutants().count() * 99);
    for cells in [1_000, 1_000_000] {
        let ordered = shape(cells);
        let [([generated, by_hand], peaks), (shuffled, _)] = [&ordered, &ordered.shuffled()].map(|shape| {
            let heap = &heap(shape);
            let mut runs = checks.map(|check| move || assert!(check(black_box(heap), black_box(H::ROOT))));
            let peaks = runs.map(|run| usage(run).peak);
            let [generated, by_hand] = &mut runs;
            (race(Duration::from_millis(if cells > 1_000 { 1_500 } else { 300 }), [generated, by_hand]), peaks)
        });
        let times = format!("{} | {} | {:.2}", duration(generated), duration(by_hand), generated / by_hand);
        println!("| {name} | {cells} | {times} | {:.2} | {} | {} |", shuffled[0] / shuffled[1], peaks[0], peaks[1]);
    }
}

macro_rules! compare {
    ($($name:literal: $check:ident, $shape:expr;)*) => {$(
        rows(concat!($name, " | `Snapshot`"), $shape, Shape::snapshot, compare!($check));
        rows(concat!($name, " | arena"), $shape, Pool::of, compare!($check));
    )*};
    ($check:ident) => {
        [|heap, root| $check::check(heap, root).is_ok(), |heap, root| by_hand::$check(heap, root).is_some()]
    };
}

fn main() {
    table("Structure | Heap | Cells | Generated | By hand | Ratio | Ratio, shuffled | Peak bytes | By hand");
    compare! {
        "list": list, shapes::list;
        "doubly linked list": doubly_linked_list, shapes::doubly_linked_list;
        "tree": tree, |cells| shapes::tree(cells, false);
        "tree with linked leaves": tree_with_linked_leaves, shapes::tree_with_linked_leaves;
        "skip list": skip_list, shapes::skip_list;
    }
}
