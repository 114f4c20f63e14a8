//! The hygiene tests on edition 2021.
#![no_std]

#[path = "../surroundings.rs"]
pub mod surroundings;
