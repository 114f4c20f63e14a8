//! Structures for the tests and benchmarks of `explore!`, with faults that can be switched on.

mod arena_tree;
mod avl;
mod blocks;
pub mod btree;
mod cases;
pub mod cloning;
pub mod graph;
pub mod lru;
mod models;
mod raw_tree;
pub mod red_black;
mod report;
mod search_tree;
mod shared_tree;

pub use arena_tree::ArenaTree;
pub use avl::Avl;
pub use btree::BTree;
pub use cases::Case;
pub use graph::Graph;
pub use lru::Lru;
pub use models::{GraphModel, LruModel};
pub use raw_tree::RawTree;
pub use red_black::RedBlack;
pub use report::Report;
pub use search_tree::SearchTree;
pub use shared_tree::SharedTree;
/// For printed programs, which are built against this crate alone.
pub use sid;
