//! `explore!`, from its tokens to the closure and the description that the runtime explores.

mod describe;
mod expand;
mod parse;
mod picks;
mod variables;

pub use expand::compile;
