//! Copies a crate's library and tests, and adds a trial's modules to it.

use crate::catalogue::{Trial, Version};
use crate::{borrow, download, manifest, watch};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Writes a file, and keeps its date if it is the same, so that cargo need not build it again.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    path.parent().map(fs::create_dir_all).transpose()?;
    fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

/// The text of some files, by their path within the package.
#[derive(Default)]
struct Files(BTreeMap<PathBuf, String>);

impl Files {
    fn read(&mut self, package: &Path, relative: &Path) -> Result<()> {
        let path = package.join(relative);
        if path.is_dir() {
            for entry in fs::read_dir(path)? {
                self.read(package, &relative.join(entry?.file_name()))?;
            }
        } else {
            let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
            self.0.insert(relative.to_owned(), text);
        }
        Ok(())
    }

    fn text(&mut self, path: &str) -> Result<&mut String> {
        self.0.get_mut(Path::new(path)).with_context(|| format!("the crate has no file {path}"))
    }
}

/// Makes `copy` from the published package at `source`.
pub fn make(trial: &Trial, version: &Version, source: &Path, copy: &Path) -> Result<()> {
    let mut files = Files::default();
    for part in ["Cargo.toml", "src"] {
        files.read(source, Path::new(part))?;
    }
    let manifest = files.text("Cargo.toml")?;
    *manifest = manifest::adapt(manifest, trial, version)?;

    let suite = trial.suite;
    if !suite.test_files.is_empty() {
        files.read(source, Path::new("tests"))?;
    }
    for (file, old, new) in suite.edits {
        let text = files.text(file)?;
        ensure!(text.contains(old), "{file} lacks `{old}`");
        *text = text.replace(old, new);
    }
    for (file, blocks) in suite.watched {
        let text = files.text(file)?;
        *text = watch::add_attributes(text, blocks).with_context(|| format!("cannot put the attribute in {file}"))?;
    }
    if let Some(borrowed) = suite.borrowed.iter().find(|borrowed| borrowed.into == version.number) {
        let later = fs::read_to_string(download::source(trial.name, borrowed.from)?.join(borrowed.file))?;
        *files.text(borrowed.file)? += &borrow::calls_of_tests(&later, borrowed.tests)?;
    }
    for (module, parent) in trial.modules {
        let path = trial.module(module);
        let condition = if module.starts_with("spec") || *module == "shape" { "" } else { "#[cfg(test)] " };
        *files.text(parent)? += &format!("\n{condition}#[path = {path:?}] mod trial_{module};\n");
    }
    // The edition of 2015 needs it. With `pub`, it passes in a crate that forbids the idioms of that edition.
    *files.text("src/lib.rs")? += "\n#[cfg(test)] pub extern crate trial;\n";

    for folder in trial.assets {
        for entry in fs::read_dir(source.join(folder)).with_context(|| format!("the crate has no folder {folder}"))? {
            let entry = entry?;
            write_if_changed(&copy.join(folder).join(entry.file_name()), &fs::read(entry.path())?)?;
        }
    }
    files.0.iter().try_for_each(|(path, text)| write_if_changed(&copy.join(path), text.as_bytes()))
}
