//! Predicates whose rule no test on known values can pick, on valid and invalid heaps. The time for
//! an invalid heap includes its explanation. All run with the default budget.

use sid::{Snapshot, Violation};
use sid_benches::measure::{duration, is_selected, race, table};
use sid_benches::shapes::{self, Shape};
use std::time::Duration;

sid::sid! {
    segment(x, y) <= emp : { x = y } | exists u. x -> u * segment(u, y);

    full_tree(x) <= x -> (null, null) | exists l r. x -> (l, r) * full_tree(l) * full_tree(r);

    lasso(x) <= exists u. x -> u * lasso(u) | exists u. x -> u * segment(u, x);

    /// A tree with parent links, seen from any of its nodes.
    composite(x) <= exists up. above(x, up) * below(x, up);

    below(x, up) <= emp : { x = null } | exists l r. x -> (l, r, up, _) * below(l, x) * below(r, x);

    above(x, up) <= emp : { up = null }
                  | exists r top. up -> (x, r, top, _) * above(up, top) * below(r, up)
                  | exists l top. up -> (l, x, top, _) * above(up, top) * below(l, up);

    #[allow(unestablished)]
    anything() <= emp | exists x. x -> (_, _, _, _) * anything();
}

fn with_parents(cells: u32) -> Shape<4> {
    let tree = shapes::tree(cells, false).0;
    let mut linked = Shape(tree.iter().map(|&[left, right]| [left, right, 0, 7]).collect());
    for (children, parent) in tree.into_iter().zip(1..) {
        children.into_iter().filter(|&child| child != 0).for_each(|child| linked.at(child)[2] = parent);
    }
    linked
}

/// A change to the last cell of a heap, or beside it, given that cell's location.
type Edit = fn(&mut Snapshot, u64);

const VALID: (&str, Edit) = ("valid", |_, _| {});
const LEAK: (&str, Edit) = ("leak", |heap, last| heap.insert(last + 1, heap.get(last).unwrap().to_vec()));
const DANGLING: (&str, Edit) = ("dangling link", |heap, last| heap.get_mut(last).unwrap()[0] = last + 9);
const CYCLE: (&str, Edit) = ("cycle", |heap, last| heap.get_mut(last).unwrap().fill(last / 2));
const SHORT: (&str, Edit) = ("a cell too short", |heap, last| heap.insert(last, [0]));

/// One row for each edit. Only the first leaves a model.
fn rows(
    name: &str,
    sizes: [u32; 2],
    build: fn(u32) -> Snapshot,
    check: fn(&Snapshot) -> Result<(), Violation>,
    edits: &[(&str, Edit)],
) {
    for (at, (damage, edit)) in edits.iter().enumerate().filter(|_| is_selected(name)) {
        let [small, mut large] = sizes.map(|cells| {
            let mut heap = build(cells);
            let last = heap.len() as u64;
            edit(&mut heap, last);
            move || match check(&heap) {
                Ok(()) => assert!(at == 0, "{name} accepts: {damage}"),
                Err(violation) => assert!(at > 0 && !violation.is_undecided(), "{violation}"),
            }
        });
        // Rounds of equal length lose equal shares of their time to other programs.
        let repeats = sizes[1] / sizes[0];
        let [small, large] = race(Duration::from_millis(300), [&mut || (0..repeats).for_each(|_| small()), &mut large]);
        let small = small / f64::from(repeats);
        println!("| {name} | {damage} | {} | {} | {:.1} |", duration(small), duration(large), large / small);
    }
}

fn main() {
    const SIZES: [u32; 2] = [100_000, 1_000_000];
    let list = |cells| shapes::list(cells).snapshot();
    let full = |cells| shapes::tree(cells, true).snapshot();
    let parents = |cells| with_parents(cells).snapshot();
    let damages = [VALID, DANGLING, CYCLE, LEAK];
    table("Predicate | Heap | 100,000 cells | 1,000,000 | Growth");
    rows("unguarded segment", SIZES, list, |heap| segment::check(heap, 1, 0), &damages);
    rows("tree with leaf cells", SIZES, full, |heap| full_tree::check(heap, 1), &damages);
    rows("composite tree", SIZES, parents, |heap| composite::check(heap, heap.len() as u64 / 3), &damages);

    table("Predicate | Heap | 1,000 cells | 10,000 | Growth");
    rows("lasso", [1_000, 10_000], lasso_heap, |heap| lasso::check(heap, 1), &[VALID, DANGLING, LEAK]);

    table("Predicate | Heap | 10,000 cells | 100,000 | Growth");
    rows("any cells", [10_000, 100_000], parents, anything::check, &[VALID, SHORT]);
}

fn lasso_heap(cells: u32) -> Snapshot {
    let mut list = shapes::list(cells);
    *list.at(cells) = [cells / 2];
    list.snapshot()
}
