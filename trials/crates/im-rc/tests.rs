use super::{Full, Vector};
use std::panic::{AssertUnwindSafe, catch_unwind};
use trial::{explored, rejected};

/// An item, a leaf, more than the two buffers at an end hold, and a branch.
const COUNTS: [usize; 4] = [1, 64, 200, 4096];
/// Indices, modulo the length.
const PLACES: [usize; 5] = [1, 100, 4000, 4097, 999_983];

fn items(count: usize) -> Vector<u8> {
    std::iter::repeat(0).take(count).collect()
}

/// Explores `push_back` and `remove`, and some more.
macro_rules! explore {
    ($vector:ident; $($more:tt)*) => {
        || sid::explore! {
            let mut $vector = Vector::<u8>::new();
            invariant $vector.valid();
            step for _ in 0..pick!(COUNTS) { $vector.push_back(0) }
            step if $vector.len() > 0 { $vector.remove(pick!(PLACES) % $vector.len()); }
            $($more)*
        }
    };
}

#[test]
fn all() {
    let explore = explore! { vector;
        step for _ in 0..pick!(COUNTS) { vector.push_front(0) }
        step for _ in 0..pick!(COUNTS) { vector.pop_back(); }
        step for _ in 0..pick!(COUNTS) { vector.pop_front(); }
        step vector.append(items(pick!(COUNTS)));
        step vector = items(pick!(COUNTS)) + vector.clone();
        step if vector.len() < 300_000 { vector.append(vector.clone()) }
        step vector.truncate(pick!(PLACES) % (vector.len() + 1));
        step vector = vector.split_off(pick!(PLACES) % (vector.len() + 1));
        step vector.insert(pick!(PLACES) % (vector.len() + 1), 0);
        step if vector.len() > 0 { vector.set(pick!(PLACES) % vector.len(), 0); }
        step vector.clear();
    };
    explored("all", explore);
}

#[test]
fn only_push_back_and_remove() {
    explored("push", explore!(vector;));
}

/// A table that lacks a child is a fault that a user sees.
#[test]
fn lookups_go_wrong() {
    let mut vector = (0..4096).collect::<Vector<usize>>() + Vector::unit(4096);
    vector.remove(1);
    vector.extend(4097..4297);
    rejected(vector.valid(), "table");
    let lookups: Vec<_> =
        (1..vector.len()).map(|i| catch_unwind(AssertUnwindSafe(|| vector[i] == i + 1)).ok()).collect();
    assert!(lookups.contains(&Some(false)) && lookups.contains(&None));
}

#[test]
fn only_append() {
    explored("append", || {
        sid::explore! {
            #![limit(steps = 3_000)]
            let mut vector = Vector::<u8>::new();
            invariant vector.valid();
            step vector.append(items(pick!(COUNTS)));
            step if vector.len() < 300_000 { vector.append(vector.clone()) }
        }
    });
}

/// Makes a call, and compares the verdict with that of the crate's own checker. It starts again after a fault.
fn judge<T>(vector: &mut Vector<u8>, call: impl FnOnce(&mut Vector<u8>) -> T) {
    if catch_unwind(AssertUnwindSafe(|| call(vector))).is_ok() {
        let is_healthy = catch_unwind(AssertUnwindSafe(|| vector.assert_invariants())).is_ok();
        assert_eq!(vector.valid().is_ok(), is_healthy);
        if is_healthy {
            return;
        }
    }
    *vector = Vector::new();
}

#[test]
fn judged() {
    explored("judged", || {
        sid::explore! {
            #![limit(steps = 10_000)]
            let mut vector = Vector::<u8>::new();
            invariant vector.valid();
            step judge(&mut vector, |v| (0..pick!(COUNTS)).for_each(|_| v.push_back(0)));
            step judge(&mut vector, |v| (0..pick!(COUNTS)).for_each(|_| v.push_front(0)));
            step judge(&mut vector, |v| (0..pick!(COUNTS)).filter_map(|_| v.pop_back()).count());
            step judge(&mut vector, |v| (0..pick!(COUNTS)).filter_map(|_| v.pop_front()).count());
            step judge(&mut vector, |v| v.append(items(pick!(COUNTS))));
            step judge(&mut vector, |v| *v = items(pick!(COUNTS)) + v.clone());
            step if vector.len() < 300_000 { judge(&mut vector, |v| v.append(v.clone())) }
            step judge(&mut vector, |v| v.truncate(pick!(PLACES) % (v.len() + 1)));
            step judge(&mut vector, |v| *v = v.split_off(pick!(PLACES) % (v.len() + 1)));
            step judge(&mut vector, |v| v.insert(pick!(PLACES) % (v.len() + 1), 0));
            step if !vector.is_empty() { judge(&mut vector, |v| v.remove(pick!(PLACES) % v.len())) }
            step if !vector.is_empty() { judge(&mut vector, |v| v.set(pick!(PLACES) % v.len(), 0)) }
            step vector.clear();
        }
    });
}

/// There are 2³⁰ ways to a leaf, which is more than the budget of a check.
#[test]
fn a_vector_of_many_clones() {
    let mut vector = items(4096);
    for _ in 0..24 {
        vector.append(vector.clone());
    }
    assert_eq!(vector.len(), 1 << 36);
    sid::assert_heap!(vector.valid());
}

#[test]
fn damage() {
    let damaged = |change: fn(&mut super::Rrb<u8>)| {
        let mut vector = items(5000);
        if let Full(_, tree) = &mut vector.vector {
            change(tree);
        }
        vector.valid()
    };
    rejected(damaged(|tree| tree.length += 1), "tree.length");
    rejected(damaged(|tree| tree.middle_level += 1), "level");
    rejected(damaged(|tree| tree.middle_level -= 1), "level");
}
