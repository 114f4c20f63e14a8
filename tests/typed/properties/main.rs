//! Typed predicates against hand-written checkers, on random structures with at most one thing damaged.
#![allow(unsafe_code, reason = "some structures have raw pointers")]

mod avl;
mod b_tree;
mod distinct;
mod graph;
mod list;
mod red_black;
mod slab;

use fastrand::Rng;
use sid::{Address, Path, Violation};
use std::collections::{BTreeSet, HashMap, HashSet};

/// A node by its number, or the structure's own fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Header,
    Node(usize),
}

/// A link that is not null, with its field as a path spells it.
struct Arrow {
    from: Part,
    field: String,
    to: Part,
}

/// The links of `from`, each with its field and the number of its target.
fn arrows<F: ToString>(from: Part, links: impl IntoIterator<Item = (F, Option<usize>)>) -> Vec<Arrow> {
    let arrow = |(field, to): (F, Option<usize>)| Some(Arrow { from, field: field.to_string(), to: Part::Node(to?) });
    links.into_iter().filter_map(arrow).collect()
}

/// What a hand-written checker finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Finding {
    Valid,
    /// Only the length is wrong, which no node can be blamed for.
    Miscounted,
    Broken,
}

impl Finding {
    /// `count` is that of a structure whose nodes are in order.
    fn of(count: Option<usize>, len: usize) -> Finding {
        count.map_or(Finding::Broken, |count| if count == len { Finding::Valid } else { Finding::Miscounted })
    }
}

trait Structure {
    /// A valid one, of about this size.
    fn random(rng: &mut Rng, size: usize) -> Self;
    /// Changes one field, perhaps harmlessly. Gives its holder, and any node whose key it now repeats.
    fn damage(&mut self, rng: &mut Rng) -> Vec<Part>;
    fn by_hand(&self) -> Finding;
    fn by_predicate(&self) -> Result<(), Violation<Address>>;
    fn arrows(&self) -> Vec<Arrow>;
    /// The nodes in the order of their numbers, if any can be left over.
    fn listed(&self) -> Vec<Address> {
        Vec::new()
    }
}

/// The part at the end of a path, and the one that holds the last link.
fn ends(path: &Path, arrows: &[Arrow]) -> Vec<Part> {
    assert_eq!(path.root(), "self");
    let targets: HashMap<_, _> = arrows.iter().map(|arrow| ((arrow.from, arrow.field.as_str()), arrow.to)).collect();
    let (mut ends, mut fields) = (vec![Part::Header], path.fields());
    while let Some(field) = fields.next() {
        let from = ends[0];
        let Some(&to) = targets.get(&(from, field)) else {
            assert_eq!(fields.next(), None, "`{path}` goes on after a null");
            return vec![from];
        };
        ends = vec![to, from];
    }
    ends
}

fn named(structure: &impl Structure, violation: &Violation<Address>) -> BTreeSet<Part> {
    let arrows = structure.arrows();
    let paths = violation.path().into_iter().chain(violation.other_path());
    let numbers: HashMap<Address, usize> = structure.listed().into_iter().zip(0..).collect();
    let leftover = violation.leftover().iter().map(|address| numbers[address]);
    paths.flat_map(|path| ends(path, &arrows)).chain(leftover.map(Part::Node)).collect()
}

fn with_neighbours(damaged: &[Part], arrows: &[Arrow]) -> BTreeSet<Part> {
    let touching = arrows.iter().filter(|arrow| arrow.from == damaged[0] || arrow.to == damaged[0]);
    touching.flat_map(|arrow| [arrow.from, arrow.to]).chain(damaged.iter().copied()).collect()
}

/// Compares the two checkers. The violations must have at least so many different causes.
fn agree<S: Structure>(least_causes: usize) {
    const CASES: u64 = 1500;
    let (mut causes, mut refuted) = (HashSet::new(), 0);
    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        // Optimised code checks a long walk in another way than a short one.
        let is_long = !cfg!(debug_assertions) && seed % 100 == 99;
        let size = if is_long { rng.usize(100_000..200_000) } else { rng.usize(0..40) };
        let mut structure = S::random(rng, size);
        assert_eq!(structure.by_hand(), Finding::Valid, "seed {seed}");
        sid::assert_heap!(structure.by_predicate(), "seed {seed}");

        let mut arrows = structure.arrows();
        let damaged = structure.damage(rng);
        arrows.extend(structure.arrows());
        match (structure.by_hand(), structure.by_predicate()) {
            (Finding::Valid, Ok(())) => {}
            (Finding::Miscounted, Err(violation)) => {
                assert!(violation.to_string().contains("self.len"), "seed {seed}: {violation}");
            }
            (Finding::Broken, Err(violation)) => {
                let is_near = !named(&structure, &violation).is_disjoint(&with_neighbours(&damaged, &arrows));
                assert!(is_near, "seed {seed}: {damaged:?} is damaged, but {violation}");
                causes.insert(format!("{:?}", violation.cause()));
                refuted += 1;
            }
            (finding, verdict) => panic!("seed {seed}: {finding:?} by hand, but {verdict:?}"),
        }
    }
    assert!(refuted > CASES / 3 && causes.len() >= least_causes, "{refuted} violations, with {causes:?}");
}

/// Any of so many nodes, or null.
fn any_link(rng: &mut Rng, nodes: usize) -> Option<usize> {
    (nodes > 0 && rng.u8(..4) > 0).then(|| rng.usize(..nodes))
}
