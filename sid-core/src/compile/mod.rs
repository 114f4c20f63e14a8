//! From a parsed invocation to a checked specification. The macro and `sid check` share all of it.

mod assertion;
mod blame;
pub mod elaborate;
pub mod lint;
pub mod states;
