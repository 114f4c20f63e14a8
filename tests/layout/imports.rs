//! Which module of a crate names which, read from its sources.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The path of a module or an item from the crate's root.
pub type Route = Vec<String>;

/// A path as it is written, with the lists of a `use` multiplied out.
struct Mention {
    within: Route,
    path: Route,
}

/// The modules of a crate, and the paths in them.
#[derive(Default)]
pub struct Crate {
    modules: BTreeSet<Route>,
    mentions: Vec<Mention>,
    /// What a `use` in a module makes a name stand for.
    aliases: BTreeMap<(Route, String), Route>,
}

/// A path, and the name by which a `use` of it is known.
struct Leaf {
    path: Route,
    alias: String,
}

/// Takes `a::b`, `a::b as c` or `a::{…}` from the front of `tokens`.
fn take_paths(tokens: &mut &[TokenTree], mut path: Route, leaves: &mut Vec<Leaf>) {
    while let [first, rest @ ..] = *tokens {
        *tokens = rest;
        match first {
            TokenTree::Ident(name) if name == "self" && !path.is_empty() => {}
            TokenTree::Ident(name) => path.push(name.to_string()),
            TokenTree::Group(list) if list.delimiter() == Delimiter::Brace => {
                let items: Vec<TokenTree> = list.stream().into_iter().collect();
                for mut item in items.split(|token| is_punct(token, ',')) {
                    take_paths(&mut item, path.clone(), leaves);
                }
                return;
            }
            _ => break,
        }
        match *tokens {
            [first, second, rest @ ..] if is_punct(first, ':') && is_punct(second, ':') => *tokens = rest,
            _ => break,
        }
    }
    let alias = match *tokens {
        [TokenTree::Ident(word), alias, ..] if word == "as" => alias.to_string(),
        _ => path.last().cloned().unwrap_or_default(),
    };
    leaves.push(Leaf { path, alias });
}

fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn child(module: &[String], name: impl ToString) -> Route {
    [module, &[name.to_string()]].concat()
}

impl Crate {
    /// The crate whose sources are in `folder`.
    pub fn read(folder: &Path) -> Crate {
        let mut this = Crate::default();
        this.add_folder(folder, &[]);
        this
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            if path.is_dir() {
                self.add_folder(&path, &child(module, stem));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let is_own = stem == "mod" || module.is_empty() && matches!(stem, "lib" | "main");
                let module = if is_own { module.to_vec() } else { child(module, stem) };
                self.add_module(module, &std::fs::read_to_string(&path).unwrap());
            }
        }
    }

    pub fn add_module(&mut self, module: Route, source: &str) {
        self.scan(&module, source.parse().unwrap());
        self.modules.insert(module);
    }

    fn scan(&mut self, module: &[String], stream: TokenStream) {
        use TokenTree::{Group, Ident};
        let all: Vec<TokenTree> = stream.into_iter().collect();
        let mut tokens = all.as_slice();
        while let [first, rest @ ..] = tokens {
            tokens = match (first, rest) {
                (Ident(word), [Ident(name), Group(body), rest @ ..]) if word == "mod" => {
                    self.add_module(child(module, name), &body.stream().to_string());
                    rest
                }
                // The paths of generated code start somewhere else.
                (Ident(word), [bang, _, rest @ ..]) if word.to_string().contains("quote") && is_punct(bang, '!') => {
                    rest
                }
                // `pub(super)` imports nothing.
                (Ident(word), [Group(_), rest @ ..]) if word == "pub" => rest,
                (dollar, [Ident(_), rest @ ..]) if is_punct(dollar, '$') => rest,
                (Ident(word), [dollar, ..]) if word == "use" && is_punct(dollar, '$') => rest,
                (Ident(word), _) if word == "use" => self.note_paths(module, rest, true),
                (Ident(word), _) if word == "crate" || word == "super" => self.note_paths(module, tokens, false),
                (Group(group), _) => {
                    self.scan(module, group.stream());
                    rest
                }
                _ => rest,
            };
        }
    }

    /// Notes the paths at the front of `tokens`, and gives the tokens after them.
    fn note_paths<'a>(&mut self, module: &[String], mut tokens: &'a [TokenTree], is_use: bool) -> &'a [TokenTree] {
        let mut leaves = Vec::new();
        take_paths(&mut tokens, Vec::new(), &mut leaves);
        for Leaf { path, alias } in leaves {
            // `use name;` would stand for itself.
            if is_use && path.first() != Some(&alias) {
                self.aliases.insert((module.to_vec(), alias), path.clone());
            }
            self.mentions.push(Mention { within: module.to_vec(), path });
        }
        tokens
    }

    /// The module that defines what `path` names `within` a module, however it is re-exported.
    /// `followed` has the re-exports on the way here: one name may stand for a macro and for a crate.
    fn home<'a>(&'a self, within: &[String], path: &[String], followed: &[&'a Route]) -> Route {
        let mut at = within.to_vec();
        for segment in path {
            match segment.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                name if self.modules.contains(&child(&at, name)) => at.push(name.into()),
                name => match self.aliases.get(&(at.clone(), name.into())) {
                    Some(target) if !followed.iter().any(|&other| std::ptr::eq(other, target)) => {
                        at = self.home(&at, target, &[followed, &[target]].concat());
                    }
                    _ => break,
                },
            }
        }
        at
    }

    /// Whether a module has others inside it.
    pub fn is_folder(&self, module: &[String]) -> bool {
        self.modules.iter().any(|other| other.len() > module.len() && other.starts_with(module))
    }

    /// For each file, the others that it imports from. A folder's own file is one of them.
    pub fn imports_of_files(&self) -> BTreeMap<Route, BTreeSet<Route>> {
        let mut imports: BTreeMap<Route, BTreeSet<Route>> = BTreeMap::new();
        for Mention { within, path } in &self.mentions {
            let home = self.home(within, path, &[]);
            imports.entry(within.clone()).or_default().extend((home != *within).then_some(home));
        }
        // It may name its modules without a `use`.
        for module in self.modules.iter().filter(|module| !module.is_empty()) {
            imports.entry(module[..module.len() - 1].to_vec()).or_default().insert(module.clone());
        }
        imports
    }

    /// For each module, the siblings that it, or a module inside it, imports from.
    pub fn imports(&self) -> BTreeMap<Route, BTreeSet<Route>> {
        let mut imports: BTreeMap<Route, BTreeSet<Route>> = BTreeMap::new();
        for Mention { within, path } in &self.mentions {
            let home = self.home(within, path, &[]);
            if let Some(fork) = within.iter().zip(&home).position(|(from, to)| from != to) {
                imports.entry(within[..=fork].to_vec()).or_default().insert(home[..=fork].to_vec());
            }
        }
        imports
    }
}
