//! All unfoldings up to a size, by substitution.

use crate::rules::{Rule, Rules};

/// For each predicate, its unfoldings that apply at most `most` rules, each with that number,
/// smallest first.
pub fn unfoldings(rules: &Rules, most: usize) -> Vec<Vec<(usize, Rule)>> {
    let mut known: Vec<Vec<(usize, Rule)>> = vec![Vec::new(); rules.0.len()];
    for size in 1..=most {
        let of_size = |bodies: &Vec<Rule>| -> Vec<(usize, Rule)> {
            let mut found = Vec::new();
            for rule in bodies {
                let mut choices = vec![(1, Vec::new())];
                for (callee, _) in &rule.calls {
                    let mut longer = Vec::new();
                    for (used, chosen) in choices {
                        for (more, body) in known[*callee].iter().take_while(|(more, _)| used + more <= size) {
                            longer.push((used + more, [chosen.as_slice(), &[body]].concat()));
                        }
                    }
                    choices = longer;
                }
                choices.retain(|(used, _)| *used == size);
                found.extend(choices.iter().map(|(_, chosen)| (size, rule.with_bodies(chosen))));
            }
            found
        };
        let new: Vec<_> = rules.0.iter().map(of_size).collect();
        known.iter_mut().zip(new).for_each(|(known, new)| known.extend(new));
    }
    known
}
