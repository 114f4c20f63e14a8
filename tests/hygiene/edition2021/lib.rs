//! The hygiene tests on edition 2021.
#![no_std]

pub mod surroundings;
