//! A bound on how deeply a block nests, checked before `syn`, which recurses, gets to see it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The most that the tokens which may be open at one point can weigh.
const MOST_WEIGHT: usize = 800;
/// What an open bracket weighs. Other tokens weigh 1.
const BRACKET: usize = 12;
/// What a `<` weighs until its `>`.
const ANGLE: usize = 5;

/// An open group.
struct Level {
    tokens: proc_macro2::token_stream::IntoIter,
    /// The weight of all around it.
    outside: usize,
    /// That of its tokens since the last separator.
    run: usize,
    /// The atoms of the rule before those, which weigh 1 each.
    atoms: usize,
    /// The angle brackets and closure bars since the last `;`, which a comma does not close.
    angles: usize,
    bars: usize,
    /// Whether it holds rules, which are read in a loop.
    has_rules: bool,
    /// Whether the latest token was a group, as that at the end of an atom mostly is.
    follows_group: bool,
}

impl Level {
    fn new(tokens: TokenStream, outside: usize, has_rules: bool) -> Level {
        Level {
            tokens: tokens.into_iter(),
            outside,
            run: 0,
            atoms: 0,
            angles: 0,
            bars: 0,
            has_rules,
            follows_group: false,
        }
    }
}

pub fn limit(block: &TokenStream) -> syn::Result<()> {
    let mut levels = vec![Level::new(block.clone(), 0, false)];
    while let Some((level, outer)) = levels.split_last_mut() {
        let Some(token) = level.tokens.next() else {
            levels.pop();
            continue;
        };
        level.run += 1;
        let follows_group = std::mem::replace(&mut level.follows_group, matches!(token, TokenTree::Group(_)));
        if let TokenTree::Punct(punct) = &token {
            match punct.as_char() {
                ';' => (level.run, level.atoms, level.angles, level.bars) = (0, 0, 0, 0),
                ',' => level.run = 0,
                '|' if level.has_rules => (level.run, level.atoms, level.bars) = (0, 0, level.bars + 1),
                '*' if level.has_rules && follows_group => (level.run, level.atoms) = (0, level.atoms + 1),
                '|' => level.bars += 1,
                '<' => level.angles += 1,
                '>' => level.angles = level.angles.saturating_sub(1),
                _ => {}
            }
        }
        let weight = level.outside + level.run + level.atoms + ANGLE * level.angles + level.bars;
        if weight > MOST_WEIGHT {
            let message = "this is too long or too deeply nested for `sid!`\nhelp: move a part of it into a function or a predicate";
            return Err(syn::Error::new(token.span(), message));
        }
        if let TokenTree::Group(group) = token {
            let has_rules = outer.is_empty() && group.delimiter() == Delimiter::Brace;
            levels.push(Level::new(group.stream(), weight + BRACKET, has_rules));
        }
    }
    Ok(())
}

#[test]
fn many_atoms_and_rules_are_no_nesting() {
    let fits = |rules: String| limit(&format!("impl T {{ fn p() <= {rules}; }}").parse().unwrap()).is_ok();
    assert!(fits(["self.root -> Node { next } * list(next)"; 300].join(" * ")));
    assert!(fits(["x -> Node::Fork(key, l, r) * p(l) * p(r) : { *key < 7 }"; 600].join(" | ")));
    assert!(!fits(format!("for x in {} {{ emp }}", ["(a)"; 1000].join(" * "))));
    assert!(!fits(format!("emp : {{ {}true }}", "!".repeat(1000))));
    assert!(!fits(format!("emp : {{ {}true{} }}", "(".repeat(100), ")".repeat(100))));
}
