//! The hygiene tests on edition 2024.
#![no_std]

pub mod only_in_tests;
pub mod surroundings;
