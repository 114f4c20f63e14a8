//! The forms that the functions of a plan take.

pub mod entry;
pub mod explicit;
pub mod native;
