//! Gives the names of a generated script awkward spellings, as far as SMT-LIB's scopes allow.

use crate::tree::Tree;
use fastrand::Rng;
use std::collections::HashMap;

/// Names that need no bars: operators of this logic and of others, and what `sid` calls things.
const SIMPLE: &str = "blk store select abs div mod wand + - * < emp nil null NULL sep.emp pto sep and or not xor ite \
    => = distinct true false x x1 x2 null1 _1 int_0 int_1 value data _cell0 _cell1 query Loc Cell cell.0 Real bvadd is";
/// Names that need them.
const QUOTED: [&str; 17] = [
    "_", "!", "as", "let", "exists", "forall", "match", "par", "assert", "0", "1", "", " ", "a b", ":named", ";(\")",
    "é",
];

struct Renamer {
    rng: Rng,
    /// Few enough that the namespaces and scopes share many.
    pool: Vec<String>,
    spellings: HashMap<String, String>,
}

pub fn rename(script: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut pool: Vec<String> = SIMPLE.split_whitespace().chain(QUOTED).map(String::from).collect();
    rng.shuffle(&mut pool);
    let (script, mut renamer) = (Tree::List(Tree::parse(script)), Renamer { rng, pool, spellings: HashMap::new() });
    for kind in ['S', 'g'] {
        let mut taken = if kind == 'g' { renamer.operators(&script) } else { Vec::new() };
        for name in script.words().into_iter().filter(|word| is_name(word, kind)) {
            renamer.choose(name, &mut taken);
        }
    }
    renamer.binders(&script);
    script.items().iter().map(|command| renamer.spell(command).to_string() + "\n").collect()
}

fn is_name(word: &str, kind: char) -> bool {
    word.strip_prefix(kind).is_some_and(|number| number.parse::<usize>().is_ok())
}

impl Renamer {
    /// The built-in functions in a term. Reserved words and `(_ emp …)` are none, and can be names too.
    fn operators(&self, term: &Tree) -> Vec<String> {
        term.words().into_iter().filter(|word| *word != "emp" && !QUOTED.contains(word)).map(String::from).collect()
    }

    fn choose(&mut self, name: &str, taken: &mut Vec<String>) {
        if !self.spellings.contains_key(name) {
            let spelling =
                self.pool.iter().filter(|spelling| !taken.contains(spelling)).nth(self.rng.usize(..3)).unwrap();
            taken.push(spelling.clone());
            self.spellings.insert(name.into(), spelling.clone());
        }
    }

    /// A bound variable may hide whatever its scope does not use.
    fn binders(&mut self, term: &Tree) {
        if let ("let" | "exists", [_, pairs, body]) | ("define-fun" | "define-fun-rec", [_, _, pairs, _, body]) =
            (term.head(), term.items())
        {
            let mut taken = self.operators(body);
            let functions = body.words().into_iter().filter(|word| !is_name(word, 'S'));
            taken.extend(functions.filter_map(|word| self.spellings.get(word).cloned()));
            pairs.items().iter().for_each(|pair| self.choose(pair.head(), &mut taken));
        }
        if let Tree::List(items) = term {
            items.iter().for_each(|item| self.binders(item));
        }
    }

    fn spell(&mut self, term: &Tree) -> Tree {
        match term {
            Tree::List(items) => Tree::List(items.iter().map(|item| self.spell(item)).collect()),
            Tree::Word(word) => Tree::Word(match self.spellings.get(word) {
                Some(spelling) if QUOTED.contains(&spelling.as_str()) || self.rng.bool() => format!("|{spelling}|"),
                spelling => spelling.unwrap_or(word).clone(),
            }),
        }
    }
}
