//! The `sid` binary, run as its users run it.

mod answers;
mod conversions;
mod corpus;
mod dialects;
mod disjunctions;
mod encodings;
mod entailments;
mod faults;
mod limits;
#[cfg(unix)]
mod manual;
mod output;
mod pictures;
mod rust_files;
mod scripts;
mod support;
