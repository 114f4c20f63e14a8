//! Structures as tables, from which each kind builds its own nodes.
//!
//! Nodes are allocated in the order of the table.

use fastrand::Rng;
use sid_benches::shapes::{self, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Neighbours are allocated one after the other, as by pushes or by ascending inserts.
    InOrder,
    /// They are anywhere, as after inserts of random keys.
    Shuffled,
}

#[derive(Clone, Debug)]
pub struct Blueprint {
    pub layout: Layout,
    /// `[left, right, parent]` in a tree, and `[next, null, prev]` in a list.
    pub shape: Shape<3>,
    pub root: u32,
    pub last: u32,
    pub len: usize,
    /// By index, as the shape has its cells.
    pub keys: Vec<u32>,
    pub heights: Vec<u8>,
}

impl Blueprint {
    pub fn list(nodes: u32, layout: Layout) -> Blueprint {
        let shape = shapes::doubly_linked_list(nodes);
        let links = if layout == Layout::Shuffled { shape.shuffled().0 } else { shape.0 };
        let last = 1 + links.iter().position(|[next, _]| *next == 0).expect("a list ends") as u32;
        let shape = Shape(links.into_iter().map(|[next, prev]| [next, 0, prev]).collect());
        Blueprint {
            layout,
            shape,
            root: 1,
            last,
            len: nodes as usize,
            keys: vec![0; nodes as usize],
            heights: vec![0; nodes as usize],
        }
    }

    /// The AVL tree that inserts give.
    pub fn tree(nodes: u32, layout: Layout) -> Blueprint {
        let (len, mut keys) = (nodes as usize, Vec::from_iter(1..=nodes));
        if layout == Layout::Shuffled {
            Rng::with_seed(3).shuffle(&mut keys);
        }
        let mut tree =
            Blueprint { layout, shape: Shape(vec![[0; 3]; len]), root: 0, last: 0, len, keys, heights: vec![1; len] };
        for node in 1..=nodes {
            tree.root = tree.insert(tree.root, node);
        }
        tree.shape.at(tree.root)[2] = 0;
        tree
    }

    pub fn height(&self, node: u32) -> u8 {
        node.checked_sub(1).map_or(0, |index| self.heights[index as usize])
    }

    fn attach(&mut self, parent: u32, side: usize, child: u32) -> u32 {
        self.shape.at(parent)[side] = child;
        if child != 0 {
            self.shape.at(child)[2] = parent;
        }
        let [left, right, _] = *self.shape.at(parent);
        self.heights[parent as usize - 1] = 1 + self.height(left).max(self.height(right));
        parent
    }

    /// Lifts the child on `side`.
    fn rotate(&mut self, node: u32, side: usize) -> u32 {
        let child = self.shape.at(node)[side];
        let inner = self.shape.at(child)[1 - side];
        self.attach(node, side, inner);
        self.attach(child, 1 - side, node)
    }

    fn insert(&mut self, at: u32, node: u32) -> u32 {
        if at == 0 {
            return node;
        }
        let side = usize::from(self.keys[node as usize - 1] > self.keys[at as usize - 1]);
        let links = *self.shape.at(at);
        let mut child = self.insert(links[side], node);
        if self.height(child) <= self.height(links[1 - side]) + 1 {
            return self.attach(at, side, child);
        }
        let below = *self.shape.at(child);
        if self.height(below[1 - side]) > self.height(below[side]) {
            child = self.rotate(child, 1 - side);
        }
        self.attach(at, side, child);
        self.rotate(at, side)
    }

    /// Copies with one number changed and, if links `can_share`, with one link changed.
    pub fn mutants(&self, can_share: bool) -> Vec<Blueprint> {
        let mut mutants =
            vec![Blueprint { len: self.len + 1, ..self.clone() }, Blueprint { last: self.root, ..self.clone() }];
        for index in 0..self.len {
            mutants.extend([self.clone(), self.clone()]);
            let [.., rekeyed, raised] = &mut mutants[..] else { unreachable!("two were added") };
            rekeyed.keys[index] += 1;
            raised.heights[index] += 1;
        }
        let relinked = self.shape.mutants().filter(|shape| can_share && shape.0.len() == self.len);
        mutants.extend(relinked.map(|shape| Blueprint { shape, ..self.clone() }));
        mutants
    }
}
