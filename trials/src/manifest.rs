//! The manifest of a copy: the library and its tests, under a name of its own, with `sid`.

use crate::catalogue::{Trial, Version};
use crate::watch::UNWATCHED;
use crate::workspace::repository;
use anyhow::{Context, Result};
use toml::{Table, Value, toml};

/// Dependencies whose default features are slow to build, with the version and the features that they get.
/// An older `proptest` takes no seed.
const SLIMMED: &[(&str, &str, &[&str])] = &[("proptest", "1.7", &["std"]), ("quickcheck", "0.9", &[])];

fn section<'a>(manifest: &'a mut Table, name: &str) -> Result<&'a mut Table> {
    let section = manifest.entry(name).or_insert_with(|| Table::new().into());
    section.as_table_mut().with_context(|| format!("`{name}` is not a table"))
}

fn local_dependency(package: &str, folder: &str, features: &[&str]) -> Value {
    let path = repository().join(folder).display().to_string();
    let features = features.to_vec();
    Value::Table(toml! { package = package path = path features = features })
}

/// Rewrites the manifest that was published.
pub fn adapt(published: &str, trial: &Trial, version: &Version) -> Result<String> {
    let mut manifest: Table = published.parse()?;
    manifest.retain(|name, _| !["bench", "example", "test", "profile", "badges"].contains(&name));

    // Two versions of a crate cannot share a name in a workspace.
    let package = section(&mut manifest, "package")?;
    package.insert("name".into(), trial.package(version).into());
    // The one build script, that of `im-rc`, refuses any other name, and does nothing on a stable compiler.
    package.retain(|key, _| !["resolver", "readme", "build", "autotests"].contains(&key));
    section(&mut manifest, "lib")?.insert("name".into(), trial.name.replace('-', "_").into());

    // The tests in `tests` link the library as any user does, so the attribute cannot be for `cfg(test)` alone.
    section(&mut manifest, "dependencies")?.insert("sid".into(), local_dependency("sid-logic", "", &["explore"]));

    let dependencies = section(&mut manifest, "dev-dependencies")?;
    dependencies.retain(|name, _| trial.suite.dev_dependencies.contains(&name));
    for (name, number, features) in SLIMMED {
        if let Some(Value::Table(dependency)) = dependencies.get_mut(*name) {
            dependency.insert("version".into(), (*number).into());
            dependency.insert("default-features".into(), false.into());
            dependency.insert("features".into(), features.to_vec().into());
        }
    }
    dependencies.insert("trial".into(), local_dependency("sid-trial-support", "trials/support", &[]));

    let features = section(&mut manifest, "features")?;
    features.insert("fixed".into(), Value::Array(Vec::new()));
    features.insert(UNWATCHED.into(), Value::Array(Vec::new()));
    if version.is_fixed {
        let defaults = features.entry("default").or_insert_with(|| Value::Array(Vec::new()));
        defaults.as_array_mut().context("`default` is not a list")?.push("fixed".into());
    }

    // Old code trips many lints, and they are not ours to mend.
    let lints = toml! {
        [rust]
        warnings = "allow"
        dangerous_implicit_autorefs = "allow"
        invalid_reference_casting = "allow"
    };
    manifest.insert("lints".into(), lints.into());
    Ok(manifest.to_string())
}
