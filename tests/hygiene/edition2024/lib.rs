//! The hygiene tests on edition 2024.
#![no_std]

#[path = "../surroundings.rs"]
pub mod surroundings;
