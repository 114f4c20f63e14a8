//! A B-tree whose nodes have vectors of keys and of boxed children.
#![allow(clippy::vec_box, reason = "each node is to have a place of its own in memory")]

use super::{Blueprint, Layout, Structure};
use fastrand::Rng;

const MOST_KEYS: usize = 7;

pub struct Node {
    keys: Vec<u32>,
    children: Vec<Box<Node>>,
}

pub struct BTree {
    root: Box<Node>,
    len: usize,
}

impl Node {
    /// The bounds on the keys of a child.
    fn gap(&self, child: usize, low: u32, high: u32) -> (u32, u32) {
        (
            if child == 0 { low } else { self.keys[child - 1] },
            if child == self.keys.len() { high } else { self.keys[child] },
        )
    }

    fn has_keys_within(&self, (low, high): (u32, u32)) -> bool {
        let keys = self.keys.as_slice();
        (1..=MOST_KEYS).contains(&keys.len())
            && low < keys[0]
            && keys[keys.len() - 1] < high
            && keys.is_sorted_by(|a, b| a < b)
    }
}

sid::sid! {
    impl BTree {
        location Ptr -> Node;
        fn valid() <= tree(self.root, (0, u32::MAX); _, self.len);
        tree(x: Ptr, bounds: (u32, u32); depth: u32, size: usize)
            <= x -> node @ Node { children, keys } : { children.is_empty(), node.has_keys_within(bounds), depth = 0, size = keys.len() }
             | x -> node @ Node { children, keys }
                * for (i, child) in children.iter().enumerate() { tree(child, node.gap(i, bounds.0, bounds.1); depths, sizes) }
                : { node.has_keys_within(bounds), children.len() == keys.len() + 1, depths.iter().all(|d| *d == depths[0]),
                    depth = depths[0] + 1, size = keys.len() + sizes.iter().sum::<usize>() };
    }
}

/// Gives out keys in order.
fn fill(node: &mut Node, random: &mut Rng, latest: &mut u32) {
    let keys = if node.children.is_empty() { random.usize(3..=MOST_KEYS) } else { node.children.len() - 1 };
    for position in 0..=keys {
        node.children.get_mut(position).into_iter().for_each(|child| fill(child, random, latest));
        if position < keys {
            *latest += 1;
            node.keys.push(*latest);
        }
    }
}

impl Structure for BTree {
    const NAME: &str = "B-tree";
    const CAN_SHARE: bool = false;
    /// Only its size, its layout and its damage count.
    const BLUEPRINT: fn(u32, Layout) -> Blueprint = Blueprint::list;

    /// It has about as many nodes as the blueprint, and a wrong key or length if that has.
    fn build(blueprint: &Blueprint) -> Self {
        let (nodes, random) = (blueprint.keys.len(), &mut Rng::with_seed(4));
        let new = |_| Box::new(Node { keys: Vec::with_capacity(MOST_KEYS), children: Vec::new() });
        let mut spare: Vec<Box<Node>> = (0..nodes + nodes / 8 + 4).map(new).collect();
        if blueprint.layout == Layout::Shuffled {
            random.shuffle(&mut spare);
        }
        let mut level = spare.split_off(spare.len() - nodes * 3 / 4);
        while level.len() > 1 {
            let mut parents = Vec::new();
            while !level.is_empty() {
                let count = if level.len() <= 6 { level.len() } else { random.usize(3..=5) };
                let mut parent = spare.pop().expect("a quarter of the nodes are parents");
                parent.children = level.split_off(level.len() - count);
                parents.push(parent);
            }
            level = parents;
        }
        let (mut root, mut latest) = (level.remove(0), 0);
        fill(&mut root, random, &mut latest);
        root.keys[0] += blueprint.keys.iter().sum::<u32>();
        BTree { root, len: latest as usize + blueprint.len - nodes }
    }

    fn generated(&self) -> bool {
        self.valid().is_ok()
    }

    fn by_hand(&self) -> bool {
        fn tree(node: &Node, bounds: (u32, u32)) -> Option<(u32, usize)> {
            if !node.has_keys_within(bounds) {
                return None;
            }
            if node.children.is_empty() {
                return Some((0, node.keys.len()));
            }
            if node.children.len() != node.keys.len() + 1 {
                return None;
            }
            let (mut depth, mut size) = (0, node.keys.len());
            for (i, child) in node.children.iter().enumerate() {
                let (below, keys) = tree(child, node.gap(i, bounds.0, bounds.1))?;
                if i > 0 && below != depth {
                    return None;
                }
                (depth, size) = (below, size + keys);
            }
            Some((depth + 1, size))
        }
        tree(&self.root, (0, u32::MAX)).is_some_and(|(_, size)| size == self.len)
    }
}
