//! From the syntax of a rule to its steps. Each file adds methods to `Lowering`, and calls only those of
//! the files that come before it in this order: `state`, `operands`, `names`, `mistakes`, `conditions`, `atoms`, `rule`.

mod atoms;
mod conditions;
mod mistakes;
mod names;
mod operands;
mod rule;
mod state;

pub use state::Lowering;
