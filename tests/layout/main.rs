//! Imports run one way: no folder and no top-level module of a published crate lies on a circle, and
//! no file of the typed back end.

mod imports;

use imports::{Crate, Route};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// A shortest way along `imports` from `start` back to it.
fn way_back<'a>(imports: &'a BTreeMap<Route, BTreeSet<Route>>, start: &'a Route) -> Option<Vec<&'a Route>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in imports.get(way[way.len() - 1]).into_iter().flatten().filter(|&next| seen.insert(next)) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            ways.push_back(longer);
        }
    }
    None
}

/// The files within one folder may use each other freely.
fn circles(sources: &Crate) -> Vec<String> {
    let imports = sources.imports();
    let starts = imports.keys().filter(|module| module.len() == 1 || sources.is_folder(module));
    let shown = |way: Vec<&Route>| way.iter().map(|module| module.join("::")).collect::<Vec<_>>().join(" -> ");
    starts.filter_map(|start| way_back(&imports, start)).map(shown).collect()
}

#[test]
fn the_published_crates_have_no_circles() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut found = Vec::new();
    for package in [".", "sid-runtime", "sid-core", "sid-macros", "sid-tool"] {
        let sources = Crate::read(&repository.join(package).join("src"));
        assert!(package == "." || !sources.imports().is_empty(), "no imports were found in {package}");
        found.extend(circles(&sources).into_iter().map(|circle| format!("{package}: {circle}")));
    }
    assert!(found.is_empty(), "{found:#?}");
}

/// The files in the folder `typed` that lie on a circle.
fn typed_files_on_circles(sources: &Crate) -> Vec<String> {
    let mut imports = sources.imports_of_files();
    imports.retain(|file, _| file.first().is_some_and(|folder| folder == "typed"));
    assert!(!imports.is_empty());
    imports.keys().filter(|file| way_back(&imports, file).is_some()).map(|file| file.join("::")).collect()
}

#[test]
fn the_files_of_the_typed_back_end_have_no_circles() {
    for package in ["sid-macros", "sid-runtime"] {
        let sources = Crate::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src"));
        assert_eq!(typed_files_on_circles(&sources), [""; 0], "{package}");
    }
    let mut sources = Crate::default();
    sources.add_module(vec!["typed".into()], "struct Context;");
    sources.add_module(vec!["typed".into(), "file".into()], "use super::Context;");
    assert_eq!(typed_files_on_circles(&sources), ["typed", "typed::file"]);
}

fn circles_in(files: &[(&str, &str)]) -> Vec<String> {
    let mut sources = Crate::default();
    for (module, source) in files {
        sources.add_module(module.split_terminator('/').map(Into::into).collect(), source);
    }
    circles(&sources)
}

#[test]
fn circles_are_found_however_they_are_written() {
    let uses_b = ("a", "use crate::b::B;");
    for back in [
        "use crate::{c::C, a::{self, A}};",
        "fn f() { println!(\"{}\", super::a::A); }",
        "use crate::Renamed;",
        "mod inner { use super::super::a::*; }",
    ] {
        let found = circles_in(&[("", "pub use a::A as Renamed;"), uses_b, ("b", back), ("c", "")]);
        assert_eq!(found, ["a -> b -> a", "b -> a -> b"], "{back}");
    }
    assert_eq!(circles_in(&[uses_b, ("b", "use crate::c::C;"), ("c", "use crate::a::A;")])[0], "a -> b -> c -> a");
    let nested =
        [("a", ""), ("a/file", "use super::folder::F;"), ("a/folder", ""), ("a/folder/x", "use crate::a::file::G;")];
    assert_eq!(circles_in(&nested), ["a::folder -> a::file -> a::folder"]);
    let harmless = "/// [`crate::a`]\npub(crate) fn f() { quote!(crate::a::A); }";
    assert!(circles_in(&[uses_b, ("b", harmless)]).is_empty());
}
