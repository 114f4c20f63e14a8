//! From tokens to a [`System`](sid_runtime::System): the grammar of the macro, and what the file
//! formats share with it.

pub mod body;
pub mod cursor;
pub mod disjunction;
pub mod items;
pub mod keywords;
pub mod lexer;
pub mod lint;
mod literals;
pub mod property;
pub mod resolve;
pub mod tally;
pub mod tree;
