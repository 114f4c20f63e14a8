//! What the tests share. Most of it is references that the library is tested against. They are plain and slow, and
//! share no code with it: only [`bridge`] and [`question`] name its types.

pub mod bridge;
pub mod brute_force;
pub mod corpus;
#[cfg(feature = "explore")]
pub mod explore;
pub mod facts;
pub mod heaps;
#[cfg(all(doctest, feature = "explore"))]
mod manual;
pub mod names;
pub mod question;
pub mod random;
pub mod rules;
pub mod saturate;
pub mod unfold;
pub mod walks;
