//! The `sid` command.

fn main() {}
