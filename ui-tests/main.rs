//! Every message of the macros, as the compiler shows it. `TRYBUILD=overwrite` updates them.

use std::{fs, path::Path};

/// Paths in `include` start at the manifest, and trybuild writes one of its own.
fn copy_included_files() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/sid-ui-tests/files");
    fs::create_dir_all(&folder)?;
    fs::read_dir("files")?.try_for_each(|entry| {
        let entry = entry?;
        fs::copy(entry.path(), folder.join(entry.file_name())).map(drop)
    })
}

#[test]
fn messages() {
    copy_included_files().unwrap();
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}

#[test]
fn the_readme_quotes_a_case_and_its_message() {
    let (_, rest) = include_str!("../README.md").split_once("```rust,compile_fail\n").unwrap();
    let (source, rest) = rest.split_once("```\n\n```text\n").unwrap();
    assert!(include_str!("cases/readme.rs").starts_with(source));
    assert!(include_str!("cases/readme.stderr").starts_with(rest.split_once("```").unwrap().0));
}
