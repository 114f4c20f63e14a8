//! Has cargo download a crate, and finds where it unpacked it.

use crate::copy::write_if_changed;
use crate::workspace::{cargo, root};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// The folder of a published version. A package that depends on nothing else is made to ask for it.
pub fn source(name: &str, version: &str) -> Result<PathBuf> {
    let folder = root().join(format!("downloads/{name}-{version}"));
    let manifest = format!(
        "[workspace]\n[package]\nname = 'download'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
        [dependencies]\n{name} = {{ version = '={version}', default-features = false }}\n"
    );
    write_if_changed(&folder.join("Cargo.toml"), manifest.as_bytes())?;
    write_if_changed(&folder.join("lib.rs"), b"")?;

    let mut command = cargo(&folder);
    let output = command.args(["metadata", "--quiet", "--format-version=1"]).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "cargo could not download {name} {version}");
    let metadata: Value = serde_json::from_slice(&output.stdout)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == name && package["version"] == version);
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    let source = manifest.and_then(|manifest| Path::new(manifest).parent());
    source.map(Path::to_owned).with_context(|| format!("cargo does not say where {name} {version} is"))
}
