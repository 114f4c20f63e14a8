//! The hygiene tests on edition 2024.
#![no_std]

pub mod surroundings;
