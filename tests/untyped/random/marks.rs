//! Checkers that do without marks, against a walk that has them, on heaps with sharing and cycles.
#![allow(unsafe_code, reason = "`unsafe location` is among what is tested")]

use crate::scaled;
use fastrand::Rng;
use sid::{Address, Footprint, Snapshot, Violation};
use sid_core::internal::{States, plan::Plan};
use sid_tests::bridge;
use sid_tests::walks::{self, Cells, Ending};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// The number of nodes, if the predicate counts them.
type TypedVerdict = Result<Option<usize>, Violation<Address>>;

struct Case {
    seed: u64,
    untyped: fn(&Snapshot, [u64; 2]) -> Result<Footprint, Violation>,
    typed: fn(&Cells, [usize; 2]) -> TypedVerdict,
    /// Whether the typed predicate must use every node.
    needs_all: bool,
}

include!(concat!(env!("OUT_DIR"), "/marks.rs"));

struct RawNode(*const RawNode, *const RawNode, *const RawNode);
struct Raw<const SEED: u64>(Vec<RawNode>);

impl<const SEED: u64> Raw<SEED> {
    fn new(cells: &Cells) -> Self {
        let mut heap = Raw(Vec::with_capacity(cells.len()));
        for [a, b, c] in cells {
            heap.0.push(RawNode(heap.link(*a), heap.link(*b), heap.link(*c)));
        }
        heap
    }

    fn link(&self, cell: usize) -> *const RawNode {
        cell.checked_sub(1).map_or(std::ptr::null(), |index| self.0.as_ptr().wrapping_add(index))
    }
}

struct ArenaNode(Option<usize>, Option<usize>, Option<usize>);
struct Arena<const SEED: u64>(Vec<ArenaNode>);

impl<const SEED: u64> Arena<SEED> {
    fn new(cells: &Cells) -> Self {
        Arena(cells.iter().map(|[a, b, c]| ArenaNode(a.checked_sub(1), b.checked_sub(1), c.checked_sub(1))).collect())
    }

    fn link(&self, cell: usize) -> Option<usize> {
        cell.checked_sub(1)
    }
}

type SharedLink = Option<Rc<RefCell<SharedNode>>>;
#[derive(Default)]
struct SharedNode(SharedLink, SharedLink, SharedLink);
/// A node is held only by its links, and the first by the heap, so that counts of one are common.
struct Shared<const SEED: u64> {
    nodes: Vec<Weak<RefCell<SharedNode>>>,
    first: SharedLink,
}

impl<const SEED: u64> Shared<SEED> {
    fn new(cells: &Cells) -> Self {
        let nodes: Vec<Rc<RefCell<SharedNode>>> = cells.iter().map(|_| Rc::default()).collect();
        let link = |cell: usize| Some(nodes[cell.checked_sub(1)?].clone());
        for (node, [a, b, c]) in nodes.iter().zip(cells) {
            node.replace(SharedNode(link(*a), link(*b), link(*c)));
        }
        Shared { nodes: nodes.iter().map(Rc::downgrade).collect(), first: link(1) }
    }

    /// Arguments are the first node or null.
    fn link(&self, cell: usize) -> &SharedLink {
        [&None, &self.first][cell]
    }
}

/// It would panic if a check had left a node borrowed.
impl<const SEED: u64> Drop for Shared<SEED> {
    fn drop(&mut self) {
        let nodes: Vec<_> = self.nodes.iter().filter_map(Weak::upgrade).collect();
        nodes.iter().for_each(|node| drop(node.take()));
    }
}

fn snapshot(cells: &Cells) -> Snapshot {
    bridge::snapshot(&(1..).zip(cells).map(|(at, fields)| (at, fields.map(|field| field as u64).to_vec())).collect())
}

#[test]
fn verdicts_are_those_of_a_walk_with_marks() {
    let (mut held, mut used_twice, mut held_deep) = (0, 0, 0);
    for case in CASES {
        let (rules, random) = (walks::system(case.seed), &mut Rng::with_seed(case.seed));
        for round in 0..600 {
            // A large heap is deeper than recursion may go.
            let size = if round % 100 == 0 { 1500 } else { 1 + round % 7 };
            let (arguments, cells) = walks::grow(&rules, size, random.usize(..4), random);
            let ending = walks::walk(&rules, arguments, &cells);
            let count = if let Ending::Holds(count) = ending { Some(count) } else { None };
            let context = || format!("seed {}: {ending:?} of {arguments:?} on {cells:?} with\n{rules}", case.seed);

            let typed = (case.typed)(&cells, arguments);
            let expected = count.filter(|&count| !case.needs_all || count == cells.len());
            assert_eq!(typed.is_ok(), expected.is_some(), "{typed:?}, {}", context());
            assert!(typed.ok().flatten().is_none_or(|size| Some(size) == expected), "{}", context());
            if size < 100 {
                let untyped = (case.untyped)(&snapshot(&cells), arguments.map(|argument| argument as u64));
                assert_eq!(untyped.ok().map(|footprint| footprint.len()), count, "{}", context());
            }
            held += usize::from(count.is_some());
            held_deep += usize::from(count > Some(1000));
            used_twice += usize::from(ending == Ending::UsedTwice);
        }
    }
    assert!(
        held > scaled(10_000) && used_twice > scaled(1_500) && held_deep > scaled(50),
        "{held} {used_twice} {held_deep}"
    );
}

#[test]
fn each_proof_and_its_absence_are_common() {
    let (mut threads, mut back_links, mut marks) = (0, 0, 0);
    for case in CASES {
        let system = bridge::system(&walks::system(case.seed));
        let plan = Plan::of(&system, &States::of(&system));
        let entry = plan.entries.into_iter().next().unwrap();
        threads += usize::from(entry.thread.is_some());
        back_links += usize::from(entry.has_back_links);
        marks += usize::from(entry.thread.is_none() && !entry.has_back_links);
    }
    assert!(threads >= scaled(5) && back_links >= scaled(15) && marks >= scaled(15), "{threads} {back_links} {marks}");
}
