//! A sort that is quick to compile. Every user builds these crates, and each use of the standard
//! sort expands to more code than most of their modules.

use alloc::vec::Vec;

/// Sorts in place without allocating: by insertion if `items` are few, which keeps equal ones in
/// order, and else by heapsort.
pub fn sort_by<T>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    const FEW: usize = 20;
    let count = items.len();
    if count <= FEW {
        for mut at in 1..count {
            while at > 0 && is_less(&items[at], &items[at - 1]) {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    // The first steps build the heap, and the others each move its largest item behind it.
    for step in (0..count + count / 2).rev() {
        let (mut at, end) = (step.saturating_sub(count), step.min(count));
        if step < count {
            items.swap(0, step);
        }
        while 2 * at + 1 < end {
            let child = 2 * at + 1 + usize::from(2 * at + 2 < end && is_less(&items[2 * at + 1], &items[2 * at + 2]));
            if !is_less(&items[at], &items[child]) {
                break;
            }
            items.swap(at, child);
            at = child;
        }
    }
}

/// Sorts `items` and drops repeats.
pub fn make_set<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::lt);
    items.dedup();
}

#[test]
fn agrees_with_the_standard_sort() {
    for count in 0..100_u64 {
        let mut items: Vec<u64> = (0..count).map(|at| crate::support::intern::mix(count, at) % 64).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        sort_by(&mut items, u64::lt);
        assert_eq!(items, expected);
    }
}
