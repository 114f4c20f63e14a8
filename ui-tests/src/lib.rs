//! The compiler messages of the macros.
