//! Makes every Rust example in the README and the manual a doc test.
#![cfg(doctest)]

#[doc = include_str!("../README.md")]
mod readme {}

#[doc = include_str!("tutorial.md")]
mod tutorial {}

#[doc = include_str!("cookbook.md")]
mod cookbook {}

#[doc = include_str!("typed.md")]
mod typed {}

#[doc = include_str!("attribute.md")]
mod attribute {}

#[doc = include_str!("explore.md")]
mod explore {}

#[doc = include_str!("syntax.md")]
mod syntax {}

#[doc = include_str!("live-structures.md")]
mod live_structures {}

#[doc = include_str!("verifier.md")]
mod verifier {}

#[doc = include_str!("entailment.md")]
mod entailment {}
