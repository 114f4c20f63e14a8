//! Random automata over the data of lists and trees, as both sides of an entailment. The reference
//! runs them on every small structure.

use super::decide;
use fastrand::Rng;
use sid_core::internal::Procedure;
use sid_core::{Document, Format};
use sid_tests::random::seeds;
use sid_tests::rules::listed;

/// What data is compared with: null, two keys, and the data of the node above.
const COMPARED: [&str; 4] = ["null", "j", "k", "p"];
const ABOVE: usize = 3;

struct Transition {
    /// Positions in [`COMPARED`], and whether the node's data is equal to that.
    guard: Vec<(usize, bool)>,
    /// The state of each child.
    next: Vec<usize>,
}

struct State {
    may_be_empty: bool,
    transitions: Vec<Transition>,
}

struct Automaton(Vec<State>);

/// A list or a tree. 0 is null.
#[derive(Clone, Debug)]
struct Node {
    data: u8,
    children: Vec<Option<Node>>,
}

impl Automaton {
    /// Each state has a transition for nearly every outcome of up to `most` of the `tests`.
    fn random(random: &mut Rng, links: usize, tests: &[usize], most: usize) -> Automaton {
        let count = random.usize(1..=1 + most);
        let mut state = || {
            let (mut guards, asked) = (vec![Vec::new()], random.usize(most.min(1)..=most));
            for &test in random.choose_multiple(tests, asked) {
                let guard = guards.swap_remove(random.usize(..guards.len()));
                guards.extend([true, false].map(|equal| [&guard[..], &[(test, equal)]].concat()));
            }
            guards.retain(|_| random.usize(..12) > 0);
            let transition = |guard| Transition { guard, next: (0..links).map(|_| random.usize(..count)).collect() };
            let transitions: Vec<Transition> = guards.into_iter().map(transition).collect();
            State { may_be_empty: transitions.is_empty() || random.usize(..8) > 0, transitions }
        };
        Automaton((0..count).map(|_| state()).collect())
    }

    /// A predicate for each state.
    fn text(&self, name: &str) -> String {
        let mut text = String::new();
        for (number, state) in self.0.iter().enumerate() {
            let mut rules: Vec<String> = state.may_be_empty.then(|| "emp : { x = null }".into()).into_iter().collect();
            for Transition { guard, next } in &state.transitions {
                let links = &["l", "r"][..next.len()];
                let calls = links.iter().zip(next).map(|(link, next)| format!(" * {name}{next}({link}, j, k, d)"));
                let test =
                    |&(at, equal): &(usize, bool)| format!("d {} {}", if equal { "=" } else { "!=" }, COMPARED[at]);
                let cell = format!("exists d {}. x -> (d, {})", links.join(" "), links.join(", "));
                rules.push(format!("{cell}{} : {{ {} }}", calls.collect::<String>(), listed(guard.iter().map(test))));
            }
            text += &format!("{name}{number}(x, j, k, p) <= {};\n", rules.join(" | "));
        }
        text
    }

    fn accepts(&self, state: usize, node: &Option<Node>, compared: [u8; 4]) -> bool {
        let Some(Node { data, children }) = node else { return self.0[state].may_be_empty };
        let mut below = compared;
        below[ABOVE] = *data;
        self.0[state].transitions.iter().any(|Transition { guard, next }| {
            guard.iter().all(|&(at, equal)| (compared[at] == *data) == equal)
                && next.iter().zip(children).all(|(&state, child)| self.accepts(state, child, below))
        })
    }
}

/// All structures of `size` nodes over five values: enough for null, the keys and two others.
fn structures(size: usize, links: usize) -> Vec<Option<Node>> {
    let Some(rest) = size.checked_sub(1) else { return vec![None] };
    let mut found = Vec::new();
    for first in if links == 1 { rest } else { 0 }..=rest {
        for left in structures(first, links) {
            for right in structures(rest - first, links) {
                let children = [left.clone(), right][..links].to_vec();
                found.extend((0..5).map(|data| Some(Node { data, children: children.clone() })));
            }
        }
    }
    found
}

/// Every problem must be decided, and rightly. `tests` are positions in [`COMPARED`].
fn compare(count: usize, links: usize, largest: usize, tests: &[usize]) {
    let structures: Vec<Option<Node>> = (0..=largest).flat_map(|size| structures(size, links)).collect();
    let (mut split, mut invalid) = (0, 0);
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let [left, right] = [usize::from(random.bool()), 2].map(|most| Automaton::random(random, links, tests, most));
        let document = Document::read(&(left.text("left") + &right.text("right")), Format::Rust).unwrap();
        let outcome = decide(&document, "left0(x, j, k, null) |= right0(x, j, k, null)", 20_000_000);
        let (valid, procedure) = outcome.unwrap_or_else(|| panic!("seed {seed} is not decided"));
        for [j, k] in [[0, 0], [0, 1], [1, 0], [1, 1], [1, 2]].into_iter().filter(|_| valid) {
            let refutes =
                |node: &&Option<Node>| left.accepts(0, node, [0, j, k, 0]) && !right.accepts(0, node, [0, j, k, 0]);
            let example = structures.iter().find(refutes);
            assert!(example.is_none(), "seed {seed}: j = {j}, k = {k}, {example:?} refutes\n{}", document.system);
        }
        split += u64::from(valid && procedure == Procedure::Dangling);
        invalid += u64::from(!valid);
    }
    println!("{split} valid by a split, {invalid} invalid, of {}", seeds(count).end);
    assert!(5 * split.min(invalid) > seeds(count).end, "{split}, {invalid}");
}

#[test]
fn lists_told_apart_by_null_and_keys() {
    compare(100, 1, 4, &[0, 1, 2]);
}

#[test]
fn trees_told_apart_by_null_and_a_key() {
    compare(40, 2, 3, &[0, 2]);
}

#[test]
fn lists_told_apart_by_the_node_before() {
    compare(60, 1, 4, &[0, 2, ABOVE]);
}
