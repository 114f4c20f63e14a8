//! Makes every Rust example in the README and the manual a doc test.

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../docs/cookbook.md")]
mod cookbook {}

#[doc = include_str!("../../docs/typed.md")]
mod typed {}

#[doc = include_str!("../../docs/attribute.md")]
mod attribute {}

#[doc = include_str!("../../docs/explore.md")]
mod explore {}

#[doc = include_str!("../../docs/syntax.md")]
mod syntax {}

#[doc = include_str!("../../docs/live-structures.md")]
mod live_structures {}

#[doc = include_str!("../../docs/verifier.md")]
mod verifier {}

#[doc = include_str!("../../docs/entailment.md")]
mod entailment {}
