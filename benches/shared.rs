//! Shared nodes against a walk with a memo, in whichever profile it is built.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use sid_benches::measure::{duration, is_selected, race, table};
use std::hint::black_box;
use std::rc::Rc;
use std::time::Duration;

const SIZES: &[usize] = if cfg!(debug_assertions) { &[1_000] } else { &[1_000, 1_000_000] };

/// The children of each node, which all come later: those of a binary heap, and else any. So a node has two
/// parents on average.
fn shape(nodes: usize) -> Vec<Option<[usize; 2]>> {
    let mut random = Rng::with_seed(1);
    let mut child = |parent: usize, own: usize| if own < nodes { own } else { random.usize(parent + 1..nodes) };
    (0..nodes).map(|at| (at + 1 < nodes).then(|| [child(at, 2 * at + 1), child(at, 2 * at + 2)])).collect()
}

/// A place for each node.
fn places(nodes: usize, is_shuffled: bool) -> Vec<usize> {
    let mut places = Vec::from_iter(0..nodes);
    Rng::with_seed(2).shuffle(&mut places[..if is_shuffled { nodes } else { 0 }]);
    places
}

#[derive(Default)]
struct Node<L> {
    height: u32,
    children: Option<[L; 2]>,
}

#[derive(Default)]
struct Counted(Node<Rc<Counted>>);

struct Pointers(Rc<Counted>);

struct Indices {
    root: usize,
    nodes: Vec<Node<usize>>,
}

sid::sid! {
    impl Pointers {
        shared location Ptr -> Counted;
        fn valid() <= node(self.0; _);
        node(x: Ptr; height: u32) <= x -> Counted(Node { height, children: None }) : { height == 0 }
            | exists l r. x -> Counted(Node { height, children: Some([l, r]) }) * node(l; a) * node(r; b) : { height == 1 + a.max(b) };
    }

    impl Indices {
        shared location Id(i: usize) -> Node<usize> { at: self.nodes.get(i) }
        fn valid() <= node(self.root; _);
        node(x: Id; height: u32) <= x -> Node { height, children: None } : { height == 0 }
            | exists l r. x -> Node { height, children: Some([l, r]) } * node(l; a) * node(r; b) : { height == 1 + a.max(b) };
    }
}

/// The height of a sound node. The memo has none for a node whose call is running, which is how a cycle shows.
fn by_hand<'a, L>(
    link: &'a L,
    find: &impl Fn(&'a L) -> Option<&'a Node<L>>,
    memo: &mut FxHashMap<*const Node<L>, Option<u32>>,
) -> Option<u32> {
    let node = find(link)?;
    match memo.entry(node) {
        std::collections::hash_map::Entry::Occupied(known) => return *known.get(),
        vacant => vacant.or_insert(None),
    };
    let height = match &node.children {
        Some([left, right]) => 1 + by_hand(left, find, memo)?.max(by_hand(right, find, memo)?),
        None => 0,
    };
    memo.insert(node, Some(height));
    (height == node.height).then_some(height)
}

/// Both forms of the structure, in which the last node has the height `foot`.
fn build(nodes: usize, is_shuffled: bool, foot: u32) -> (Pointers, Indices) {
    let places = places(nodes, is_shuffled);
    let (mut counted, mut arena): (Vec<Rc<Counted>>, Vec<Node<usize>>) = (0..nodes).map(|_| Default::default()).unzip();
    for (at, children) in shape(nodes).into_iter().enumerate().rev() {
        let children = children.map(|both| both.map(|child| places[child]));
        let height = children.map_or(foot, |[left, right]| 1 + arena[left].height.max(arena[right].height));
        let node = Node { height, children: children.map(|both| both.map(|child| counted[child].clone())) };
        *Rc::get_mut(&mut counted[places[at]]).expect("its parents come later") = Counted(node);
        arena[places[at]] = Node { height, children };
    }
    (Pointers(counted[places[0]].clone()), Indices { root: places[0], nodes: arena })
}

type Check = fn(&(Pointers, Indices)) -> bool;

fn row(name: &str, is_shuffled: bool, checks: [Check; 2]) {
    assert!(checks.iter().all(|check| !check(&build(100, is_shuffled, 1))), "{name}");
    let column = |&nodes: &usize| {
        let structure = &build(nodes, is_shuffled, 0);
        let [mut generated, mut by_hand] = checks.map(|check| move || assert!(black_box(check)(structure)));
        let [generated, by_hand] = race(Duration::from_secs(2), [&mut generated, &mut by_hand]);
        format!("{:.2} ({})", generated / by_hand, duration(generated))
    };
    if is_selected(name) {
        let order = if is_shuffled { "shuffled" } else { "in order" };
        println!("| {name}, {order} | {} |", Vec::from_iter(SIZES.iter().map(column)).join(" | "));
    }
}

fn main() {
    table(&format!("Structure | {}", Vec::from_iter(SIZES.iter().map(|nodes| format!("{nodes} nodes"))).join(" | ")));
    for is_shuffled in [false, true] {
        let counted: Check = |(it, _)| by_hand(&it.0, &|link| Some(&link.0), &mut FxHashMap::default()).is_some();
        let indexed: Check = |(_, it)| by_hand(&it.root, &|&i| it.nodes.get(i), &mut FxHashMap::default()).is_some();
        row("`Rc`", is_shuffled, [|(it, _)| it.valid().is_ok(), counted]);
        row("arena", is_shuffled, [|(_, it)| it.valid().is_ok(), indexed]);
    }
}
