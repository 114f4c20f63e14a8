//! What must not allocate.

use sid_benches::allocator::{Counting, usage};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn the_allocator_counts() {
    let usage = usage(|| drop(std::hint::black_box(vec![0_u8; 100])));
    assert_eq!((usage.allocations, usage.peak), (1, 100));
}

#[test]
fn a_reused_formula_allocates_nothing() {
    let (questions, allocations) = sid_benches::formulas::allocations_when_asked_again();
    assert!(questions > 0);
    assert_eq!(allocations, 0);
}
