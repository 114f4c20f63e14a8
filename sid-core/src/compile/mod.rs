//! From a parsed invocation to a checked specification. The macro and `sid check` share all of it.

pub mod assertion;
mod blame;
pub mod elaborate;
pub mod lint;
pub mod states;
