//! The hygiene tests on edition 2018.
#![no_std]

pub mod surroundings;
