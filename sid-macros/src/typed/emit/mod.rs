//! From plans to tokens: ordinary methods in the user's scope, with the user's spans. Nothing is decided here.
//!
//! A predicate that is marked `fn` gets its method and a hidden one for other blocks. Private ones hold its
//! tables, run a pass, show a node, and are the functions of its plan.
//!
//! Method syntax is used only where the receiver has just the type that the method takes. Anywhere else, a trait
//! that the user has implemented for all types would be found first.

mod block;
mod conditions;
mod contents;
mod events;
mod invoke;
mod links;
mod method;
pub mod names;
mod nodes;
mod parts;
mod prefetch;
mod proofs;
mod public;
mod rules;
mod scope;
mod shared;
mod signature;
mod types;
mod walk;

pub use block::emit;
