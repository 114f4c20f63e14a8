//! The hygiene tests on edition 2018.
#![no_std]

#[path = "../surroundings.rs"]
pub mod surroundings;
