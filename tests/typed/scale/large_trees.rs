//! Trees that are too deep for recursion, which leaves their lower parts to the loop.

use fastrand::Rng;
use sid::{Cause, assert_heap, sid};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Default)]
struct Node {
    name: String,
    weight: u64,
    first: Option<Box<Node>>,
    others: Vec<Vec<Node>>,
}

struct Tree(Node);

impl Drop for Tree {
    fn drop(&mut self) {
        let mut pending = vec![std::mem::take(&mut self.0)];
        while let Some(node) = pending.pop() {
            pending.extend(node.first.map(|first| *first).into_iter().chain(node.others.into_iter().flatten()));
        }
    }
}

/// It depends on the order of all its parts.
fn digest(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(7, |digest, part| digest.wrapping_mul(1_000_003).wrapping_add(part))
}

sid! {
    impl Tree {
        location Ptr -> Node;

        /// Nested loops with alternatives, steps between calls, and data that is not `Copy`.
        fn digest(; value: u64) <= node(self.0, Rc::new(0); value, _);
        node(x: Ptr, depth: Rc<u64>; value: u64, label: String) <= emp : { x = null, value = 0, label = String::new() }
            | exists f. x -> Node { name, weight, first: f, others } * node(f, Rc::new(level + 1); below, _)
                * for row in others {
                    emp : { row.is_empty(), rows = 1 }
                    | for child in row { node(child, Rc::new(level + 2); values, labels) : { labels.len() < 3 } }
                        : { rows = digest(values.iter().copied()) }
                }
                : { level = *depth, *weight < 1000, label = name.clone(),
                    value = digest([*depth, *weight, below].into_iter().chain(rows.iter().copied())) };

        /// Two predicates that call each other, with different outputs.
        fn weight(; total: u64) <= heavy(self.0; total);
        heavy(x: Ptr; total: u64) <= emp : { x = null, total = 0 }
            | exists f. x -> Node { weight, first: f, others, .. } * heavy(f; below) * light(others; sum, _)
                : { total = weight + below + sum };
        light(rows: &[Vec<Node>]; sum: u64, count: usize)
            <= for child in rows.iter().flatten() { heavy(child; totals) } : { sum = totals.iter().sum(), count = totals.len() };

        /// Each call needs the result of the one before.
        fn count(; total: usize) <= numbered(self.0, 0; total);
        numbered(x: Ptr, before: usize; after: usize) <= emp : { x = null, after = before }
            | exists f. x -> Node { first: f, others, .. } * numbered(f, before + 1; middle)
                * for child in others.iter().flatten() { numbered(child, middle; ends) }
                : { after = middle + ends.iter().map(|end| end - middle).sum::<usize>() };
    }
}

/// What the three methods are to find.
#[derive(Clone, Copy, Default)]
struct Expected {
    digest: u64,
    weight: u64,
    count: usize,
}

fn bush(random: &mut Rng, size: usize, depth: u64) -> (Node, Expected) {
    let mut node = Node { name: "n".repeat(random.usize(..3)), weight: random.u64(..1000), ..Node::default() };
    let (mut expected, mut rows) = (Expected { digest: 0, weight: node.weight, count: 1 }, vec![depth, node.weight, 0]);
    while expected.count < size {
        let (mut row, mut values) = (Vec::new(), Vec::new());
        for _ in 0..random.usize(..4) {
            let child_size = random.usize(..=size / 3);
            let (child, below) = bush(random, child_size, depth + 2);
            (expected.weight, expected.count) = (expected.weight + below.weight, expected.count + below.count);
            row.push(child);
            values.push(below.digest);
        }
        rows.push(if row.is_empty() { 1 } else { digest(values) });
        node.others.push(row);
    }
    (node, Expected { digest: digest(rows), ..expected })
}

/// A bush of about `size` nodes at the end of a spine.
fn tree(seed: u64, spine: u64, size: usize) -> (Tree, Expected) {
    let (mut node, mut expected) = bush(&mut Rng::with_seed(seed), size, spine);
    for depth in (0..spine).rev() {
        node = Node { weight: 1, first: Some(Box::new(node)), ..Node::default() };
        let digest = digest([depth, 1, expected.digest]);
        expected = Expected { digest, weight: expected.weight + 1, count: expected.count + 1 };
    }
    (Tree(node), expected)
}

#[test]
fn results_come_back_in_order() {
    for (seed, (spine, size)) in (0..).zip([(0, 30), (0, 50_000), (3_000, 1), (3_000, 300), (3_000, 20_000)]) {
        let (tree, expected) = tree(seed, spine, size);
        assert_eq!(tree.digest().unwrap(), expected.digest, "seed {seed}");
        assert_eq!(tree.weight().unwrap(), expected.weight, "seed {seed}");
        assert_eq!(tree.count().unwrap(), expected.count, "seed {seed}");
    }
}

#[test]
fn the_violation_is_the_first_in_written_order() {
    let (mut tree, _) = tree(1, 3_000, 1);
    let mut end = &mut tree.0;
    while let Some(first) = &mut end.first {
        end = first;
    }
    let deep = Node { first: Some(Box::new(Node { weight: 1001, ..Node::default() })), ..Node::default() };
    end.others = vec![vec![deep, Node { weight: 1002, ..Node::default() }]];
    let violation = tree.digest().unwrap_err();
    assert!(violation.cause() == Cause::FalseCondition && violation.to_string().contains("1001"), "{violation}");
}

#[derive(Default)]
struct Shared {
    key: u32,
    children: [Option<Rc<RefCell<Shared>>>; 2],
}

struct Search {
    root: Option<Rc<RefCell<Shared>>>,
    nodes: Vec<Rc<RefCell<Shared>>>,
    /// The most nodes that a condition has found borrowed.
    most_borrowed: Cell<usize>,
}

impl Search {
    /// Keys that rise along a spine, and then in order through a complete tree.
    fn new(spine: u32, rest: u32) -> Search {
        let nodes: Vec<_> =
            (0..spine + rest).map(|key| Rc::new(RefCell::new(Shared { key, ..Shared::default() }))).collect();
        fn complete(nodes: &[Rc<RefCell<Shared>>]) -> Option<Rc<RefCell<Shared>>> {
            let middle = nodes.get(nodes.len() / 2)?;
            middle.borrow_mut().children =
                [complete(&nodes[..nodes.len() / 2]), complete(&nodes[nodes.len() / 2 + 1..])];
            Some(middle.clone())
        }
        let mut root = complete(&nodes[spine as usize..]);
        for node in nodes[..spine as usize].iter().rev() {
            node.borrow_mut().children[1] = root.replace(node.clone());
        }
        Search { root, nodes, most_borrowed: Cell::new(0) }
    }

    fn count_borrows(&self, key: u32) -> bool {
        if key.is_multiple_of(1000) {
            let borrowed = self.nodes.iter().filter(|node| node.try_borrow_mut().is_err()).count();
            self.most_borrowed.set(self.most_borrowed.get().max(borrowed));
        }
        true
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.nodes.iter().for_each(|node| drop(node.take()));
    }
}

sid! {
    impl Search {
        location Ptr -> Shared;

        fn ordered() <= within(self.root, None, None);
        within(x: Ptr, low: Option<&u32>, high: Option<&u32>) <= emp : { x = null }
            | exists l r. x -> Shared { key, children: [l, r] } * within(l, low, Some(key)) * within(r, Some(key), high)
                : { low < Some(key), high.is_none_or(|high| key < high), self.count_borrows(*key) };

        fn has_greatest(expected: u32) <= greatest(self.root; found) : { found == Some(&expected) };
        greatest(x: Ptr; found: Option<&u32>) <= emp : { x = null, found = None }
            | exists l r. x -> Shared { key, children: [l, r] } * greatest(l; _) * greatest(r; right)
                : { self.count_borrows(*key), found = right.or(Some(key)) };
    }
}

#[test]
fn each_borrow_lasts_to_the_end_of_the_check() {
    let search = Search::new(1_000, 30_001);
    assert_heap!(search.ordered());
    assert_eq!(search.most_borrowed.take(), 31_000);
    assert_heap!(search.has_greatest(31_000));
    assert_eq!(search.most_borrowed.take(), 31_000);
}

#[derive(Default)]
struct Owner(Option<Box<Owner>>, Option<Box<Owner>>);

sid! {
    impl Owner {
        location Ptr -> Owner;

        fn is_tree() <= tree(self.0);
        tree(x: Ptr) <= emp : { x = null } | exists l r. x -> Owner(l, r) * tree(l) * tree(r);
    }
}

#[test]
#[allow(unsafe_code, reason = "only unsafe code can make this mistake")]
fn a_cycle_of_boxes_is_a_violation() {
    let node = Box::into_raw(Box::<Owner>::default());
    // SAFETY: none, by the rules for boxes; but nothing writes to the node again, or frees it.
    let root = unsafe {
        (&raw mut (*node).1).cast::<*mut Owner>().write(node);
        std::mem::ManuallyDrop::new(Owner(Some(Box::from_raw(node)), None))
    };
    assert_eq!(root.is_tree().unwrap_err().cause(), Cause::UsedTwice);
}
