//! Entailments that the author of a specification would assert without a thought. That these modules
//! build shows that the macro proves each file's within its default limits. The command's tests
//! read the same files, and also refute the lines that start with `// refute`.

mod data_lists;
mod data_shapes;
mod nested;
mod skip;
mod trees;
