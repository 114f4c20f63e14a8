//! The forms that the functions of a plan take.

pub mod explicit;
pub mod native;
