//! `#[invariant(…)]`, from its arguments and an item to methods that check the invariant around their bodies.

mod arguments;
mod body;
mod item;
mod lifetimes;
mod method;
mod shape;
mod visit;

pub use item::compile;
