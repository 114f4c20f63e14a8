//! A B-tree in an arena, whose nodes are an enum and have any number of children.

use crate::{Arrow, Finding, Part, Structure, agree, arrows};
use fastrand::Rng;
use sid::{Address, Violation, sid};

enum Node {
    Leaf(Vec<u32>),
    Branch { keys: Vec<u32>, children: Vec<usize> },
}

struct Tree<const MOST: usize> {
    nodes: Vec<Node>,
    root: usize,
    len: usize,
}

sid! {
    impl<const MOST: usize> Tree<MOST> {
        location Page(i: usize) -> Node { at: self.nodes.get(i), all: 0..self.nodes.len() }

        fn valid() <= page(self.root, 1, 0, u32::MAX; _, self.len);
        page(x: Page, least: usize, low: u32, high: u32; depth: u32, size: usize)
            <= x -> Node::Leaf(keys) * filled(keys, least, low, high) : { depth = 0, size = keys.len() }
             | x -> Node::Branch { keys, children } * filled(keys, least, low, high)
                 * for (i, child) in children.iter().enumerate() {
                     page(child, MOST / 2, if i == 0 { low } else { keys[i - 1] }, *keys.get(i).unwrap_or(&high); depths, sizes)
                 }
                 : { children.len() == keys.len() + 1, depths.iter().all(|depth| *depth == depths[0]),
                     depth = depths[0] + 1, size = keys.len() + sizes.iter().sum::<usize>() };
        filled(keys: &[u32], least: usize, low: u32, high: u32)
            <= for pair in keys.windows(2) { emp : { pair[0] < pair[1] } }
                : { (least..=MOST).contains(&keys.len()), low < keys[0], keys[keys.len() - 1] < high };
    }
}

impl Node {
    fn parts(&self) -> (&[u32], &[usize]) {
        match self {
            Node::Leaf(keys) => (keys, &[]),
            Node::Branch { keys, children } => (keys, children),
        }
    }
}

/// What a walk has met.
#[derive(Default)]
struct Walk {
    keys: Vec<u32>,
    leaf_depths: Vec<usize>,
    nodes: std::collections::HashSet<usize>,
}

impl<const MOST: usize> Tree<MOST> {
    /// The keys are 1, 2, 3 and so on.
    fn grow(&mut self, rng: &mut Rng, least: usize, depth: u32) -> usize {
        let (mut keys, mut children) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(least..=MOST) {
            children.extend((depth > 0).then(|| self.grow(rng, MOST / 2, depth - 1)));
            self.len += 1;
            keys.push(self.len as u32);
        }
        children.extend((depth > 0).then(|| self.grow(rng, MOST / 2, depth - 1)));
        self.nodes.push(if depth > 0 { Node::Branch { keys, children } } else { Node::Leaf(keys) });
        self.nodes.len() - 1
    }

    fn walk(&self, at: usize, depth: usize, walk: &mut Walk) -> Option<()> {
        let node = self.nodes.get(at).filter(|_| walk.nodes.insert(at))?;
        let ((keys, children), least) = (node.parts(), if depth == 0 { 1 } else { MOST / 2 });
        match node {
            _ if keys.len() < least || keys.len() > MOST => return None,
            Node::Leaf(_) => walk.leaf_depths.push(depth),
            Node::Branch { .. } if children.len() != keys.len() + 1 => return None,
            Node::Branch { .. } => {}
        }
        for position in 0..=keys.len() {
            children.get(position).map_or(Some(()), |&child| self.walk(child, depth + 1, walk))?;
            walk.keys.extend(keys.get(position));
        }
        Some(())
    }
}

impl<const MOST: usize> Structure for Tree<MOST> {
    fn random(rng: &mut Rng, size: usize) -> Self {
        let mut tree = Tree { nodes: Vec::new(), root: 0, len: 0 };
        tree.root = tree.grow(rng, 1, size.max(1).ilog(MOST));
        tree
    }

    fn damage(&mut self, rng: &mut Rng) -> Vec<Part> {
        let (at, link) = (rng.usize(..self.nodes.len()), rng.usize(..=self.nodes.len()));
        let mut repeated = None;
        match (&mut self.nodes[at], rng.u8(..6)) {
            (Node::Branch { children, .. }, 0 | 1) => {
                let position = rng.usize(..children.len());
                children[position] = link;
            }
            (Node::Branch { children, .. }, 2) => _ = children.pop(),
            (node @ Node::Branch { .. }, 3) => *node = Node::Leaf(node.parts().0.to_vec()),
            (Node::Leaf(keys), 0 | 1) => _ = keys.pop(),
            (Node::Leaf(keys), 2) => keys.push(keys[0]),
            (Node::Leaf(keys) | Node::Branch { keys, .. }, _) => {
                let position = rng.usize(..keys.len());
                keys[position] = if rng.bool() { keys[position] + 1 } else { keys[position] - 1 };
                repeated = Some(keys[position]);
            }
        }
        let holds_it = |&number: &usize| repeated.is_some_and(|key| self.nodes[number].parts().0.contains(&key));
        [at].into_iter().chain((0..self.nodes.len()).filter(holds_it)).map(Part::Node).collect()
    }

    fn by_hand(&self) -> Finding {
        let mut walk = Walk::default();
        let holds = self.walk(self.root, 0, &mut walk).is_some()
            && walk.nodes.len() == self.nodes.len()
            && walk.leaf_depths.iter().min() == walk.leaf_depths.iter().max()
            && walk.keys.is_sorted_by(|a, b| a < b)
            && walk.keys[0] > 0;
        Finding::of(holds.then_some(walk.keys.len()), self.len)
    }

    fn by_predicate(&self) -> Result<(), Violation<Address>> {
        self.valid()
    }

    fn arrows(&self) -> Vec<Arrow> {
        let mut all = arrows(Part::Header, [("root", Some(self.root))]);
        for (number, node) in self.nodes.iter().enumerate() {
            let links = node.parts().1.iter().enumerate().map(|(i, &child)| (format!("children[{i}]"), Some(child)));
            all.extend(arrows(Part::Node(number), links));
        }
        all
    }

    fn listed(&self) -> Vec<Address> {
        self.nodes.iter().map(|node| Address::of(node)).collect()
    }
}

#[test]
fn verdicts_agree() {
    agree::<Tree<4>>(3);
}
