//! What a user of the macro sees, on specifications and heaps that are written out by hand.

mod budgets;
mod declarations;
mod formulas;
mod items;
mod keys;
mod live;
mod pitfalls;
mod scale;
mod shapes;
mod violations;

/// The heap with these cells.
fn heap<const N: usize>(cells: &[(u64, [u64; N])]) -> sid::Snapshot {
    cells.iter().copied().collect()
}
