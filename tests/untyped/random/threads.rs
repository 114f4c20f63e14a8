//! Checkers that run without marks, against the search, on small heaps.
#![allow(unsafe_code, reason = "live nodes with arbitrary links need raw pointers")]

use sid::{Predicate, Snapshot};
use sid_core::{Budget, Coverage, Document, Format, ModelChecker};

sid::sid! {
    #![allow(unestablished)]

    lseg(x, y) <= emp : { x = y } | exists n. x -> (n, _) * lseg(n, y) : { x != y };

    lasso(x, y) <= exists n. lseg(x, y) * y -> (n, _) * lseg(n, y);

    three(x, y) <= exists a b. x -> (a, _) * a -> (b, _) * b -> (y, _);

    headed(x, y) <= exists n. x -> (_, n) * lseg(n, y);

    headed_ring(x, y) <= exists n. x -> (y, n) * lseg(n, x);

    until_flag(x, y) <= x -> (y, null) | exists n flag. x -> (n, flag) * until_flag(n, y) : { flag != null };

    skip(x, y) <= emp : { x = y } | exists a b. x -> (a, b) * lseg(a, b) * skip(b, y) : { x != y };

    zigzag(x, y) <= x -> (y, _) | exists a b. x -> (a, _) * a -> (_, b) * zigzag(b, y) : { a != y };

    apart(x, y) <= lseg(x, null) * lseg(y, null);
}

#[derive(sid::Node)]
struct Pair {
    #[sid(unsafe(link))]
    first: *const Pair,
    #[sid(unsafe(link))]
    second: *const Pair,
}

const CELLS: usize = 3;

/// The size of the whole heap if that is a model, and of a footprint in it and among live nodes.
type Verdicts = [Option<usize>; 3];

fn compare(predicate: Predicate<2>, generated: fn(&Snapshot, [u64; 2], [Option<&Pair>; 2]) -> Verdicts) {
    let rules = if predicate.name() == "lseg" { String::new() } else { lseg::PREDICATE.to_string() };
    let system = Document::read(&format!("{predicate}\n{rules}"), Format::Rust).unwrap().system;
    let search = ModelChecker::new(&system, &system.call(0));
    let (values, mut models) = (CELLS + 1, 0);
    // The stride has no factor in common with the number of values, so no link is stuck at one.
    for code in (0..values.pow(2 * CELLS as u32)).step_by(7) {
        let links = |cell: usize| [0, 1].map(|field| code / values.pow(2 * cell as u32 + field) % values);
        let heap: Snapshot = (0..CELLS).map(|cell| (cell as u64 + 1, links(cell).map(|to| to as u64))).collect();
        let mut nodes = Vec::<Pair>::with_capacity(CELLS);
        let base = nodes.as_ptr();
        let address = |at: usize| at.checked_sub(1).map_or(std::ptr::null(), |cell| base.wrapping_add(cell));
        nodes.extend((0..CELLS).map(|cell| links(cell).map(address)).map(|[first, second]| Pair { first, second }));
        // Heaps come in every numbering, so the first argument need not vary.
        for end in 0..values {
            let arguments = [1, end as u64];
            let [whole, part] = [Coverage::Whole, Coverage::Part].map(|coverage| {
                let checked = search.check(&heap, &arguments, coverage, &mut Budget::unlimited()).unwrap();
                checked.ok().map(|cells| cells.len())
            });
            let roots = [1, end].map(|at| nodes.get(at.wrapping_sub(1)));
            assert_eq!(generated(&heap, arguments, roots), [whole, part, part], "{predicate} {arguments:?} {heap:?}");
            models += usize::from(whole.is_some());
        }
    }
    assert!(models > 0);
}

macro_rules! tests {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            compare($name::PREDICATE, |heap, [x, y], [live_x, live_y]| [
                $name::check(heap, x, y).ok().map(|()| heap.len()),
                $name::footprint(heap, x, y).ok().map(|cells| cells.len()),
                $name::check_live(live_x, live_y).ok(),
            ]);
        }
    )*};
}

tests!(lseg lasso three headed headed_ring until_flag skip zigzag apart);
