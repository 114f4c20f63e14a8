//! A red-black tree with raw pointers, links to parents and a sentinel.

use crate::{Arrow, Finding, Part, Structure, agree, any_link, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};
use std::collections::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Colour {
    Red,
    Black,
}

#[derive(Clone, Copy)]
struct Node {
    number: usize,
    key: usize,
    colour: Colour,
    parent: *mut Node,
    child: [*mut Node; 2],
}

struct Tree {
    root: *mut Node,
    nil: *mut Node,
    /// In the order of keys.
    nodes: Vec<*mut Node>,
}

sid! {
    impl Tree {
        unsafe location Ptr -> Node { null: self.nil }

        fn valid() <= tree(self.root, null, Colour::Red, 0..usize::MAX; _);
        tree(x: Ptr, up: Ptr, above: Colour, keys: std::ops::Range<usize>; black: u32)
            <= emp : { x = null, black = 0 }
             | exists l r. x -> Node { parent: up, child: [l, r], colour, key, .. }
                 * tree(l, x, *colour, keys.start..*key; below) * tree(r, x, *colour, key + 1..keys.end; below)
                 : { keys.contains(key), [above, *colour] != [Colour::Red; 2],
                     black = below + u32::from(*colour == Colour::Black) };
    }
}

fn read(node: *mut Node) -> Node {
    // SAFETY: every link is to a node or the sentinel, which last as long as their tree.
    unsafe { *node }
}

fn change(node: *mut Node, change: impl FnOnce(&mut Node)) {
    // SAFETY: as for `read`, and there is no other reference.
    change(unsafe { &mut *node });
}

impl Tree {
    fn grow(&mut self, rng: &mut Rng, parent: *mut Node, black: u32, may_be_red: bool) -> *mut Node {
        let is_red = may_be_red && rng.u8(..4) == 0;
        let Some(below) = black.checked_sub(u32::from(!is_red)) else { return self.nil };
        let colour = if is_red { Colour::Red } else { Colour::Black };
        let node = Box::into_raw(Box::new(read(self.nil)));
        let (left, number) = (self.grow(rng, node, below, !is_red), self.nodes.len());
        self.nodes.push(node);
        let child = [left, self.grow(rng, node, below, !is_red)];
        change(node, |node| *node = Node { number, key: number, colour, parent, child });
        node
    }

    /// The nodes in order, unless one is reached twice or from another than its parent.
    fn walk(&self, at: *mut Node, from: *mut Node, seen: &mut HashSet<*mut Node>) -> Option<Vec<Node>> {
        if at == self.nil {
            return Some(Vec::new());
        }
        let node = Some(read(at)).filter(|node| seen.insert(at) && node.parent == from)?;
        Some([self.walk(node.child[0], at, seen)?, vec![node], self.walk(node.child[1], at, seen)?].concat())
    }

    fn blacks_above(&self, node: &Node) -> usize {
        let line = std::iter::successors(Some(*node), |node| (node.parent != self.nil).then(|| read(node.parent)));
        line.filter(|node| node.colour == Colour::Black).count()
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        for &node in self.nodes.iter().chain([&self.nil]) {
            // SAFETY: each came from a box, and is listed once.
            drop(unsafe { Box::from_raw(node) });
        }
    }
}

impl Structure for Tree {
    fn random(rng: &mut Rng, size: usize) -> Tree {
        let wild = std::ptr::dangling_mut();
        let nil =
            Box::into_raw(Box::new(Node { number: 0, key: 0, colour: Colour::Red, parent: wild, child: [wild; 2] }));
        let mut tree = Tree { root: nil, nil, nodes: Vec::new() };
        tree.root = tree.grow(rng, nil, (size as f64).log(2.5).round() as u32, false);
        tree
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        let link = any_link(rng, self.nodes.len()).map_or(self.nil, |target| self.nodes[target]);
        if self.nodes.is_empty() || rng.u8(..20) == 0 {
            self.root = link;
            return vec![Part::Header];
        }
        let at = rng.usize(..self.nodes.len());
        change(self.nodes[at], |node| match rng.u8(..6) {
            0 => node.key += 1,
            1 => node.key = node.key.saturating_sub(1),
            2 => node.colour = if node.colour == Colour::Red { Colour::Black } else { Colour::Red },
            3 => node.parent = link,
            4 => node.child = [node.child[rng.usize(..2)]; 2],
            _ => node.child[rng.usize(..2)] = link,
        });
        vec![Part::Node(at), Part::Node(read(self.nodes[at]).key)]
    }

    fn by_hand(&self) -> Finding {
        let Some(nodes) = self.walk(self.root, self.nil, &mut HashSet::new()) else { return Finding::Broken };
        let has_black_parent = |node: &Node| node.parent != self.nil && read(node.parent).colour == Colour::Black;
        let fringe = nodes.iter().filter(|node| node.child.contains(&self.nil));
        let depths: HashSet<usize> = fringe.map(|node| self.blacks_above(node)).collect();
        let holds = depths.len() <= 1
            && nodes.is_sorted_by(|a, b| a.key < b.key)
            && nodes.iter().filter(|node| node.colour == Colour::Red).all(has_black_parent);
        if holds { Finding::Valid } else { Finding::Broken }
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let number = |link: *mut Node| (link != self.nil).then(|| read(link).number);
        let mut all = arrows(Part::Header, [("root", number(self.root))]);
        for Node { number: own, parent, child: [left, right], .. } in self.nodes.iter().copied().map(read) {
            let links = [("parent", number(parent)), ("child[0]", number(left)), ("child[1]", number(right))];
            all.extend(arrows(Part::Node(own), links));
        }
        all
    }
}

#[test]
fn verdicts_agree() {
    agree::<Tree>(2);
}
