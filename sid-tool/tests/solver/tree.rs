//! S-expressions for the tests, apart from the reader that they test.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Word(String),
    List(Vec<Tree>),
}

impl Tree {
    /// The expressions of a text that has no comments, strings or bars.
    pub fn parse(text: &str) -> Vec<Tree> {
        let mut open = vec![Vec::new()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            if token == "(" {
                open.push(Vec::new());
                continue;
            }
            let tree = if token == ")" { Tree::List(open.pop().unwrap()) } else { Tree::Word(token.into()) };
            open.last_mut().unwrap().push(tree);
        }
        open.remove(0)
    }

    pub fn items(&self) -> &[Tree] {
        if let Tree::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// The word itself, or the first of the list; empty if that is a list.
    pub fn head(&self) -> &str {
        if let Some(Tree::Word(word)) = self.items().first() { word } else { "" }
    }

    pub fn words(&self) -> Vec<&str> {
        match self {
            Tree::Word(word) => vec![word],
            Tree::List(items) => items.iter().flat_map(Tree::words).collect(),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Word(word) => out.write_str(word),
            Tree::List(items) => write!(out, "({})", items.iter().map(Tree::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}
