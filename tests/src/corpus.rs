//! Reading the corpus, which lies outside the repository, in the folder that `SID_CORPUS` names.

use std::path::{Path, PathBuf};

/// The full path of a file of the corpus.
pub fn path(file: &str) -> PathBuf {
    Path::new(env!("SID_CORPUS")).join(file)
}

/// The text of a file of the corpus.
pub fn read(file: &str) -> String {
    let path = path(file);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}; set SID_CORPUS", path.display()))
}

/// The rows of a table of expected answers.
pub fn rows<const COLUMNS: usize>(file: &str) -> Vec<[String; COLUMNS]> {
    let row = |line: &str| line.split('\t').map(String::from).collect::<Vec<_>>().try_into().expect("a full row");
    read(file).lines().skip(1).map(row).collect()
}

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));
